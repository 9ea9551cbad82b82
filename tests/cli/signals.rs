//! What signals to gainsay itself do to an audit and to its program.

use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::mock::{are_all_gone, hang, input, mock, start_sleeper, touch};
use crate::{Desk, Ran};

const PATIENT: &str = "gainsay audit exams --jobs 1 --timeout 900 --shrink-time 900 -- PROGRAM";

fn hang_with_a_child() {
    start_sleeper(|it| it);
    touch("ready");
    hang();
}

/// An audit whose program has made the file `ready`.
struct Running(Desk, Child);

impl Running {
    fn start(line: &str, program: fn()) -> Self {
        let desk = Desk::new();
        let mut audit = desk.write("given", "1\n").exec(&line.replace("PROGRAM", &mock(program)));
        audit.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut audit = audit.spawn().unwrap();
        while !desk.path("ready").exists() && audit.try_wait().unwrap().is_none() {
            sleep(Duration::from_millis(5));
        }
        Self(desk, audit)
    }

    #[cfg(unix)]
    fn ctrl_c(self) -> Self {
        self.signal(rustix::process::Signal::INT)
    }

    /// Ctrl-C goes to every process of a console, so another process joins the audit's to press it.
    #[cfg(windows)]
    fn ctrl_c(self) -> Self {
        use windows_sys::Win32::System::Console::*;
        let presser = mock(|| {
            let audit = std::env::args().nth(2).unwrap().parse().unwrap();
            // SAFETY: these calls take plain numbers.
            unsafe {
                FreeConsole();
                assert!(AttachConsole(audit) != 0 && SetConsoleCtrlHandler(None, 1) != 0);
                assert!(GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0) != 0);
            }
        });
        self.0.shell(&format!("{presser} {}", self.1.id())).status().unwrap();
        self
    }

    /// Standard input stays open until the audit has ended.
    fn finish(self) -> (Desk, Ran) {
        let Self(desk, mut audit) = self;
        let _input = audit.stdin.take();
        let ran = Ran::from(audit.wait_with_output().unwrap());
        assert!(are_all_gone(&desk));
        (desk, ran)
    }
}

#[test]
fn ctrl_c_stops_the_children_and_keeps_what_was_found() {
    Running::start(PATIENT, hang_with_a_child).ctrl_c().finish().1.expect(130, "interrupted");
    // It is wrong on the sample, and hangs on anything that shrinking makes of it.
    let program = || {
        if !input().contains("\n3 60") {
            hang_with_a_child();
        }
    };
    let (desk, ran) = Running::start(PATIENT, program).ctrl_c().finish();
    ran.expect(1, "malformed-output").expect(1, "shrinking was cut short");
    assert!(desk.read("gainsay-findings/exams-0001/input.in").starts_with("1\n3 60\n"));
}

#[test]
fn ctrl_c_does_not_stop_the_oracle_from_confirming_what_was_found() {
    let generator = mock(|| println!("77"));
    let validator = mock(|| std::process::exit((input().len() != 3).into()));
    let helpers = format!(r#"--gen "{generator}" --validator "{validator}" --oracle cat"#);
    let program = || {
        if input() != "77\n" {
            hang_with_a_child();
        }
    };
    let (_, ran) = Running::start(&PATIENT.replace("exams", &helpers), program).ctrl_c().finish();
    ran.expect(1, "wrong-answer").expect(1, "a second run of the oracle");
}

#[test]
fn ctrl_c_ends_the_wait_for_standard_input() {
    // The validator runs on the first file, before the second is read.
    let line = r#"gainsay audit --input given - --oracle cat --validator "PROGRAM" -- cat"#;
    let audit = Running::start(line, || touch("ready"));
    sleep(Duration::from_millis(100));
    audit.ctrl_c().finish().1.expect(130, "interrupted");
}

/// macOS has no way to end them.
#[cfg(any(target_os = "linux", windows))]
#[test]
fn killing_the_audit_ends_the_program_and_its_children() {
    // The output is more than a pipe holds, so the audit has finished starting the program.
    let Running(desk, mut audit) = Running::start(PATIENT, || {
        crate::mock::flood(std::io::stdout(), 300_000);
        hang_with_a_child();
    });
    assert!(!are_all_gone(&desk));
    audit.kill().and_then(|()| audit.wait()).unwrap();
    assert!((0..2000).any(|_| {
        sleep(Duration::from_millis(5));
        are_all_gone(&desk)
    }));
}

/// Windows has no hang-up, and no Ctrl-Z that stops a process.
#[cfg(unix)]
mod unix {
    use rustix::process::{Pid, Signal, kill_process};

    use super::*;
    use crate::mock::{solve, wait_for};

    impl Running {
        pub(super) fn signal(self, signal: Signal) -> Self {
            kill_process(Pid::from_child(&self.1), signal).unwrap();
            self
        }
    }

    /// The output is more than a pipe holds, so it cannot finish while the audit is stopped.
    fn wait_for_go() {
        touch("ready");
        wait_for("go");
        println!("{}", " ".repeat(3_000_000));
        solve(&input());
    }

    #[test]
    fn a_hang_up_stops_the_audit_unless_it_runs_under_nohup() {
        let line = "gainsay audit exams --cases 1 --timeout 900 -- PROGRAM";
        let audit = Running::start(&format!("nohup {line}"), wait_for_go).signal(Signal::HUP);
        sleep(Duration::from_millis(100));
        audit.0.write("go", "");
        audit.finish().1.expect(0, "pass");
        // The tests themselves may run under nohup.
        if Desk::new().shell("kill -HUP $$").status().unwrap().code().is_none() {
            let audit = Running::start(line, wait_for_go).signal(Signal::HUP);
            audit.finish().1.expect(130, "interrupted");
        }
    }

    #[test]
    fn a_pause_of_the_audit_is_not_charged_to_the_program() {
        let line = "gainsay audit exams --cases 1 --timeout 1 -- PROGRAM";
        let audit = Running::start(line, wait_for_go).signal(Signal::STOP);
        audit.0.write("go", "");
        sleep(Duration::from_millis(1500));
        audit.signal(Signal::CONT).finish().1.expect(0, "pass");
    }
}
