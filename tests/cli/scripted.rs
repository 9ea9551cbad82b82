//! `gainsay audit --gen ... --oracle ...`: problems given as programs.

use crate::{ECHO, WRONG_FROM_40, assert_finding, echo_desk as desk, field, notes};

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
#[ignore = "slow"]
fn without_a_validator_the_smallest_generated_input_is_reported() {
    let report =
        desk().write("gen.sh", "echo 45; seq $((19 - $1 % 20))").audit(ECHO, WRONG_FROM_40);
    assert_ne!(field(&report, "original_input"), "45\n");
    assert_eq!(field(&report, "confirmed_by"), "a second run of the oracle");
    assert_eq!(field(&report, "input"), "45\n");
    assert!(notes(&report).contains("--validator"));
}

#[test]
#[ignore = "slow"]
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
        .write("node.sh", "printf 'ReferenceError\\n\\nNode.js v20' >&2; exit 1")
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
        ("--gen 'sh gen.sh' --oracle cat --validator true --protocol icpc", "only 42 accepts"),
        (
            "--gen 'sh gen.sh' --oracle cat --validator 'sh -c \"exit 42\"'",
            "an answer under --protocol icpc",
        ),
        (
            "--gen 'sh gen.sh' --oracle cat --validator 'sh -c \"kill -SEGV $$\"'",
            "the validator failed",
        ),
        ("--gen 'sh gen.sh' --oracle cat --checker 'sh missing.sh'", "cannot run sh missing.sh"),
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
        ("--gen 'sh gen.sh' --oracle cat --checker 'sh node.sh'", "the checker failed"),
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
    desk().run(&format!("{silent} --checker 'sh -c \"! [ -s \\$1 ]\"' -- true")).expect(0, "pass");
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
        .expect(2, "given.in: the validator exited with code 1\n");
    let report = desk
        .write("short.sh", "[ $(wc -c) -lt 9 ]")
        .audit("--input given.in --oracle cat --validator 'sh short.sh'", "echo no");
    assert_eq!(field(&report, "input"), "1\n");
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
    assert_eq!([field(&report, "original_input"), field(&report, "input")], ["77 \n", "50\n"]);
    assert!(notes(&report).contains("the oracle failed"));
}

#[test]
fn generators_take_turns_and_every_validator_must_accept() {
    let desk = desk();
    desk.write("low.sh", "echo $(($1 % 9 + 1))").write("high.sh", "echo $(($1 % 9 + 61))");
    let both = "--gen 'sh low.sh' --gen 'sh high.sh' --oracle cat --cases 6 --jobs 1";
    desk.audit(both, "tee -a seen");
    assert_eq!(Vec::from_iter(desk.read("seen").lines().map(str::len)), [1, 2, 1, 2, 1, 2]);

    desk.write("from-57.sh", "read number; [ $number -ge 57 ]");
    let validators = "--validator 'sh valid.sh' --validator 'sh from-57.sh'";
    let report =
        desk.audit(&format!("--gen 'sh high.sh' --oracle cat {validators}"), WRONG_FROM_40);
    assert_eq!(field(&report, "input"), "57\n");
    assert!(field(&report, "reproduce").contains(validators));
    desk.run(&format!("gainsay audit {both} {validators} -- cat"))
        .expect(2, "(sh low.sh ")
        .expect(2, "exited with code 1 (sh from-57.sh)");
}

#[test]
fn an_icpc_validator_refuses_with_any_code_but_42() {
    let desk = desk();
    desk.write("assert.sh", "read number; [ $number -ge 50 ] && exit 42; exit 1")
        .write("given.in", "77\n");
    let options = "--input given.in --oracle cat --validator 'sh assert.sh' --protocol icpc";
    let report = desk.audit(options, WRONG_FROM_40);
    assert_eq!(field(&report, "input"), "50\n");
    assert!(!notes(&report).contains("could not be judged"));
}

#[test]
fn an_icpc_checkers_flags_follow_its_paths_and_its_subcommands_do_not() {
    let desk = desk();
    let check = r#"[ -d "$3" ] && [ $4 = slack ] || exit 1
        off=$(($(tr -cd 0-9 | head -c 9) - $(cat $2))); [ ${off#-} -le $5 ] && exit 42; exit 43"#;
    desk.write("check", &format!("#!/bin/sh\n{check}")).run("chmod +x check");
    for checker in ["./check slack 2", "sh check slack 2"] {
        let options = format!(
            "--gen 'sh gen.sh' --oracle cat --cases 3 --shrink-time 0 --protocol icpc --checker '{checker}'"
        );
        let verdict =
            |off| desk.audit(&options, &format!("read n; echo $((n + {off}))"))["verdict"].clone();
        assert_eq!([verdict(2), verdict(3)], ["pass", "wrong-answer"]);
    }
    for gainsay in ["gainsay", "$(command -v gainsay)"] {
        let options = format!(
            "--input $DATA/exams --protocol icpc --checker \"{gainsay} check exams --protocol icpc\""
        );
        assert_eq!(desk.audit(&options, "gainsay solve exams")["verdict"], "pass");
        assert_finding(&desk.audit(&options, "echo 1"), "wrong-answer", "malformed output");
    }
    // A testlib checker's words all come first, even if it would accept either way.
    desk.write("log", "#!/bin/sh\necho $1 >> first; [ $1 != flag ] || cmp -s $3 $4")
        .run("chmod +x log");
    desk.audit("--gen 'sh gen.sh' --oracle cat --cases 1 --checker './log flag'", "cat");
    assert!(desk.read("first").lines().all(|word| word == "flag"));
}

#[test]
fn a_helpers_path_may_have_spaces() {
    let desk = desk();
    desk.write("Bob's files/gen", "#!/bin/sh\necho $(($2 % $1 + 1))")
        .write("my brute", "#!/bin/sh\ncat");
    desk.run("chmod +x */gen my*");
    let options = r#"--gen "Bob's files/gen 99" --oracle './my brute' --shrink-time 0"#;
    assert_finding(&desk.audit(options, WRONG_FROM_40), "wrong-answer", "token 1");
}
