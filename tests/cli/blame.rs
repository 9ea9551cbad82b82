//! The program is not blamed for its helpers, its surroundings or a mistyped command.

use crate::{Desk, ECHO, assert_finding, echo_desk, has, notes};

#[test]
fn an_oracle_that_wavers_is_the_one_at_fault() {
    // It is wrong on these of its runs, counted from 1.
    for wrong_runs in ["1", "[1-3]", "[1-6]", "*[13579]"] {
        let desk = echo_desk();
        let oracle = format!(
            "echo >> runs; case $(($(wc -l < runs))) in {wrong_runs}) echo 0;; *) cat;; esac"
        );
        desk.write("wavers.sh", &oracle)
            .run("gainsay audit --gen 'sh gen.sh' --oracle 'sh wavers.sh' --jobs 1 --shrink-time 0 -- cat")
            .expect(2, "the oracle gives two different outputs for one input");
    }
}

#[test]
fn an_oracle_that_wavers_between_wrong_answers_accuses_nobody() {
    echo_desk()
        .write("wavers.sh", "read n; mkdir asked && echo 0 || echo ${n}00")
        .run("gainsay audit --gen 'sh gen.sh' --oracle 'sh wavers.sh' --jobs 1 --shrink-time 0 -- cat")
        .expect(2, "the oracle gives two different outputs for one input");
}

#[test]
fn an_oracle_that_wavers_between_right_answers_still_accuses() {
    let desk = echo_desk();
    desk.write("any.sh", "read n; echo $n $$")
        .write("first.sh", "read n rest < $2; [ $n = $(cat $1) ]");
    let options = "--gen 'sh gen.sh' --oracle 'sh any.sh' --checker 'sh first.sh' --shrink-time 0";
    assert_finding(
        &desk.audit(options, "echo 0"),
        "wrong-answer",
        "the checker refuses the output",
    );
}

#[test]
fn an_oracle_that_wavers_within_the_tolerance_does_not_make_the_program_flaky() {
    let desk = echo_desk();
    desk.write("wavers.sh", "read n; mkdir asked && echo 0.10 || echo 0.11");
    // Both of its outputs are too far from the first answer, and near enough to the second.
    desk.write("program.sh", "mkdir ran && echo 0.12 || echo 0.119")
        .run("gainsay audit --gen 'sh gen.sh' --oracle 'sh wavers.sh' --tolerance 0.01 --jobs 1 -- sh program.sh")
        .expect(2, "the oracle gives two different outputs for one input");
}

#[test]
fn a_checker_that_wavers_is_the_one_at_fault_and_a_program_that_does_is_flaky() {
    let desk = echo_desk();
    desk.write("wavers.sh", "mkdir refused && exit 1; cmp -s $2 $3")
        .run(&format!("gainsay audit {ECHO} --jobs 1 --checker 'sh wavers.sh' -- cat"))
        .expect(2, "the checker both refuses and accepts one output");
    assert_finding(
        &desk.audit(&format!("{ECHO} --jobs 1"), "mkdir failed || cat"),
        "flaky",
        "also passed",
    );
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "slow"]
fn many_jobs_on_one_core_time_nobody_out() {
    let desk = echo_desk();
    // Each run works for a few hundredths of a second, in children that come and go.
    desk.write(
        "program.sh",
        "for n in 1 2 3; do (i=0; while [ $i -lt 6000 ]; do i=$((i + 1)); done); done; cat",
    );
    let core = "$(sed -n 's/Cpus_allowed_list:[^0-9]*\\([0-9]*\\).*/\\1/p' /proc/self/status)";
    let options = "--gen 'sh gen.sh' --oracle cat --cases 48 --jobs 48 --timeout 0.25";
    desk.run(&format!("taskset -c {core} gainsay audit {options} -- sh program.sh"))
        .expect(0, "48 runs");
}

#[test]
#[ignore = "slow"]
fn a_timeout_says_when_the_oracle_is_over_the_limit_too() {
    let desk = echo_desk();
    desk.write("slow.sh", "sleep 0.55; cat");
    for (oracle, is_over) in [("sh slow.sh", true), ("cat", false)] {
        let options =
            format!("--gen 'sh gen.sh' --oracle '{oracle}' --timeout 0.3 --shrink-time 0");
        let report = desk.audit(&options, "sleep 1000");
        assert_finding(&report, "timeout", "");
        assert_eq!(notes(&report).contains("the oracle is over the limit too"), is_over);
    }
}

#[test]
#[ignore = "slow"]
fn a_program_that_never_started_did_not_crash() {
    let desk = Desk::new();
    desk.write("imports.py", "import missing_library")
        .write("typo.py", "print(")
        .write("raises.py", "1 / 0");
    for (command, cause) in [
        ("python3 -m missing", "No module named missing"),
        ("python3 missing.py", "can't open file"),
        ("python3 imports.py", "missing_library"),
        ("python3 typo.py", "SyntaxError"),
        ("node missing.js", "Cannot find module"),
        ("java -jar missing.jar", "Unable to access jarfile"),
        ("java Missing", "Could not find or load main class"),
    ] {
        if has(command.split(' ').next().unwrap()) {
            let ran = desk.run(&format!("gainsay audit exams --jobs 1 -- {command}"));
            ran.expect(2, &format!("cannot run {command}:")).expect(2, cause);
        }
    }
    let complains = "cat >/dev/null; echo Cannot find module >&2; exit 1";
    assert_finding(&desk.audit("exams --shrink-time 0", complains), "crash", "code 1");
    if has("python3") {
        desk.run("gainsay audit exams --shrink-time 0 -- python3 raises.py")
            .expect(1, "exams: crash");
    }
}

#[test]
fn shrinking_a_crash_asks_the_oracle_only_where_the_program_crashes() {
    let desk = Desk::new();
    desk.write("n.spec", "Input\nN\nConstraints\n1 <= N <= 99").write("1.in", "77\n");
    desk.write("p.sh", "read n; [ $n -lt 50 ] && echo $n");
    let options = "--spec n.spec --input 1.in --seed 1 --oracle 'tee -a asked'";
    desk.run(&format!("gainsay audit {options} -- sh p.sh")).expect(1, "crash");
    let least = desk.read("asked").lines().map(|n| n.parse::<u8>().unwrap()).min();
    assert_eq!(least, Some(50));
}
