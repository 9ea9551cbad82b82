//! `--spec` in `validate`, `gen` and `audit`.

use serde_json::Value;

use crate::{Desk, assert_finding, field, has, notes, warnings};

const SUM: &str = "read n; read row; s=0; for a in $row; do s=$((s + a)); done; echo $s";
/// Wrong once two values are 5 or more.
const WRONG: &str = "read n; read row; s=0; c=0
for a in $row; do s=$((s + a)); [ $a -ge 5 ] && c=$((c + 1)); done; echo $((s + c / 2))";

/// For the problem "add up a row".
fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("sum.spec", "Input\nN\nA_1 ... A_N\nConstraints\n1 <= N <= 200\n0 <= A_i <= 1000\n");
    desk.write("sum.sh", SUM);
    desk
}

/// With an oracle that first runs `guard`, which sees `$n` and `$row`.
fn audit(desk: &Desk, options: &str, guard: &str, program: &str) -> Value {
    desk.write("oracle.sh", &SUM.replace("s=0;", &format!("{guard}\ns=0;")));
    desk.audit(&format!("--spec sum.spec --oracle 'sh oracle.sh' {options}"), program)
}

fn count(report: &Value, share: &str) -> u64 {
    report["extent"][share].as_u64().unwrap()
}

#[test]
fn validate_and_gen_have_the_options_and_exit_codes_of_a_built_in_problem() {
    let desk = desk();
    desk.write("good.in", "2\r\n1  2")
        .write("bad.in", "2\n1 1001\n")
        .write("bad.spec", "Input\nN\nConstraints\nn < 5\n");
    desk.run("gainsay validate --spec sum.spec good.in").expect(0, "valid: 1 dataset");
    desk.run("gainsay validate --spec sum.spec --strict < good.in").expect(3, "strict layout");
    desk.run("gainsay validate bad.in --spec sum.spec")
        .expect(3, "invalid: bad.in: line 2, column 3: A_2 is 1001");
    desk.run("gainsay validate --protocol icpc --spec sum.spec --max 5 < good.in")
        .expect(42, "valid");
    desk.run("gainsay validate --spec sum.spec --protocol icpc < bad.in").expect(43, "A_2");
    desk.run("gainsay validate --spec sum.spec good.in bad.in").expect(3, "one FILE");
    desk.run("gainsay validate good.in").expect(3, "--spec");
    desk.run("gainsay validate --spec bad.spec good.in")
        .expect(3, "error: bad.spec: line 4, column 1");
    desk.run("gainsay gen --spec /dev/zero").expect(2, "64 KiB");
    desk.run("gainsay gen --spec sum.spec --out tests").expect(2, "cannot be used");
    desk.run("gainsay gen --spec sum.spec --datasets 2").expect(2, "no input has 2 datasets");
    desk.run("gainsay gen --spec sum.spec --size max | gainsay validate --spec sum.spec --strict")
        .expect(0, "seed ");
    let cases = "--spec $EXAMPLES/specs/permutation_cases.spec";
    desk.run(&format!("gainsay gen {cases} --datasets 7 | gainsay validate {cases}"))
        .expect(0, "7 datasets");
    let [one, again, other] = [1, 1, 2]
        .map(|seed| desk.run(&format!("gainsay gen {cases} --size medium --seed {seed}")).out);
    assert!(one == again && one != other);
}

#[test]
fn a_finding_is_shrunk_whoever_gave_the_input() {
    let desk = desk();
    desk.write("big.in", "4\n900 1 2 800\n")
        .write("gen.sh", "cat big.in")
        .write("junk.sh", "echo 0");
    for source in ["", "--input big.in", "--gen 'sh gen.sh'"] {
        let report = audit(&desk, source, "", WRONG);
        assert_eq!((&report["problem"], field(&report, "input")), (&"spec".into(), "2\n5 5\n"));
    }
    let refused = |source: &str| {
        desk.run(&format!(
            "gainsay audit --spec sum.spec --oracle 'sh sum.sh' {source} -- sh sum.sh"
        ))
    };
    refused("--gen 'sh junk.sh'")
        .expect(2, "the spec refuses the generator's input: line 1, column 1: N is 0");
    refused("--input junk.sh").expect(2, "junk.sh: line 1");
}

