//! Programs that misbehave get the right verdict, and leave no process behind.

use rustix::process::{Pid, test_kill_process};

use crate::{Desk, assert_finding};

const HASTY: &str = "exams --cases 1 --timeout 0.3 --shrink-time 1";
pub const NOTE_PID: &str = "echo $$ >> pids";

/// Scripts write their own ids, and their children's, to `pids`.
pub fn assert_all_gone(desk: &Desk) {
    let pids = desk.read("pids");
    assert!(!pids.is_empty());
    for pid in pids.lines().map(|line| Pid::from_raw(line.parse().unwrap()).unwrap()) {
        assert!(test_kill_process(pid).is_err(), "{pid} is still there");
    }
}

#[track_caller]
fn assert_verdict(options: &str, script: &str, verdict: &str, reason: &str) -> serde_json::Value {
    let desk = Desk::new();
    let report = desk.audit(options, &format!("{NOTE_PID}\n{script}"));
    assert_finding(&report, verdict, reason);
    assert_all_gone(&desk);
    report
}

#[test]
fn an_endless_loop_times_out() {
    assert_verdict(
        HASTY,
        "trap '' TERM; while :; do :; done",
        "timeout",
        "did not finish within 300ms",
    );
}

#[test]
fn a_sleep_times_out_even_with_its_streams_closed() {
    assert_verdict(
        HASTY,
        "exec >&- 2>&-; sleep 1000 & echo $! >> pids; wait",
        "timeout",
        "did not finish",
    );
}

#[test]
fn a_flood_on_standard_output_is_stopped() {
    let report = assert_verdict("exams", "exec yes", "output-limit", "to standard output");
    assert!(report.to_string().len() < 200_000);
}

#[test]
#[ignore = "slow"]
fn a_flood_on_standard_error_is_stopped() {
    assert_verdict(
        "exams --timeout 1 --shrink-time 0",
        "exec yes >&2",
        "output-limit",
        "to standard error",
    );
}

#[test]
fn a_lot_of_debugging_output_is_no_fault() {
    assert_verdict(
        "exams --cases 2",
        "yes | head -n 10000000 >&2; gainsay solve exams",
        "pass",
        "",
    );
}

#[test]
fn an_exit_without_reading_is_judged_by_its_output() {
    assert_verdict("fund --size max", "exit 0", "malformed-output", "found an empty file");
}

#[test]
fn an_abort_is_a_crash_with_its_signal() {
    let report =
        assert_verdict("exams", "echo oh dear >&2; kill -ABRT $$", "crash", "signal 6 (SIGABRT)");
    assert_eq!(report["counterexample"]["stderr"], "oh dear\n");
    assert_verdict("exams", "kill -KILL $$", "crash", "SIGKILL");
    assert_verdict("exams", "gainsay solve exams; exit 3", "crash", "exited with code 3");
}

