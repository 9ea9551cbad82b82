//! `gainsay audit` on the built-in problems: verdicts, shrinking and reports.

use serde_json::{Value, json};

use crate::{Desk, assert_finding, field};

#[test]
fn with_no_program_it_audits_the_three_solvers() {
    let desk = Desk::new();
    let ran = desk
        .run("gainsay audit --cases 5 --seed 4 --json")
        .expect(0, "auditing robbery with seed 4");
    let reports: Vec<Value> =
        ran.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(reports.len(), 3);
    for (report, problem) in reports.iter().zip(["fund", "exams", "robbery"]) {
        let fields = ["format", "problem", "seed", "runs", "datasets", "verdict", "counterexample"]
            .map(|key| &report[key]);
        assert_eq!(json!(fields), json!([1, problem, 4, 5, 9, "pass", null]));
        assert_eq!(report["evidence"]["reference"], json!({"checked": 9, "skipped": 0}));
    }
    desk.run("gainsay audit fund --cases 1")
        .expect(0, "exhaustive oracle  0        1")
        .expect(0, "Not reached: ")
        .expect(0, "no program was given, so this audited the built-in solver");
    assert_eq!(desk.run("ls").out, "");
}

#[test]
#[ignore = "slow"]
fn money_in_double_is_shrunk_to_one_stock_and_two_days() {
    let desk = Desk::new();
    let ran = desk
        .run("gainsay audit fund $EXAMPLES/fund_double.rs --seed 1")
        .expect(1, "fund: wrong-answer (seed 1,");
    let ran = ran
        .expect(1, "(confirmed by the exhaustive oracle)")
        .expect(1, "Input (9 tokens, shrunk from");
    let saved = |name: &str| desk.read(&format!("gainsay-findings/fund-0001/{name}"));
    let input = saved("input.in");
    assert_eq!(input.split(' ').skip(1).take(2).collect::<Vec<_>>(), ["2", "1"]);
    let finding: Value = serde_json::from_str(&saved("finding.json")).unwrap();
    for (key, name) in [
        ("input", "input.in"),
        ("original_input", "original.in"),
        ("expected", "expected.ans"),
        ("output", "actual.out"),
    ] {
        assert_eq!(finding["counterexample"][key], saved(name));
    }

    assert!(ran.out.lines().count() <= 24);
    desk.run(ran.out.lines().last().unwrap().strip_prefix("Reproduce: ").unwrap())
        .expect(1, "Saved in gainsay-findings/fund-0002");
    assert_eq!(saved("input.in"), input);
    assert_eq!(desk.run("ls").out, "gainsay-findings\n");
}

#[test]
#[ignore = "slow"]
fn the_plans_stand_side_by_side_with_the_day_that_breaks_a_rule() {
    let desk = Desk::new();
    let ran = desk
        .run("gainsay audit fund --seed 1 -- sh -c 'gainsay solve fund | sed s/^BUY/SELL/'")
        .expect(1, "");
    let table = "    day  printed  cash  right   cash
    1    SELL A         BUY A   0.00  <- it sells a stock that is not held
    2    SELL A         SELL A  2.00
";
    let squeezed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(squeezed(&ran.out).contains(&squeezed(table)), "{}", ran.out);
}

#[test]
fn other_spellings_and_layouts_pass_unless_strict() {
    let loose =
        r"gainsay solve fund | sed 's/\.00$//; s/\(\..\)0$/\1/' | tr '\n' ' '; echo debugging >&2";
    assert_eq!(Desk::new().audit("fund --cases 9", loose)["verdict"], "pass");
    assert_finding(&Desk::new().audit("fund --strict", loose), "malformed-output", "strict layout");
}

#[test]
fn a_program_for_one_dataset_is_told_the_option() {
    let first_only = "gainsay solve fund | sed '/^$/,$d'";
    let report = Desk::new().audit("fund", first_only);
    assert_finding(&report, "malformed-output", "dataset 2");
    assert!(report["counterexample"]["notes"][0].as_str().unwrap().contains("--datasets 1"));
    assert_eq!(Desk::new().audit("fund --datasets 1 --cases 9", first_only)["verdict"], "pass");
    assert_eq!(Desk::new().audit("fund", "true")["counterexample"]["notes"], json!([]));
}

#[test]
fn a_finding_that_rests_on_a_reading_says_so() {
    let desk = Desk::new();
    desk.write(
        "no-zeros.sh",
        r"sed '3,$s/ 0$/ 1/; s/ 0 / 1 /g; s/ 0 / 1 /g; s/^0 /1 /' | gainsay solve exams",
    );
    desk.run("gainsay audit exams --seed 1 --shrink-time 1 -- sh no-zeros.sh")
        .expect(1, "our reading of the statement: H and the thresholds may be 0");
}