#[test]
fn a_pass_says_how_far_it_went() {
    let desk = desk();
    let ran = desk.run("gainsay audit --spec sum.spec --oracle 'sh sum.sh' --size tiny --cases 30 --seed 1 -- sh sum.sh");
    let ran = ran
        .expect(0, "Compared on 30 inputs. The largest: N = 7, 8 tokens.")
        .expect(0, "The slowest run");
    ran.expect(0, "Bounds never reached: N <= 200.");
}

#[test]
#[ignore = "slow"]
fn an_oracle_that_gives_up_is_not_compared_and_then_spared() {
    let desk = desk();
    for guard in [
        "[ $n -le 9 ] || { echo >> asked; exit 1; }",
        "[ $n -le 9 ] || { echo >> asked; exec sleep 60; }",
    ] {
        desk.write("asked", "");
        let report = audit(&desk, "--cases 200 --jobs 1", guard, SUM);
        assert!(report["verdict"] == "pass" && warnings(&report).is_empty(), "{report}");
        assert!(count(&report, "alone") > 2 * desk.read("asked").len() as u64, "{report}");
        assert_eq!(report["extent"]["largest_compared"], "N = 9, 10 tokens");
    }
    let report =
        audit(&desk, "--cases 200", "[ $n -le 9 ] || exit 1", &format!("{SUM}; [ $n -lt 50 ]"));
    assert_finding(&report, "crash", "exited with code 1");
    assert!(
        field(&report, "input").starts_with("50\n0 0")
            && report["counterexample"]["confirmed_by"].is_null()
    );
}

#[test]
fn an_oracle_that_fails_where_it_should_not_is_named() {
    let desk = desk();
    let run = |oracle: &str, options: &str| {
        desk.write("oracle.sh", oracle).run(&format!("gainsay audit --spec sum.spec --oracle 'sh oracle.sh' --seed 1 --cases 60 {options} -- sh sum.sh"))
    };
    run("exit 3", "").expect(2, "the oracle failed");
    run("cat > /dev/null", "").expect(2, "printed nothing");
    run(&format!("{SUM}; [ $n -lt 3 ]"), "--size max").expect(2, "the oracle answered none");
    run(&format!("{SUM}; [ $n != 4 ] || [ $((s % 2)) = 0 ]"), "")
        .expect(0, "not for being large or slow");
}

#[test]
#[ignore = "slow"]
fn an_oracle_that_is_wrong_past_its_limits_accuses_nobody() {
    let desk = desk();
    let wraps = "[ $n -lt 23 ] || [ $n -gt 31 ] || exec sleep 60; [ $n -lt 32 ] || row=1";
    let options = "--spec sum.spec --oracle 'sh oracle.sh' --size max --cases 2 --jobs 1";
    desk.write("oracle.sh", &SUM.replace("s=0;", &format!("{wraps}\ns=0;")));
    desk.run(&format!("gainsay audit {options} --seed 1 -- sh sum.sh")).expect(2, "answered none");
    if has("c++") {
        desk.write("narrow.cpp", "#include <iostream>\nint main() { int n, a, s = 0; std::cin >> n; while (std::cin >> a) s += a * 1000000; std::cout << s / 1000000; }");
        let report = desk.audit("--spec sum.spec --oracle narrow.cpp --cases 60", SUM);
        assert!(
            report["verdict"] == "pass"
                && warnings(&report).contains("a checked build of the oracle stops"),
            "{report}"
        );
    }
}

