//! Each safeguard of the docs, tried with every source of inputs.
//!
//! The problem is "given a list of numbers, print its length".

use crate::sanitizing::has_sanitizers;
use crate::{Desk, has};

const SPEC: &str = "Input\nN\nA_1 ... A_N\nConstraints\n1 <= N <= 60\n1 <= A_i <= 9\n";
const GENERATOR: &str = "n=$(($1 * 37 % 60 + 1)); echo $n; yes 1 | head -n $n | paste -sd ' '";
const RIGHT: &str = "read n; echo $n";
const WRONG: &str = "read n; echo $((n + 1))";

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Spec,
    Gen,
    Input,
    SpecAndGen,
    SpecAndInput,
}
use Source::*;

const ALL: &[Source] = &[Spec, Gen, Input, SpecAndGen, SpecAndInput];
const WITH_SPEC: &[Source] = &[Spec, SpecAndGen, SpecAndInput];
const WITHOUT_SPEC: &[Source] = &[Gen, Input];
/// `--gen` alone has no way to be given answer files.
const WITH_ANSWERS: &[Source] = &[Spec, Input, SpecAndGen, SpecAndInput];

impl Source {
    fn options(self, has_answers: bool) -> String {
        let (samples, inputs) =
            if has_answers { ("--sample answers", "answers") } else { ("", "inputs") };
        match self {
            Spec => format!("--spec n.spec {samples}"),
            Gen => "--gen 'sh gen.sh'".to_owned(),
            Input => format!("--input {inputs}"),
            SpecAndGen => format!("--spec n.spec --gen 'sh gen.sh' {samples}"),
            SpecAndInput => format!("--spec n.spec --input {inputs}"),
        }
    }
}

#[derive(Clone, Copy)]
struct Case {
    name: &'static str,
    sources: &'static [Source],
    /// They are written over the sound ones.
    files: &'static [(&'static str, &'static str)],
    options: &'static str,
    /// Empty for none.
    oracle: &'static str,
    program: &'static str,
    cases: u32,
    /// How many files the folder of inputs has, if not as many as `cases`.
    input_files: Option<u32>,
    /// Whether the folder with answer files gives the inputs or the samples.
    has_answers: bool,
    /// Whether it must give no warning at all.
    is_quiet: bool,
    is_possible: fn() -> bool,
    code: i32,
    says: &'static str,
}

const SOUND: Case = Case {
    name: "",
    sources: ALL,
    files: &[],
    options: "",
    oracle: "--oracle 'sh oracle.sh'",
    program: "sh program.sh",
    cases: 6,
    input_files: None,
    has_answers: false,
    is_quiet: false,
    is_possible: || true,
    code: 0,
    says: "",
};
const CHECKED: Case = Case { options: "--checker 'sh check.sh'", ..SOUND };
const VALIDATED: Case = Case { options: "--validator 'sh valid.sh'", ..SOUND };
const ANSWERED: Case = Case { sources: WITH_ANSWERS, oracle: "", has_answers: true, ..SOUND };
/// Its product overflows from 10 on.
const OVERFLOWING: Case = Case {
    files: &[(
        "oracle.c",
        "#include <stdio.h>\nint main() { int n; scanf(\"%d\", &n);\n\
         volatile int big = n * 220000000; printf(\"%d\", big / 220000000); }",
    )],
    oracle: "--oracle oracle.c",
    cases: 40,
    is_possible: has_sanitizers,
    says: "a checked build of the oracle stops at oracle.c:3",
    ..SOUND
};

