//! Comparing outputs as the problem allows, and showing where they part.

use crate::{Desk, Ran, warnings};

/// Audits a program that prints `output` where `answer` is right.
fn compared(options: &str, output: &str, answer: &str) -> Ran {
    let desk = Desk::new();
    desk.write("1.in", "1\n").write("1.ans", answer).write("printed", output);
    desk.run(&format!("gainsay audit --input 1.in {options} -- cat printed"))
}

#[test]
fn numbers_may_differ_within_the_tolerance() {
    compared("", "0.0000000000", "0.000000000").expect(1, "give --tolerance 1e-9");
    compared("--tolerance 1e-9", "0.0000000000", "0.000000000").expect(0, "pass");
    compared("--tolerance 1e-6", "0.0000005 2000001", "0 2e6").expect(0, "pass");
    compared("--tolerance 1e-6", "0.5 0.500002", "0.50 0.5").expect(1, "token 2: expected `0.5`");
    for word in ["nan", "-nan", "inf"] {
        compared("--tolerance 1e300", word, "1.5").expect(1, "wrong-answer");
    }
    compared("--tolerance 1e6", "5", "1").expect(0, "0 passes for any number");
    compared("--tolerance nan", "", "").expect(2, "expected a number");
    compared("--tolerance 1 --checker true", "", "").expect(2, "cannot be used with");
}

#[test]
fn a_tolerance_may_be_only_absolute_or_only_relative() {
    let (absolute, relative) = ("--absolute-tolerance 1e-6", "--relative-tolerance 1e-6");
    for (options, codes) in
        [(absolute, [0, 1]), (relative, [1, 0]), (&format!("{absolute} {relative}"), [0, 0])]
    {
        let found =
            [("0.0000005", "0"), ("2000001", "2e6")].map(|(a, b)| compared(options, a, b).code);
        assert_eq!(found, codes, "{options}");
    }
    compared(relative, "2", "1").expect(1, "--relative-tolerance 0.000001 --");
    compared(&format!("{absolute} --tolerance 1"), "", "").expect(2, "cannot be used with");
}

#[test]
fn an_oracle_that_prints_nan_gets_a_warning() {
    let desk = Desk::new();
    let report =
        desk.write("1.in", "-nan\n").audit("--input 1.in --oracle cat --tolerance 1", "cat");
    assert!(warnings(&report).contains("nan"));
    let report = desk.write("2.in", "1\n").audit("--input . --oracle cat --tolerance 1", "cat");
    assert!(warnings(&report).contains("the oracle printed NaN"));
}

#[test]
fn letter_case_counts_unless_ignored() {
    let ran = compared("", "No\n", "NO\n").expect(1, "give --ignore-case");
    assert!(!ran.out.contains("--checker"));
    for options in ["--ignore-case", "--protocol icpc", "--strict --ignore-case"] {
        compared(options, "No\n", "NO\n").expect(0, "pass");
        compared(options, "No Yes\n", "NO NO\n").expect(1, "token 2");
    }
    compared("--protocol icpc --strict", "No\n", "NO\n").expect(1, "wrong-answer");
}

#[test]
fn any_other_mismatch_names_the_checker_once() {
    assert_eq!(
        compared("", "1 2", "2 1")
            .expect(1, "several right answers")
            .out
            .matches("--checker")
            .count(),
        1
    );
    let judged = compared("--checker 'sh -c \"cmp -s \\$1 \\$2\"'", "1 2", "2 1");
    assert!(!judged.expect(1, "wrong-answer").out.contains("several right answers"));
}

#[test]
fn the_lines_around_the_first_difference_are_shown() {
    let numbers = |wrong: u32, suffix: &str| -> String {
        (1..=100)
            .map(|number| format!("{}{suffix}\n", if number == wrong { 0 } else { number }))
            .collect()
    };
    compared("--tolerance 1e-9", &numbers(50, ".0"), &numbers(0, ""))
        .expect(1, "Printed:\n    ... (45 lines before)\n    46.0\n")
        .expect(1, "    49.0\n    0.0\n    51.0\n")
        .expect(1, "    49\n    50\n    51\n");
    compared("", &numbers(90, "").replace('\n', " "), &numbers(0, "").replace('\n', " "))
        .expect(1, " 89 0 91 ")
        .expect(1, " 89 90 91 ");

    let desk = Desk::new();
    desk.run("gainsay gen exams --seed 1 --datasets 20 > 20.in");
    desk.run("gainsay audit exams --input 20.in --shrink-time 0 -- sh -c 'gainsay solve exams | sed s/15:/x/'")
        .expect(1, "    Data Set x\n")
        .expect(1, "    Data Set 15:\n");
}
