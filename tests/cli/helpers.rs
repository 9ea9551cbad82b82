//! The user's helpers are tested before a pass rests on them.

use crate::{ECHO, WRONG_FROM_40, echo_desk, field, notes, warnings};

const FEW: &str = "--gen 'sh gen.sh' --cases 6";

#[test]
fn a_checker_that_refuses_nothing_gives_no_verdict() {
    for (checker, protocol, cause) in [
        ("cmp -s $2 $3 && echo AC || echo WA", "testlib", "says that the output is wrong"),
        ("cmp -s $2 $3 || echo Wrong answer. >&2", "testlib", "says that the output is wrong"),
        ("cmp -s $2 $3 && echo 1.0 || echo 0.0", "testlib", "give it no points"),
        // It fails on all but numbers, which is no refusal.
        ("grep -q [0-9] $2 || exit 3", "testlib", "every token changed"),
        // It takes the output for the answer too.
        ("cmp -s $2 $2", "testlib", "the checker accepts junk"),
        ("exit 42", "icpc", "the checker accepts junk"),
    ] {
        let options =
            format!("{FEW} --oracle cat --checker 'sh check.sh' --protocol {protocol} --seed 1");
        for (program, cause) in [("cat", "the checker accepts junk"), ("sh program.sh", cause)] {
            let ran = echo_desk()
                .write("check.sh", checker)
                .run(&format!("gainsay audit {options} -- {program}"));
            ran.expect(2, cause);
        }
    }
}

#[test]
fn a_checker_with_a_hole_gets_a_warning_and_a_sound_one_does_not() {
    let warned = |checker| {
        let options = format!("{FEW} --oracle cat --checker 'sh check.sh' --jobs 1");
        warnings(&echo_desk().write("check.sh", checker).audit(&options, "cat"))
    };
    assert!(warned("[ ! -s $2 ] || cmp -s $2 $3").ends_with("passed an empty output\n"));
    assert_eq!(warned("cmp -s $2 $3"), "");
    // Any output is right on the first input.
    assert_eq!(warned("[ -e first ] || cp $1 first; cmp -s $1 first || cmp -s $2 $3"), "");
}

#[test]
fn junk_that_is_always_accepted_is_shown_ever_more_rarely() {
    let desk = echo_desk();
    desk.write("check.sh", "[ -s $2 ] || { echo >> empty; exit 0; }; cmp -s $2 $3");
    desk.audit(&format!("{ECHO} --checker 'sh check.sh'"), "cat");
    // On the first 8 inputs, the 16th and the 32nd.
    assert_eq!(desk.read("empty").len(), 10);
}

#[test]
fn a_checker_that_stops_early_or_lets_nan_through_gets_a_warning() {
    let desk = echo_desk();
    desk.write("1.in", "0.5 7\n").write("1.ans", "0.5 7\n");
    for (checker, hole) in [
        (
            "read a b < $2; [ \"$a ${b:-7}\" = '0.5 7' ]",
            "the right answer without its last token\n",
        ),
        ("sed s/nan/0.5/ $2 | cmp -s - $3", "`nan` for a fraction\n"),
    ] {
        let report =
            desk.write("check.sh", checker).audit("--input 1.in --checker 'sh check.sh'", "cat");
        assert!(warnings(&report).ends_with(&format!("sh check.sh passed {hole}")), "{report}");
    }
}

#[test]
fn a_validator_that_accepts_junk_is_not_used_for_shrinking() {
    let desk = echo_desk();
    desk.write("given.in", "77\n").write("says.sh", "sh valid.sh || echo invalid");
    for validator in ["true", "sh says.sh"] {
        let options = format!("--input given.in --oracle cat --validator '{validator}'");
        assert!(warnings(&desk.audit(&options, "cat")).contains("the validator accepts junk"));
        let report = desk.audit(&options, WRONG_FROM_40);
        assert_eq!(field(&report, "input"), "77\n");
        assert!(notes(&report).contains("as it was given. A --validator that refuses junk"));
        let report = desk.audit(&format!("{options} --validator 'sh valid.sh'"), WRONG_FROM_40);
        assert_eq!((field(&report, "input"), warnings(&report).lines().count()), ("40\n", 1));
        assert!(!notes(&report).contains("--validator"));
    }
}

#[test]
fn an_oracle_that_ignores_its_input_neither_passes_nor_accuses() {
    for program in ["echo 5", "cat"] {
        echo_desk()
            .run(&format!("gainsay audit {FEW} --oracle 'echo 5' --shrink-time 0 -- {program}"))
            .expect(2, "the oracle failed: echo 5 printed `5` for every input")
            .expect(2, "never read its standard input");
    }
}

#[test]
fn an_oracle_that_reads_its_input_and_has_one_answer_gets_a_warning() {
    let warned = |oracle: &str| {
        let options = format!("{FEW} --oracle 'sh oracle.sh'");
        warnings(&echo_desk().write("oracle.sh", oracle).audit(&options, oracle))
    };
    for read in ["read number", "grep -q x /dev/stdin"] {
        assert!(
            warned(&format!("{read}; echo NO"))
                .contains("printed `NO` for every input (6 different)")
        );
    }
    assert_eq!(warned("read number; echo $((number % 2))"), "");
}

#[test]
fn a_generator_that_repeats_itself_gets_a_warning() {
    assert_eq!(warnings(&echo_desk().audit(ECHO, "cat")), "");
    for (kinds, cases, is_warned) in [(1, 2, false), (1, 3, true), (10, 29, false), (10, 89, true)]
    {
        let report = echo_desk()
            .write("gen.sh", &format!("echo $(($1 % {kinds}))"))
            .audit(&format!("--gen 'sh gen.sh' --oracle cat --cases {cases}"), "cat");
        let warning = format!("keeps printing the same input: sh gen.sh made {kinds} different");
        assert_eq!(warnings(&report).contains(&warning), is_warned);
    }
}
