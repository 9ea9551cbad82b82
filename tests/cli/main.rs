//! The `gainsay` command, as a user runs it. Audited programs need only Rust and `sh`.

#![cfg(unix)]

mod any_shape;
mod audit;
mod docs;
mod files;
mod misbehaviour;
mod scripted;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const GAINSAY: &str = env!("CARGO_BIN_EXE_gainsay");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// An empty folder to run commands in. `gainsay` is on the path, and `$DATA` is `tests/data`.
struct Desk(TempDir);

struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) -> &Self {
        fs::write(self.path(name), text).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn shell(&self, line: &str) -> Command {
        let folder = std::path::Path::new(GAINSAY).parent().unwrap().display();
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(&self.0).stdin(Stdio::null());
        command.env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
        command
            .env("DATA", format!("{ROOT}/tests/data"))
            .env("EXAMPLES", format!("{ROOT}/examples"));
        command
    }

    fn run(&self, line: &str) -> Ran {
        Ran::from(self.shell(line).output().unwrap())
    }

    /// Audits a shell script, and returns the report.
    fn audit(&self, options: &str, script: &str) -> Value {
        let ran = self
            .write("program.sh", script)
            .run(&format!("gainsay audit {options} --seed 1 --json -- sh program.sh"));
        let report = ran.json();
        assert_eq!(ran.code, i32::from(report["verdict"] != "pass"));
        report
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked"), "{err}");
        assert!(
            !format!("{out}{err}")
                .contains(|character: char| character.is_control() && character != '\n')
        );
        Self { code: output.status.code().unwrap(), out, err }
    }
}

impl Ran {
    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("no report: {}{}", self.out, self.err))
    }

    /// Holds it to this exit code, and to this text on either stream.
    #[track_caller]
    fn expect(self, code: i32, text: &str) -> Self {
        let all = format!("{}{}", self.out, self.err);
        assert!(
            self.code == code && all.contains(text),
            "wanted {code} and {text:?}, got {}:\n{all}",
            self.code
        );
        self
    }
}

#[track_caller]
fn assert_finding(report: &Value, verdict: &str, reason: &str) {
    let found = report["counterexample"]["reason"].as_str().unwrap_or_default();
    assert!(
        report["verdict"] == verdict && found.contains(reason),
        "{}: {found}",
        report["verdict"]
    );
}

fn field<'a>(report: &'a Value, name: &str) -> &'a str {
    report["counterexample"][name].as_str().unwrap()
}