#[test]
fn a_condition_and_a_validator_narrow_the_inputs() {
    let desk = desk();
    let report = audit(&desk, "--where 'N <= 3' --cases 60", "[ $n -le 3 ] || row=1", SUM);
    assert!(
        report["verdict"] == "pass"
            && count(&report, "alone") > 0
            && count(&report, "compared") > 40,
        "{report}"
    );

    desk.write("odd.sh", "read n; [ $((n % 2)) = 1 ]");
    let report = audit(&desk, "--validator 'sh odd.sh'", "[ $((n % 2)) = 1 ] || exit 1", WRONG);
    assert!(
        field(&report, "input").starts_with("3\n") && count(&report, "refused") > 0,
        "{report}"
    );
    let run = |options: &str| {
        desk.run(&format!("gainsay audit --spec sum.spec --oracle 'sh sum.sh' --seed 1 --cases 20 {options} -- sh sum.sh"))
    };
    run("--validator 'sh odd.sh'").expect(0, "%).");
    run("--validator false").expect(2, "the validator refused all 20");
    run("--where 'M <= 3'").expect(2, "--where: column 1");
    run("--where 'N > 200'").expect(2, "cannot all hold");
}

#[test]
fn samples_test_the_spec_and_the_oracle_and_are_tried_first_and_varied() {
    let desk = desk();
    desk.write("s/1.in", "3\n617 618 619\n").write("s/1.ans", "1854\n");
    let wrong_on = |pattern: &str| format!("{SUM}; case $row in {pattern}) echo 1;; esac");
    assert_eq!(audit(&desk, "--sample s/*", "", &wrong_on("'617 618 619'"))["runs"], 1);
    let report = audit(
        &desk,
        "--sample s --cases 200",
        "",
        &wrong_on("'617 618 619') ;; *617*618*|*618*619*"),
    );
    assert_finding(&report, "wrong-answer", "");
    let report = desk.audit("--spec sum.spec --sample s", WRONG);
    assert!(
        field(&report, "confirmed_by") == "the answer file"
            && notes(&report).contains("An --oracle")
    );

    let run = || {
        desk.run(
            "gainsay audit --spec sum.spec --oracle 'sh sum.sh' --cases 3 --sample s -- sh sum.sh",
        )
    };
    desk.write("s/1.ans", "1\n");
    run().expect(2, "the oracle misses the answer to s/1.in");
    desk.write("s/1.in", "1\n1\n").write("s/2.in", "1 1\n1\n");
    run().expect(2, "s/2.in: line 2");
    desk.write("s/2.in", "2\n0\n0\n");
    run().expect(0, "breaks its lines otherwise than s/2.in");
}

#[test]
fn with_no_oracle_only_crashes_and_limits_show_and_the_report_says_so() {
    let desk = desk();
    let report = desk.audit("--spec sum.spec --cases 20", WRONG);
    assert!(warnings(&report).contains("no answer was checked") && count(&report, "compared") == 0);
    let report = desk.audit("--spec sum.spec", &format!("{SUM}; [ $s -lt 700 ]"));
    assert_eq!(field(&report, "input"), "1\n700\n");
    assert!(!desk.path("gainsay-findings/spec-0001/input.ans").exists());
}

#[test]
fn a_number_in_the_source_is_tried_and_a_damaged_bound_is_pointed_out() {
    let desk = desk();
    desk.write("one.spec", "Input\nN\nConstraints\n1 <= N <= 10^18\n")
        .write("pasted.spec", "Input\nN\nConstraints\n1 <= N <= 109\n");
    assert!(
        warnings(&desk.audit("--spec pasted.spec --oracle cat --cases 3", "cat"))
            .contains("109 is taken as it stands")
    );
    desk.write("real.spec", "Input\nx\nConstraints\n0.0 <= x <= 9.5\n");
    assert!(
        warnings(&desk.audit("--spec real.spec --oracle cat --cases 3", "cat"))
            .contains("No value has decimals")
    );
    if has("c++") {
        desk.write("magic.c", "#include <stdio.h>\nint main() { long long n; scanf(\"%lld\", &n); printf(\"%lld\", n + (n == 73519046)); }");
        desk.run("gainsay audit --spec one.spec --oracle cat --seed 1 --cases 2000 magic.c")
            .expect(1, "    73519046\n");
    }
}

