//! `gainsay audit --gen ... --oracle ...`: problems given as programs.

use crate::{Desk, assert_finding, field};

/// The problem: given a number from 1 to 99, print it.
const ECHO: &str = "--gen 'sh gen.sh' --oracle cat --cases 40";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("gen.sh", "echo $(($1 * 37 % 99 + 1))");
    desk.write("valid.sh", "read number; [ $number -ge 1 ] && [ $number -le 99 ]");
    desk.write("program.sh", WRONG_FROM_40);
    desk
}

const WRONG_FROM_40: &str = "read number; echo $((number % 40))";

#[test]
fn outputs_are_compared_token_by_token() {
    assert_eq!(desk().audit(ECHO, r"read number; printf '\n %s \r\n' $number")["runs"], 40);
    assert_finding(
        &desk().audit(&format!("{ECHO} --strict"), "cat; echo"),
        "malformed-output",
        "white space",
    );
    let validated = format!("{ECHO} --validator 'sh valid.sh'");
    assert_finding(
        &desk().audit(&validated, "cat; echo 0"),
        "wrong-answer",
        "token 2: expected the end of the output, found `0`",
    );
    let desk = desk();
    let report = desk.audit(&validated, WRONG_FROM_40);
    assert_eq!(
        [field(&report, "input"), field(&report, "output"), field(&report, "expected")],
        ["40\n", "0\n", "40\n"]
    );
    desk.run(field(&report, "reproduce")).expect(1, "custom: wrong-answer");
}

#[test]
fn without_a_validator_the_smallest_generated_input_is_reported() {
    let report =
        desk().write("gen.sh", "echo 45; seq $((19 - $1 % 20))").audit(ECHO, WRONG_FROM_40);
    assert_ne!(field(&report, "original_input"), "45\n");
    assert_eq!(field(&report, "confirmed_by"), "a second run of the oracle");
    assert_eq!(field(&report, "input"), "45\n");
    assert!(report["counterexample"]["notes"][0].as_str().unwrap().contains("--validator"));
}

#[test]
fn checkers_and_validators_follow_testlib_or_icpc() {
    let desk = desk();
    desk.write("testlib.sh", "cmp -s $1 $3 || exit 3; [ -s $2 ] || exit 2; [ $(cat $2) -ge $(cat $3) ] || { echo too low >&2; exit 1; }");
    desk.write(
        "icpc.sh",
        "[ 0$(cat) -ge $(cat $2) ] && exit 42; echo too low > ${3}judgemessage.txt; exit 43",
    );
    desk.write("icpc-valid.sh", "sh valid.sh && exit 42; exit 43");
    let testlib = format!("{ECHO} --checker 'sh testlib.sh' --validator 'sh valid.sh'");
    let icpc =
        format!("{ECHO} --checker 'sh icpc.sh' --validator 'sh icpc-valid.sh' --protocol icpc");
    for options in [&testlib, &icpc] {
        assert_eq!(desk.audit(options, "echo 100")["verdict"], "pass");
        let report = desk.audit(options, WRONG_FROM_40);
        assert_finding(&report, "wrong-answer", "too low");
        assert_eq!(field(&report, "input"), "40\n");
    }
    assert_finding(&desk.audit(&testlib, "true"), "malformed-output", "the checker refuses");
}

#[test]
fn a_helper_that_fails_is_never_the_solutions_fault() {
    let desk = desk();
    desk.write("python.sh", "echo 'Traceback (most recent call last):' >&2; exit 1")
        .write("java.sh", "echo 'Exception in thread main' >&2; exit 1")
        .write("dice.sh", "echo $$");
    for (options, cause) in [
        ("--gen false --oracle cat", "the generator (seed "),
        ("--gen true --oracle cat", "printed nothing"),
        ("--gen true --oracle cat", "the generator failed: true"),
        ("--gen ./missing --oracle cat", "cannot run ./missing"),
        ("--gen 'sh gen.sh' --oracle false", "the oracle failed: false exited with code 1"),
        ("--gen 'sh gen.sh' --oracle 'sleep 1000' --timeout 0.2", "did not finish"),
        ("--gen 'sh gen.sh' --oracle 'sh dice.sh' --shrink-time 0", "two different outputs"),
        (
            "--gen 'sh gen.sh' --oracle cat --validator false",
            "is invalid: the validator exited with code 1",
        ),
        ("--gen 'sh gen.sh' --oracle cat --validator true --protocol icpc", "the validator failed"),
        (
            "--gen 'sh gen.sh' --oracle cat --validator 'sh -c \"exit 43\"' --protocol icpc",
            "is invalid",
        ),
        ("--gen 'sh gen.sh' --oracle cat --checker 'sh -c \"exit 3\"'", "the checker failed"),
        (
            "--gen 'sh gen.sh' --oracle cat --checker 'sh python.sh'",
            "standard error:\n    Traceback",
        ),
        ("--gen 'sh gen.sh' --oracle cat --checker 'sh python.sh'", "the checker failed"),
        ("--gen 'sh gen.sh' --oracle cat --checker 'sh java.sh'", "the checker failed"),
        ("--gen 'sh gen.sh' --oracle cat --checker true --protocol icpc", "the checker failed"),
        (
            "--gen 'sh gen.sh' --oracle cat --checker false --shrink-time 0",
            "refuses the oracle's own output",
        ),
        ("--gen 'sh gen.sh' --oracle true --shrink-time 0", "printed nothing for every input"),
        ("--oracle cat", "give --gen or --input"),
        ("--gen \"'\" --oracle cat", "a quote is not closed"),
        ("fund --gen 'sh gen.sh' --oracle cat", "name no problem"),
    ] {
        assert_eq!(desk.run(&format!("gainsay audit {options} -- cat")).expect(2, cause).out, "");
    }
}