#[test]
#[ignore = "slow"]
fn a_finding_that_needs_a_stock_named_like_an_action_says_so() {
    let desk = Desk::new();
    desk.write("in", "1 2 1 1\nHOLD 1 1\n1 2\n");
    let readings = |script| {
        desk.audit("fund --input in --datasets 1", script)["counterexample"]["readings"].clone()
    };
    let reading = "a stock may be named BUY, SELL or HOLD";
    assert_eq!(readings("gainsay solve fund | sed 's/.* HOLD/HOLD/'"), json!([reading]));
    assert_eq!(readings("gainsay solve fund | sed 's/^BUY/SELL/'"), json!([]));
}

#[test]
fn a_given_input_is_shrunk() {
    let desk = Desk::new();
    desk.run("mkdir set; gainsay gen robbery --size max --datasets 2 --seed 1 > set/big.in; echo 1 2 > bad.in");
    let report = desk.audit("robbery --input set", "gainsay solve robbery | sed 's/$/7/'");
    assert_eq!(report["counterexample"]["input"], "1\n1 1 1 1\n1 1 1 1\n");
    assert_eq!(report["counterexample"]["original_input"], desk.read("set/big.in"));
    assert_eq!(
        desk.audit("robbery --input set/big.in --datasets 1", "gainsay solve robbery")["runs"],
        2
    );
    desk.run("gainsay audit robbery --input bad.in -- true")
        .expect(2, "bad.in: line 1: expected the funds Q");
    desk.run("mkdir empty; gainsay audit robbery --input empty -- true").expect(2, "no .in files");
}

#[test]
fn named_files_take_the_place_of_the_streams() {
    let desk = Desk::new();
    let options = "exams --cases 6 --files exams.in:exams.out";
    assert_eq!(
        desk.audit(options, "gainsay solve exams exams.in > exams.out; echo noise")["verdict"],
        "pass"
    );
    assert_finding(
        &desk.audit(options, "gainsay solve exams exams.in"),
        "malformed-output",
        "did not create its output file",
    );
    for (files, script) in
        [("in:-", "gainsay solve exams in"), ("-:out", "gainsay solve exams > out")]
    {
        let options = format!("exams --cases 2 --shrink-time 0 --files {files}");
        assert_eq!(desk.audit(&options, script)["verdict"], "pass");
        assert_eq!(field(&desk.audit(&options, "echo x; echo x > out"), "output"), "x\n");
    }
    assert!(!desk.path("exams.in").exists());
    desk.run("gainsay audit exams --files ../in:out -- true").expect(2, "plain file name");
}

#[test]
fn what_cannot_be_audited_exits_2_with_the_cause() {
    let desk = Desk::new();
    desk.write("plain", "").write("broken.rs", "fn main() { let x: u8 = \"\"; }");
    for (arguments, cause) in [
        ("fund -- ./missing", "cannot run ./missing: No such file"),
        ("fund -- ./plain", "is it executable?"),
        ("fund -- plain", "write ./plain"),
        ("fund -- sh -c ./missing", "not found"),
        ("fund -- sh missing.sh", "cannot run sh missing.sh"),
        ("fund -- 'python3 sol.py'", "without quotes"),
        ("fund --input plain broken.rs", "mismatched types"),
        ("fund broken.rs", "mismatched types"),
        ("fund missing.cpp", "cannot build missing.cpp"),
        ("fund --cases 0 -- true", "no case was checked"),
        ("-- true", "name the problem"),
        ("fund -- $UNSET", "no program follows `--`"),
        ("-- $UNSET", "no program follows `--`"),
        ("fund -- \"$UNSET\"", "cannot run ''"),
        ("fund --tolerance 1 -- true", "name no problem"),
        ("fund --sanitize", "needs a source file"),
        ("fund --sanitize -- true", "needs a C, C++ or Rust source file"),
        ("fund --time -1", "unexpected argument"),
        ("fund --timeout nan", "a number of seconds"),
        ("fund --seed 1 --shard 3/2", "I from 1 to N"),
        ("fund --shard 1/2", "--seed"),
    ] {
        assert_eq!(desk.run(&format!("gainsay audit {arguments}")).expect(2, cause).out, "");
    }
}

#[test]
fn a_finding_that_cannot_be_saved_is_still_reported() {
    let desk = Desk::new();
    let ran = desk
        .write("file", "mine")
        .run("gainsay audit exams --save file -- true")
        .expect(1, "cannot save the finding");
    ran.expect(1, "Reproduce: gainsay audit --seed ");
    assert_eq!(desk.read("file"), "mine");
}