#[test]
fn every_command_warns_of_a_doubtful_line_once_and_explain_shows_its_reading() {
    let desk = desk();
    desk.write("half.spec", "Input\nN K\nConstraints\n2 <= N <= 9\n1 <= K <= N // 2\n");
    for command in ["explain", "gen", "validate", "audit --oracle cat --cases 3 --json"] {
        let program = if command.starts_with("audit") { "-- cat" } else { "" };
        let ran = desk
            .run(&format!("echo 8 8 | gainsay {command} --spec half.spec {program}"))
            .expect(0, "");
        let warnings = ran
            .err
            .lines()
            .filter(|it| it.starts_with("warning: half.spec: line 5: `// 2` is a comment"));
        assert_eq!(warnings.count(), 1, "{}", ran.err);
    }
    assert!(
        warnings(&desk.audit("--spec half.spec --oracle cat --cases 3", "cat"))
            .contains("half.spec: line 5")
    );
    desk.run("gainsay explain --spec half.spec")
        .expect(0, "1 <= K <= N                              // line 5");
    desk.run("gainsay explain --spec half.spec | gainsay gen --spec -").expect(0, "seed ");
    let example = "gainsay explain --spec sum.spec | sed '1,/For example/d; s|//||'";
    desk.run(&format!("{example} | gainsay validate --spec sum.spec")).expect(0, "valid");
    desk.run("printf 'Input\\nN' | gainsay explain --spec -")
        .expect(0, "// There is no example: line 2");
    desk.run("gainsay explain --spec sum.sh").expect(2, "error: sum.sh: line 1");
}

#[test]
fn a_later_wrong_answer_does_not_change_how_an_earlier_crash_is_shrunk() {
    let desk = desk();
    desk.write("data/1.in", "2\n900 800\n").write("data/1.ans", "1700\n");
    desk.write("data/2.in", "1\n5\n").write("data/2.ans", "6\n");
    // With several jobs, the crash waits until the second file has been run.
    for (jobs, wait) in [(1, ""), (4, "until [ -e second ]; do sleep 0.01; done; sleep 0.1;")] {
        let program =
            format!("{SUM}; case $s in 5) touch second;; 1700) {wait} esac; [ $s -lt 700 ]");
        desk.run("rm -f second");
        let report = desk.audit(&format!("--spec sum.spec --input data --jobs {jobs}"), &program);
        assert_eq!((&report["verdict"], field(&report, "input")), (&"crash".into(), "1\n700\n"));
    }
}

#[test]
fn each_saved_input_has_its_own_answer() {
    let desk = desk();
    audit(desk.write("big.in", "4\n900 1 2 800\n"), "--input big.in", "", WRONG);
    let saved = |name: &str| desk.read(&format!("gainsay-findings/spec-0001/{name}"));
    assert_eq!([saved("input.ans"), saved("original.ans")], ["10\n", "1703\n"]);
    desk.run("gainsay audit --spec sum.spec --input gainsay-findings -- sh sum.sh")
        .expect(0, "2 runs");
}

#[test]
#[ignore = "slow"]
fn a_hang_on_one_value_among_200000_shrinks_to_that_value() {
    let desk = Desk::new();
    desk.write("a.spec", "Input\nN\nA_1 ... A_N\nConstraints\n1 <= N <= 2*10^5\n1 <= A_i <= 10^9");
    let row = Vec::from_iter((0..200_000).map(|at| (5 + at * 3_571).to_string()));
    desk.write("big.in", &format!("200000\n{}\n", row.join(" ")));
    desk.write(
        "a.c",
        "#include <stdio.h>\nint main() { int a; scanf(\"%d\", &a);
        while (scanf(\"%d\", &a) == 1) for (volatile int same = a; same == 5 + 123457 * 3571;); }",
    );
    let options = "--timeout 1 --shrink-time 100 --no-sanitize --json";
    let report =
        desk.run(&format!("gainsay audit --spec a.spec --input big.in {options} a.c")).json();
    assert_finding(&report, "timeout", "");
    assert_eq!(field(&report, "input"), "1\n440864952\n");
}