#[rustfmt::skip]
const CASES: &[Case] = &[
    Case { name: "sound helpers pass a right program", says: "pass, no fault found", is_quiet: true,
        options: "--checker 'sh check.sh' --validator 'sh valid.sh'", ..SOUND },
    Case { name: "sound helpers accuse a wrong program", code: 1, says: "a second run of the oracle", is_quiet: true,
        options: "--checker 'sh check.sh' --validator 'sh valid.sh'", files: &[("program.sh", WRONG)], ..SOUND },
    Case { name: "no case was checked", code: 2, says: "no case was checked", cases: 0, input_files: Some(1), ..SOUND },

    Case { name: "the program fails only once", code: 1, says: "flaky",
        files: &[("program.sh", "read n; mkdir failed || echo $n")], ..SOUND },
    Case { name: "the program cannot be loaded", code: 2, says: "cannot run sh missing.sh",
        program: "sh missing.sh", ..SOUND },
    Case { name: "the program fails only in a fork", says: "Warning: the program failed in a forked",
        files: &[("a.py", "import sys\nprint(int(input()) + (sys._getframe().f_back is not None))")],
        program: "a.py", cases: 1, is_possible: || cfg!(target_os = "linux") && has("python3"), ..SOUND },
    Case { name: "the program uses input.txt where it exists", says: "pass, no fault found", program: "a.py",
        files: &[("a.py", "import os\nprint(os.path.exists('input.txt') or input())"), ("input.txt", "")],
        cases: 1, is_possible: || has("python3"), ..SOUND },

    Case { name: "the checker refuses nothing", code: 2, says: "the checker accepts junk",
        files: &[("check.sh", "true")], ..CHECKED },
    Case { name: "the checker accepts one kind of junk", says: "Warning: the checker accepts junk",
        files: &[("check.sh", "[ ! -s $2 ] || cmp -s $2 $3")], ..CHECKED },
    Case { name: "the checker prints WA and accepts", code: 2, says: "says that the output is wrong",
        files: &[("check.sh", "cmp -s $2 $3 || echo WA"), ("program.sh", WRONG)], ..CHECKED },
    Case { name: "the checker refuses the right answer", code: 2, says: "refuses the oracle's own output",
        files: &[("check.sh", "false")], ..CHECKED },
    Case { name: "the checker changes its verdict", code: 2, says: "both refuses and accepts",
        files: &[("check.sh", "mkdir refused && exit 1; cmp -s $2 $3")], ..CHECKED },
    Case { name: "the checker dies of an exception", code: 2, says: "the checker failed",
        files: &[("check.sh", "echo 'Traceback (most recent call last):' >&2; exit 1")], ..CHECKED },
    Case { name: "the tolerance lets anything pass", says: "Warning: --tolerance is relative too", options: "--tolerance 2", ..SOUND },

    Case { name: "the validator accepts junk", says: "Warning: the validator accepts junk",
        files: &[("valid.sh", "true")], ..VALIDATED },
    Case { name: "the validator prints invalid and accepts", code: 2, says: "says that the input is invalid",
        files: &[("valid.sh", "echo invalid"), ("program.sh", WRONG)], ..VALIDATED },
    Case { name: "the validator has a typo where it should refuse", code: 2, says: "NameError",
        files: &[("valid.sh", "read n; [ $n -gt 0 ] || { printf 'Traceback (most recent call last):\\nNameError' >&2; exit 1; }")], ..VALIDATED },
    Case { name: "such a validator stands behind a finding", code: 1, says: "Warning: the validator accepts junk",
        files: &[("valid.sh", "true"), ("program.sh", WRONG)], ..VALIDATED },
    Case { name: "the validator accepts junk, and refuses some of the spec's inputs", sources: &[Spec],
        says: "The validator refused", is_quiet: true, files: &[("valid.sh", "read n; [ $n != 2 ]")], ..VALIDATED },
    Case { name: "the validator refuses everything", code: 2, says: "the validator ",
        files: &[("valid.sh", "false")], ..VALIDATED },
    Case { name: "the validator crashes", code: 2, says: "the validator failed",
        files: &[("valid.sh", "kill -SEGV $$")], ..VALIDATED },
    Case { name: "the generator repeats itself", sources: &[Gen, SpecAndGen],
        says: "Warning: the generator keeps printing", files: &[("gen.sh", "echo 1; echo 1")], ..SOUND },

    Case { name: "the oracle fails", code: 2, says: "the oracle failed", files: &[("oracle.sh", "exit 3")], ..SOUND },
    Case { name: "the oracle gives two outputs", code: 2, says: "two different outputs",
        files: &[("oracle.sh", "read n; echo $$")], ..SOUND },
    Case { name: "the oracle neither reads nor prints", code: 2, says: "printed nothing for every input",
        files: &[("oracle.sh", ""), ("program.sh", "")], ..SOUND },
    Case { name: "the oracle prints nothing for generated inputs", sources: &[Spec, Gen, SpecAndGen], code: 2,
        says: "printed nothing for every input", files: &[("oracle.sh", "read n"), ("program.sh", "")], ..SOUND },
    Case { name: "the oracle prints nothing for given inputs", sources: &[Input, SpecAndInput],
        says: "Warning: the oracle's output never changed", files: &[("oracle.sh", "read n"), ("program.sh", "")], ..SOUND },
    Case { name: "the oracle ignores its input, and agrees", code: 2, says: "never read its standard input",
        files: &[("oracle.sh", "echo 0"), ("program.sh", "echo 0")], ..SOUND },
    Case { name: "the oracle ignores its input, and differs", sources: &[Spec, Gen, SpecAndGen, SpecAndInput],
        code: 2, says: "never read its standard input", files: &[("oracle.sh", "echo 0")], ..SOUND },
    // With files alone, no further input can be made to show whether it ever reads one.
    Case { name: "the oracle ignores the one file that it got", sources: &[Input],
        code: 1, says: "Warning: the oracle's output never changed", files: &[("oracle.sh", "echo 0")], ..SOUND },
    Case { name: "the oracle has one answer", says: "Warning: the oracle's output never changed",
        files: &[("oracle.sh", "read n; echo NO"), ("program.sh", "echo NO")], ..SOUND },
    Case { name: "the oracle nearly has one answer", says: "Warning: nearly all answers are the same", cases: 60,
        files: &[("oracle.sh", "read n; read row; [ \"$row\" = 1 ] || echo NO")], program: "sh oracle.sh", ..SOUND },
    Case { name: "the oracle prints NaN", says: "Warning: the oracle printed NaN", options: "--tolerance 1e-6",
        files: &[("oracle.sh", "read n; echo nan $n")], program: "sh oracle.sh", ..SOUND },
    Case { name: "the oracle is over the time limit too", code: 1, says: "the oracle is over the limit too",
        files: &[("oracle.sh", "sleep 0.45; read n; echo $n")], options: "--timeout 0.25", program: "sleep 9",
        sources: &[Spec, Gen, Input], ..SOUND },
    Case { name: "the oracle overflows past its reach", sources: WITH_SPEC, ..OVERFLOWING },
    Case { name: "the oracle overflows, and must answer all", sources: WITHOUT_SPEC, code: 2, ..OVERFLOWING },
    // Only a spec tells the size of an input, and can make one of another size.
    Case { name: "the oracle's shift wraps around", sources: WITH_SPEC, says: "Ran alone", cases: 60,
        files: &[("oracle.sh", "read n; [ $n -lt 24 ] && echo $n || { [ $n -gt 31 ] && echo 0; }")], ..SOUND },

    Case { name: "answer files accuse a wrong program", code: 1, says: "confirmed by the answer file",
        files: &[("program.sh", WRONG)], ..ANSWERED },
    Case { name: "they stand in for an oracle that gives up", sources: WITH_SPEC, code: 1,
        says: "confirmed by the answer file", oracle: SOUND.oracle,
        files: &[("oracle.sh", "read n; [ $n -lt 4 ] && echo $n"), ("program.sh", "read n; echo $((n % 4))")], ..ANSWERED },
    Case { name: "two of them disagree", code: 2, says: "the same input and another answer",
        files: &[("answers/5.in", "1\n1\n"), ("answers/5.ans", "2\n")], ..ANSWERED },
    Case { name: "all of them are empty", says: "Warning: every answer file is empty",
        files: &[("answers/1.ans", ""), ("answers/4.ans", ""), ("program.sh", "")], ..ANSWERED },
    Case { name: "the checker refuses one", code: 2, says: "the checker refuses the answer file",
        files: &[("check.sh", "false")], options: CHECKED.options, ..ANSWERED },
    Case { name: "some given inputs were not tried", sources: &[Input, SpecAndInput],
        says: "only 6 of the 60 given inputs were tried", input_files: Some(60), ..SOUND },
];

