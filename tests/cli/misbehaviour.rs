//! Programs that misbehave get the right verdict, and leave no process behind.

use std::hint::black_box;
use std::io::{Write, stderr, stdout};
use std::process::exit;
use std::thread::sleep;
use std::time::Duration;

use serde_json::Value;

use crate::mock::{are_all_gone, command, flood, hang, input, solve, start_sleeper};
use crate::{Desk, assert_finding};

const HASTY: &str = "exams --cases 1 --timeout 0.3 --shrink-time 1";

#[track_caller]
pub fn assert_verdict(options: &str, program: fn(), verdict: &str, reason: &str) -> Value {
    let desk = Desk::new();
    let report = desk.audit_mock(options, program);
    assert_finding(&report, verdict, reason);
    assert!(are_all_gone(&desk));
    report
}

fn datasets_in(input: &str) -> u32 {
    input.lines().next().unwrap().parse().unwrap()
}

fn is_first_run() -> bool {
    std::fs::create_dir("failed").is_ok()
}

#[test]
fn an_endless_loop_times_out() {
    let spin = || {
        #[cfg(unix)]
        // SAFETY: to ignore a signal runs no code.
        unsafe {
            libc::signal(libc::SIGTERM, libc::SIG_IGN)
        };
        while black_box(true) {}
    };
    assert_verdict(HASTY, spin, "timeout", "did not finish within 300ms");
}

#[test]
fn a_sleep_times_out_and_ends_with_its_child() {
    let program = || {
        start_sleeper(|it| it);
        hang();
    };
    assert_verdict(HASTY, program, "timeout", "did not finish");
}

#[test]
fn a_flood_on_standard_output_is_stopped() {
    let program = || flood(stdout(), usize::MAX);
    let report = assert_verdict("exams", program, "output-limit", "to standard output");
    assert!(report.to_string().len() < 200_000);
}

#[test]
#[ignore = "slow"]
fn a_flood_on_standard_error_is_stopped() {
    let (options, program) = ("exams --timeout 1 --shrink-time 0", || flood(stderr(), usize::MAX));
    assert_verdict(options, program, "output-limit", "to standard error");
}

#[test]
fn a_lot_of_debugging_output_is_no_fault() {
    let program = || {
        flood(stderr(), 20_000_000);
        solve(&input());
    };
    assert_verdict("exams --cases 2", program, "pass", "");
}

#[test]
fn an_exit_without_reading_is_judged_by_its_output() {
    assert_verdict("fund --size max", || (), "malformed-output", "found an empty file");
}

#[test]
fn an_abort_or_a_bad_address_is_a_crash_with_its_name() {
    let [abort, bad_address] = match cfg!(windows) {
        true => ["0xC0000409 (abort", "0xC0000005 (access violation)"],
        false => ["signal 6 (SIGABRT)", "signal 11 (SIGSEGV)"],
    };
    let options = "exams --shrink-time 1";
    let aborts = || {
        eprintln!("oh dear");
        std::process::abort()
    };
    let report = assert_verdict(options, aborts, "crash", abort);
    assert_eq!(report["counterexample"]["stderr"], "oh dear\n");
    // SAFETY: there is none, on purpose. The system stops the process at this write.
    let strays = || unsafe { std::ptr::dangling_mut::<u8>().write_volatile(1) };
    assert_verdict(options, strays, "crash", bad_address);
    let fails_at_last = || {
        solve(&input());
        exit(3)
    };
    assert_verdict(options, fails_at_last, "crash", "exited with code 3");
}

#[test]
fn a_child_that_keeps_the_pipe_open_is_ended() {
    let program = || {
        start_sleeper(|it| it);
        solve(&input());
    };
    assert_verdict("exams --cases 4", program, "pass", "");
}

/// On macOS only the process group is ended.
#[cfg(any(target_os = "linux", windows))]
#[test]
fn an_orphan_that_leaves_the_process_group_is_ended() {
    #[cfg(unix)]
    let leaves = || start_sleeper(|it| std::os::unix::process::CommandExt::process_group(it, 0));
    #[cfg(windows)]
    let leaves = || {
        use windows_sys::Win32::System::Threading::{CREATE_NEW_PROCESS_GROUP, DETACHED_PROCESS};
        let flags = CREATE_NEW_PROCESS_GROUP | DETACHED_PROCESS;
        start_sleeper(|it| std::os::windows::process::CommandExt::creation_flags(it, flags));
    };
    let program = || {
        let parent: Vec<_> = std::env::args().skip(2).collect();
        assert!(std::process::Command::new(&parent[0]).arg(&parent[1]).status().unwrap().success());
        solve(&input());
    };
    let (desk, words) = (Desk::new(), [program, leaves].map(crate::mock::mock).join(" "));
    desk.run(&format!("gainsay audit exams --cases 1 -- {words}")).expect(0, "pass");
    assert!(are_all_gone(&desk));
}

#[test]
fn bytes_that_are_not_utf8_and_terminal_escapes_are_shown_safely() {
    const GARBAGE: &[u8] = b"\xff\x1b[2J\xc2\x9b\n";
    let program = || {
        stdout().write_all(GARBAGE).unwrap();
        eprint!("\x1b]0;title\x07");
    };
    let (desk, options) = (Desk::new(), "exams --shrink-time 1");
    assert_verdict(options, program, "malformed-output", r"found `\xff\u{1b}[2J\u{9b}`");
    desk.run(&format!("gainsay audit {options} -- {}", crate::mock::mock(program)))
        .expect(1, r"\u{1b}]0;title\u{7}");
    let saved = std::fs::read(desk.path("gainsay-findings/exams-0001/actual.out"));
    assert_eq!(saved.unwrap(), GARBAGE);
}

