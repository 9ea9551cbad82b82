//! What signals to gainsay itself do to an audit and to its program.

use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::misbehaviour::{NOTE_PID, assert_all_gone};
use crate::{Desk, Ran};

const PATIENT: &str =
    "gainsay audit exams --jobs 1 --timeout 900 --shrink-time 900 -- sh program.sh";
const HANG: &str = "sleep 1000 & echo $! >> pids; : > ready; wait";
const WAIT_FOR_GO: &str = ": > ready; until [ -e go ]; do sleep 0.01; done";

/// An audit whose program has made the file `ready`.
struct Running(Desk, Child);

impl Running {
    fn start(line: &str, script: &str) -> Self {
        let desk = Desk::new();
        desk.write("program.sh", &format!("{NOTE_PID}\n{script}"));
        let mut audit = desk.shell(&format!("exec {line}"));
        audit.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut audit = audit.spawn().unwrap();
        while !desk.path("ready").exists() && audit.try_wait().unwrap().is_none() {
            sleep(Duration::from_millis(5));
        }
        Self(desk, audit)
    }

    fn signal(self, signal: Signal) -> Self {
        kill_process(Pid::from_child(&self.1), signal).unwrap();
        self
    }

    /// Standard input stays open until the audit has ended.
    fn finish(self) -> (Desk, Ran) {
        let Self(desk, mut audit) = self;
        let _input = audit.stdin.take();
        let ran = Ran::from(audit.wait_with_output().unwrap());
        assert_all_gone(&desk);
        (desk, ran)
    }
}

#[test]
fn ctrl_c_stops_the_children_and_keeps_what_was_found() {
    Running::start(PATIENT, HANG).signal(Signal::INT).finish().1.expect(130, "interrupted");
    // It is wrong on the sample, and hangs on anything that shrinking makes of it.
    let script = format!("grep -q '^3 60' && exit; {HANG}");
    let (desk, ran) = Running::start(PATIENT, &script).signal(Signal::INT).finish();
    ran.expect(1, "malformed-output").expect(1, "shrinking was cut short");
    assert!(desk.read("gainsay-findings/exams-0001/input.in").starts_with("1\n3 60\n"));
}

#[test]
fn ctrl_c_does_not_stop_the_oracle_from_confirming_what_was_found() {
    let line = "gainsay audit --gen 'sh -c \"echo 77\"' --validator 'grep -qx ..' \
                --oracle cat --jobs 1 --timeout 900 --shrink-time 900 -- sh program.sh";
    let script = format!("grep -q 77 && exit; {HANG}");
    let (_, ran) = Running::start(line, &script).signal(Signal::INT).finish();
    ran.expect(1, "wrong-answer").expect(1, "a second run of the oracle");
}

#[test]
fn ctrl_c_ends_the_wait_for_standard_input() {
    // The validator runs on the first file, before the second is read.
    let line = "gainsay audit --input program.sh - --oracle cat --validator 'sh program.sh' -- cat";
    let audit = Running::start(line, ": > ready");
    sleep(Duration::from_millis(100));
    audit.signal(Signal::INT).finish().1.expect(130, "interrupted");
}

#[test]
fn a_hang_up_stops_the_audit_unless_it_runs_under_nohup() {
    let line = "gainsay audit exams --cases 1 --timeout 900 -- sh program.sh";
    let script = format!("{WAIT_FOR_GO}; gainsay solve exams");
    let audit = Running::start(&format!("nohup {line}"), &script).signal(Signal::HUP);
    sleep(Duration::from_millis(100));
    audit.0.write("go", "");
    audit.finish().1.expect(0, "pass");
    // The tests themselves may run under nohup.
    if Desk::new().shell("kill -HUP $$").status().unwrap().code().is_none() {
        Running::start(line, &script).signal(Signal::HUP).finish().1.expect(130, "interrupted");
    }
}

#[test]
fn a_pause_of_the_audit_is_not_charged_to_the_program() {
    // The output is more than a pipe holds, so the program cannot finish during the pause.
    let script = format!("{WAIT_FOR_GO}; yes '' | head -c 3000000; gainsay solve exams");
    let line = "gainsay audit exams --cases 1 --timeout 1 -- sh program.sh";
    let audit = Running::start(line, &script).signal(Signal::STOP);
    audit.0.write("go", "");
    sleep(Duration::from_millis(1500));
    audit.signal(Signal::CONT).finish().1.expect(0, "pass");
}

#[test]
#[cfg(target_os = "linux")]
fn killing_the_audit_ends_the_program_and_its_children() {
    // The output is more than a pipe holds, so the audit has finished starting the program.
    let script = format!("head -c 300000 /dev/zero; {HANG}");
    let Running(desk, mut audit) = Running::start(PATIENT, &script).signal(Signal::KILL);
    audit.wait().unwrap();
    // Nobody may be left to reap them.
    let is_alive = |pid: &str| {
        std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z"))
    };
    let are_gone = (0..2000).any(|_| {
        sleep(Duration::from_millis(5));
        !desk.read("pids").lines().any(is_alive)
    });
    assert!(are_gone && desk.read("pids").lines().count() == 2);
}