impl Case {
    /// What is amiss, if anything.
    fn miss(&self, source: Source) -> Option<String> {
        let desk = Desk::new();
        desk.write("n.spec", SPEC).write("gen.sh", GENERATOR);
        desk.write("oracle.sh", RIGHT).write("program.sh", RIGHT);
        desk.write("check.sh", "cmp -s $2 $3")
            .write("valid.sh", "read n; [ $n -le 60 -a $n -ge 1 ]");
        let input = |n: usize| format!("{n}\n{}\n", vec!["1"; n].join(" "));
        for n in 1..=self.input_files.unwrap_or(self.cases) as usize {
            desk.write(&format!("inputs/{n:02}.in"), &input(n));
        }
        for n in [1, 4] {
            desk.write(&format!("answers/{n}.in"), &input(n));
            desk.write(&format!("answers/{n}.ans"), &format!("{n}\n"));
        }
        self.files.iter().for_each(|(name, text)| _ = desk.write(name, text));

        let Self { name, options, oracle, program, cases, code, says, .. } = *self;
        let inputs = source.options(self.has_answers);
        let line = format!(
            "gainsay audit {inputs} {oracle} {options} --cases {cases} --seed 1 --jobs 1 \
             --shrink-time 0 -- {program}"
        );
        let ran = desk.run(&line);
        let said = (ran.out + &ran.err).replace("\n  ", " ");
        (ran.code != code || !said.contains(says) || (self.is_quiet && said.contains("Warning")))
            .then(|| format!("{name}: wanted {code} and {says:?}\n$ {line}\n{said}"))
    }
}

fn assert_every_safeguard_holds(sources: &[Source]) {
    std::thread::scope(|scope| {
        for &source in sources {
            scope.spawn(move || {
                let cases =
                    CASES.iter().filter(|it| it.sources.contains(&source) && (it.is_possible)());
                let misses = Vec::from_iter(cases.filter_map(|case| case.miss(source)));
                assert!(misses.is_empty(), "{}", misses.join("\n"));
            });
        }
    });
}

#[test]
#[ignore = "slow"]
fn every_safeguard_holds_with_a_spec() {
    assert_every_safeguard_holds(&[Spec]);
}

#[test]
#[ignore = "slow"]
fn every_safeguard_holds_with_a_generator_and_given_inputs() {
    assert_every_safeguard_holds(&[Gen, Input]);
}

#[test]
#[ignore = "slow"]
fn every_safeguard_holds_where_a_spec_only_reads_the_inputs() {
    assert_every_safeguard_holds(&[SpecAndGen, SpecAndInput]);
}