#[test]
#[ignore = "slow"]
fn a_program_or_its_child_is_stopped_at_the_memory_limit() {
    fn hog() {
        black_box(vec![1u8; 200 << 20]).leak();
        hang();
    }
    for program in [hog, || drop(command(hog).status())] {
        let options = "exams --memory 128 --shrink-time 0";
        assert_verdict(options, program, "memory-limit", "more than 128 MiB");
    }
    let reserves = || {
        std::mem::forget(black_box(Vec::<u8>::with_capacity(200 << 20)));
        sleep(Duration::from_millis(50));
        solve(&input());
    };
    assert_verdict("exams --memory 128 --cases 3", reserves, "pass", "");
}

#[test]
fn a_failure_that_does_not_repeat_is_flaky() {
    let program = || {
        if !is_first_run() {
            solve(&input());
        }
    };
    assert_verdict("exams --jobs 1 --shrink-time 2", program, "flaky", "also passed");
}

#[test]
#[ignore = "slow"]
fn a_hang_that_does_not_repeat_is_flaky() {
    let program = || if is_first_run() { hang() } else { solve(&input()) };
    assert_verdict("exams --jobs 1 --timeout 2", program, "flaky", "timeout");
}

#[test]
#[ignore = "slow"]
fn a_slow_program_is_not_blamed_for_the_size_of_a_batch() {
    let desk = Desk::new();
    desk.run("gainsay gen exams --seed 1 --datasets 6 > six.in");
    let report = desk.audit_mock("exams --input six.in --timeout 1.5", || {
        let input = input();
        sleep(Duration::from_millis(400) * datasets_in(&input));
        solve(&input);
    });
    assert_eq!((&report["verdict"], &report["datasets"]), (&"pass".into(), &6.into()));
    assert!(report["warnings"][0].as_str().unwrap().contains("one by one"));
}

/// Wine charges a run for all the time that passes, of which starting two programs takes much.
const BRIEF: (&str, &str, &str) =
    if cfg!(windows) { ("1", "1s", "2s") } else { ("0.3", "300ms", "600ms") };

fn hangs_if(is_fatal: fn(&str) -> bool) {
    let input = input();
    if is_fatal(&input) { hang() } else { solve(&input) }
}

#[test]
#[ignore = "slow"]
fn a_hang_on_the_second_dataset_is_a_timeout() {
    let options = format!("exams --cases 4 --timeout {} --shrink-time 0", BRIEF.0);
    let program = || hangs_if(|input| datasets_in(input) > 1);
    let report = assert_verdict(&options, program, "timeout", &format!("within {}", BRIEF.2));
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
    let options = format!("exams --input many.in --time 0.2 --timeout {} --shrink-time 0", BRIEF.0);
    let report = desk.audit_mock(&options, || hangs_if(|input| input.contains("\n1 37")));
    assert_finding(&report, "timeout", &format!("within {}", BRIEF.1));
    assert_eq!(report["counterexample"]["input"], format!("1\n{}", dataset(37)));
}

#[test]
fn a_hang_that_needs_many_datasets_gives_no_verdict() {
    let desk = Desk::new();
    desk.run("gainsay gen exams --seed 1 --datasets 6 > six.in");
    let program = crate::mock::mock(|| hangs_if(|input| datasets_in(input) == 6));
    desk.run(&format!("gainsay audit exams --input six.in --timeout {} -- {program}", BRIEF.0))
        .expect(2, "no verdict: an input of 6 datasets")
        .expect(2, "lower --datasets");
}

/// Windows has no signals, sessions, zombies or inherited limits.
#[cfg(unix)]
mod unix {
    use rustix::process::{Pid, test_kill_process};

    use super::*;

    #[track_caller]
    fn assert_verdict(options: &str, script: &str, verdict: &str, reason: &str) {
        let desk = Desk::new();
        assert_finding(
            &desk.audit(options, &format!("echo $$ >> pids\n{script}")),
            verdict,
            reason,
        );
        let pids = desk.read("pids");
        for pid in pids.lines().map(|line| Pid::from_raw(line.parse().unwrap()).unwrap()) {
            assert!(test_kill_process(pid).is_err(), "{pid} is still there");
        }
    }

    #[test]
    fn a_sleep_times_out_even_with_its_streams_closed() {
        let script = "exec >&- 2>&-; sleep 1000 & echo $! >> pids; wait";
        assert_verdict(HASTY, script, "timeout", "did not finish");
    }

    #[test]
    fn a_kill_is_a_crash() {
        assert_verdict("exams", "kill -KILL $$", "crash", "SIGKILL");
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_child_in_another_session_is_ended_or_reaped() {
        for rest in ["exec sleep 1000", "exit"] {
            let script = format!(
                "(setsid sh -c 'echo $$ >> pids; : > left; {rest}' &)
                until [ -e left ]; do :; done; sleep 0.05; gainsay solve exams"
            );
            assert_verdict("exams --cases 1", &script, "pass", "");
        }
    }

    #[test]
    fn the_stack_is_large() {
        let script = r#"[ "$(ulimit -s)" = "$(ulimit -Hs)" ] || [ "$(ulimit -s)" -ge 524288 ] && gainsay solve exams"#;
        assert_verdict("exams --cases 1", script, "pass", "");
    }
}