#[test]
fn two_silent_programs_are_no_pass_unless_a_checker_judges() {
    let silent = "gainsay audit --gen 'sh gen.sh' --oracle true --cases 3";
    desk().run(&format!("{silent} -- true")).expect(2, "printed nothing for every input");
    desk().run(&format!("{silent} --checker true -- true")).expect(0, "pass");
}

#[test]
fn helpers_may_be_slower_and_larger_than_the_program() {
    let desk = desk();
    desk.write("slow.sh", "sleep 0.6; cat").write("wordy.sh", "head -c 2000000 /dev/zero");
    let options = "--gen 'sh gen.sh' --cases 1";
    let slow = desk.audit(&format!("{options} --oracle 'sh slow.sh' --timeout 0.5"), "cat");
    let wordy = desk.audit(&format!("{options} --oracle 'sh wordy.sh'"), "sh wordy.sh");
    assert_eq!([&slow["verdict"], &wordy["verdict"]], ["pass"; 2]);
}

#[test]
fn a_failed_assertion_is_a_refusal() {
    let desk = desk();
    desk.write("abort.sh", "kill -ABRT $$");
    desk.run(&format!("gainsay audit {ECHO} --validator 'sh abort.sh' -- cat"))
        .expect(2, "is invalid: the validator was killed");
    desk.write(
        "assert.sh",
        "cmp -s $2 $3 || { echo 'Exception in thread main AssertionError' >&2; exit 1; }",
    );
    let options = format!("{ECHO} --checker 'sh assert.sh' --shrink-time 0");
    assert_finding(&desk.audit(&options, WRONG_FROM_40), "wrong-answer", "AssertionError");
}

#[test]
fn a_given_input_must_be_valid_and_a_shrunk_one_is_never_empty() {
    let desk = desk();
    desk.write("given.in", "100\n");
    desk.run("gainsay audit --input given.in --oracle cat --validator 'sh valid.sh' -- cat")
        .expect(2, "given.in: the validator exited");
    let report = desk.audit("--input given.in --oracle cat --validator true", "echo no");
    assert_eq!(field(&report, "input"), "0\n");
}

#[test]
fn shrinking_keeps_only_what_the_validator_accepts() {
    let desk = desk();
    desk.write("given.in", "93\n").write("from-57.sh", "read number; [ $number -ge 57 ]");
    let report = desk.audit("--input given.in --oracle cat --validator 'sh from-57.sh'", "echo no");
    assert_eq!(field(&report, "input"), "57\n");
}

#[test]
fn shrinking_keeps_only_what_the_oracle_can_answer_and_says_so() {
    let desk = desk();
    desk.write("picky.sh", "read number; [ $number -ge 50 ] && echo $number")
        .write("given.in", "\u{FEFF}77 \r\n");
    let report = desk
        .audit("--input given.in --oracle 'sh picky.sh' --validator 'sh valid.sh'", WRONG_FROM_40);
    assert_eq!([field(&report, "original_input"), field(&report, "input")], ["77\n", "50\n"]);
    assert!(report["counterexample"]["notes"][0].as_str().unwrap().contains("the oracle failed"));
}

#[test]
fn a_generator_that_repeats_itself_gets_a_warning() {
    desk()
        .run("gainsay audit --gen 'sh -c \"echo 1\"' --oracle cat --cases 9 -- cat")
        .expect(0, "keeps printing the same input");
    assert_eq!(desk().audit(ECHO, "cat")["warnings"], serde_json::json!([]));
    for (kinds, cases, warnings) in [(1, 2, 0), (2, 39, 0), (2, 40, 1), (99, 40, 0)] {
        let report = desk()
            .write("gen.sh", &format!("echo $(($1 % {kinds}))"))
            .audit(&format!("--gen 'sh gen.sh' --oracle cat --cases {cases}"), "cat");
        assert_eq!(report["warnings"].as_array().unwrap().len(), warnings);
    }
}