#[test]
fn a_child_that_keeps_the_pipe_open_is_ended() {
    assert_verdict(
        "exams --cases 4",
        "sleep 1000 & echo $! >> pids; gainsay solve exams",
        "pass",
        "",
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_child_that_leaves_the_process_group_is_ended() {
    let script = "setsid sh -c 'echo $$ >> pids; : > left; exec sleep 1000' &
        until [ -e left ]; do :; done; gainsay solve exams";
    assert_verdict("exams --cases 1", script, "pass", "");
}

#[test]
#[cfg(target_os = "linux")]
fn an_orphan_that_has_already_exited_is_reaped() {
    let script = "(setsid sh -c 'echo $$ >> pids; : > left' &)
        until [ -e left ]; do :; done; sleep 0.05; gainsay solve exams";
    assert_verdict("exams --cases 1", script, "pass", "");
}

#[test]
fn bytes_that_are_not_utf8_and_terminal_escapes_are_shown_safely() {
    let script = r"printf '\377\033[2J\302\233\n'; printf '\033]0;title\007' >&2";
    assert_verdict("exams", script, "malformed-output", r"found `\xff\u{1b}[2J\u{9b}`");
    let desk = Desk::new();
    desk.write("program.sh", script)
        .run("gainsay audit exams -- sh program.sh")
        .expect(1, r"\u{1b}]0;title\u{7}");
    assert_eq!(
        std::fs::read(desk.path("gainsay-findings/exams-0001/actual.out")).unwrap(),
        b"\xff\x1b[2J\xc2\x9b\n"
    );
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "slow"]
fn a_program_or_its_child_is_stopped_at_the_memory_limit() {
    let hog = "text=x; while :; do text=$text$text; done";
    for script in [hog.to_owned(), format!("({hog}) & echo $! >> pids; sleep 1000")] {
        assert_verdict(
            "exams --memory 32 --shrink-time 0",
            &script,
            "memory-limit",
            "more than 32 MiB",
        );
    }
    assert_verdict("exams --memory 32 --cases 3", "gainsay solve exams", "pass", "");
}

#[test]
fn the_stack_is_large() {
    let script = r#"[ "$(ulimit -s)" = "$(ulimit -Hs)" ] || [ "$(ulimit -s)" -ge 524288 ] && gainsay solve exams"#;
    assert_verdict("exams --cases 1", script, "pass", "");
}

#[test]
fn a_failure_that_does_not_repeat_is_flaky() {
    assert_verdict("exams --jobs 1", "mkdir failed || gainsay solve exams", "flaky", "also passed");
}

#[test]
#[ignore = "slow"]
fn a_hang_that_does_not_repeat_is_flaky() {
    assert_verdict(
        "exams --jobs 1 --timeout 2",
        "mkdir failed && sleep 1000; gainsay solve exams",
        "flaky",
        "timeout",
    );
}

#[test]
#[ignore = "slow"]
fn a_slow_program_is_not_blamed_for_the_size_of_a_batch() {
    let desk = Desk::new();
    desk.run("gainsay gen exams --seed 1 --datasets 6 > six.in");
    let script = "cat > $$.in; sleep $((3 * $(head -1 $$.in)))e-1; gainsay solve exams $$.in";
    let report = desk.audit("exams --input six.in --timeout 1.5", script);
    assert_eq!((&report["verdict"], &report["datasets"]), (&"pass".into(), &6.into()));
    assert!(report["warnings"][0].as_str().unwrap().contains("one by one"));
}

#[test]
#[ignore = "slow"]
fn a_hang_on_the_second_dataset_is_a_timeout() {
    let script = "cat > $$.in; [ $(head -1 $$.in) = 1 ] || sleep 1000; gainsay solve exams $$.in";
    let report = assert_verdict(
        "exams --cases 4 --timeout 0.3 --shrink-time 0",
        script,
        "timeout",
        "within 600ms",
    );
    assert!(report["counterexample"]["input"].as_str().unwrap().starts_with("2\n"));
}

#[test]
#[ignore = "slow"]
fn a_hang_on_one_dataset_of_many_is_found_after_the_time_has_run_out() {
    let desk = Desk::new();
    let dataset = |hours| format!("1 {hours}\n1 1 1 1 1 1 1 1 1 1\n");
    desk.write(
        "many.in",
        &format!("1500\n{}{}{}", dataset(1).repeat(1400), dataset(37), dataset(1).repeat(99)),
    );
    let script = "cat > $$.in; grep -q '^1 37' $$.in && sleep 1000; gainsay solve exams $$.in";
    let report =
        desk.audit("exams --input many.in --time 0.2 --timeout 0.3 --shrink-time 0", script);
    assert_finding(&report, "timeout", "within 300ms");
    assert_eq!(report["counterexample"]["input"], format!("1\n{}", dataset(37)));
}

#[test]
fn a_hang_that_needs_many_datasets_gives_no_verdict() {
    let desk = Desk::new();
    desk.run("gainsay gen exams --seed 1 --datasets 6 > six.in");
    desk.write(
        "program.sh",
        "cat > $$.in; [ $(head -1 $$.in) = 6 ] && sleep 1000; gainsay solve exams $$.in",
    )
    .run("gainsay audit exams --input six.in --timeout 0.2 -- sh program.sh")
    .expect(2, "no verdict: an input of 6 datasets")
    .expect(2, "lower --datasets");
}
