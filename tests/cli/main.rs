//! The `gainsay` command, as a user runs it. Most audited programs need only Rust and `sh`; a
//! test of another language is left out where its tools are missing.

mod docs;
mod misbehaviour;
mod mock;
mod readme;
mod shrinking;
mod signals;
mod verdicts;
#[cfg(windows)]
mod windows;

/// Only Linux forks Python.
#[cfg(target_os = "linux")]
mod python;

// The rest are left out on Windows, since their programs or their command lines need `sh`.
// `windows.rs` tests what differs there.
#[cfg(unix)]
mod any_shape;
#[cfg(unix)]
mod audit;
#[cfg(unix)]
mod blame;
#[cfg(unix)]
mod building;
#[cfg(unix)]
mod caching;
#[cfg(unix)]
mod comparing;
#[cfg(unix)]
mod completions;
#[cfg(unix)]
mod files;
#[cfg(unix)]
mod given;
#[cfg(unix)]
mod helpers;
#[cfg(unix)]
mod repair;
#[cfg(unix)]
mod safeguards;
#[cfg(unix)]
mod sanitizing;
#[cfg(unix)]
mod scripted;
#[cfg(unix)]
mod specs;
#[cfg(unix)]
mod user_files;

use std::ffi::OsString;
#[cfg(windows)]
use std::os::windows::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

const GAINSAY: &str = env!("CARGO_BIN_EXE_gainsay");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// With Python's own folder early, since a version manager's shim takes longer than Python does.
static PATH: LazyLock<OsString> = LazyLock::new(|| {
    let script = "import os, sys; print(os.path.dirname(sys.executable), end='')";
    let said =
        Command::new("python3").args(["-c", script]).output().ok().filter(|it| it.status.success());
    let python = said.map(|said| PathBuf::from(String::from_utf8(said.stdout).unwrap()));
    let ours = [absolute(GAINSAY).parent().unwrap().to_owned(), mock::TOOLS.clone()];
    let usual = env::var_os("PATH").unwrap();
    env::join_paths(ours.into_iter().chain(python).chain(env::split_paths(&usual))).unwrap()
});

/// Under Wine, a path from the build lacks its drive.
fn absolute(path: impl AsRef<Path>) -> PathBuf {
    std::path::absolute(path).unwrap()
}

/// An empty folder to run commands in. `gainsay` is on the path, and `$DATA` is `tests/data`.
struct Desk(TempDir);

struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        fs::create_dir_all(desk.folder()).unwrap();
        desk
    }

    /// An audit also looks into the two folders above its own, so those are the test's too.
    fn folder(&self) -> PathBuf {
        self.0.path().join("above/desk")
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder().join(name)
    }

    fn write(&self, name: &str, text: &str) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The line in `sh`, or on Windows in `cmd`. Both know double quotes.
    fn shell(&self, line: &str) -> Command {
        let mut command = self.command(if cfg!(windows) { "cmd" } else { "sh" });
        #[cfg(unix)]
        command.args(["-c", line]);
        #[cfg(windows)]
        command.raw_arg(format!(r#"/d /s /c "{line}""#));
        command
    }

    /// With no shell left as its parent.
    #[cfg(unix)]
    fn exec(&self, line: &str) -> Command {
        self.shell(&format!("exec {line}"))
    }

    /// With no shell, and in a console of its own.
    #[cfg(windows)]
    fn exec(&self, line: &str) -> Command {
        let (program, arguments) = line.split_once(' ').unwrap();
        let mut command = self.command(program);
        command
            .raw_arg(arguments)
            .creation_flags(windows_sys::Win32::System::Threading::CREATE_NO_WINDOW);
        command
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder()).stdin(Stdio::null()).env("PATH", &*PATH);
        for variable in ["CC", "CXX", "CPPFLAGS", "CFLAGS", "CXXFLAGS", "PYTHONUNBUFFERED"] {
            command.env_remove(variable);
        }
        command
            .env("GAINSAY_CACHE", absolute(env!("CARGO_TARGET_TMPDIR")).join("builds"))
            .env("DATA", format!("{ROOT}/tests/data"))
            .env("EXAMPLES", format!("{ROOT}/examples"));
        command
    }

    /// Every finding that any test makes is held to its Reproduce line here.
    fn run(&self, line: &str) -> Ran {
        let ran = Ran::from(self.shell(line).output().unwrap());
        if let Some((verdict, reproduce)) = ran.finding().filter(|(verdict, _)| verdict != "flaky")
        {
            let copy = Self::new();
            copy_folder(&self.folder(), &copy.folder());
            let quick = if reproduce.contains("--shrink-time") { "" } else { "--shrink-time 0 " };
            let line = reproduce.replacen("gainsay audit ", &format!("gainsay audit {quick}"), 1);
            let again = Ran::from(copy.shell(&line).output().unwrap()).expect(1, "");
            assert_eq!(again.finding().unwrap().0, verdict, "{reproduce}");
        }
        ran
    }

    /// Audits a shell script, and returns the report.
    #[cfg(unix)]
    fn audit(&self, options: &str, script: &str) -> Value {
        self.write("program.sh", script).audit_command(options, "sh program.sh")
    }

    fn audit_mock(&self, options: &str, program: fn()) -> Value {
        self.audit_command(options, &mock::mock(program))
    }

    fn audit_command(&self, options: &str, command: &str) -> Value {
        let ran = self.run(&format!("gainsay audit {options} --seed 1 --json -- {command}"));
        let report = ran.json();
        assert_eq!(ran.code, i32::from(report["verdict"] != "pass"));
        report
    }
}

fn copy_folder(from: &Path, to: &Path) {
    let words: &[_] = if cfg!(windows) { &["xcopy", "/e", "/i", "/q"] } else { &["cp", "-R"] };
    let copied = Command::new(words[0]).args(&words[1..]).arg(from.join(".")).arg(to).output();
    assert!(copied.unwrap().status.success());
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
    /// The verdict and the Reproduce line, from a report in either form.
    fn finding(&self) -> Option<(String, String)> {
        if let Ok(report) = serde_json::from_str::<Value>(&self.out) {
            let reproduce = report["counterexample"].as_object()?["reproduce"].as_str().unwrap();
            return Some((report["verdict"].as_str()?.to_owned(), reproduce.to_owned()));
        }
        let reproduce = self.out.lines().find_map(|line| line.strip_prefix("Reproduce: "))?;
        Some((self.out.split(' ').nth(1).unwrap().to_owned(), reproduce.to_owned()))
    }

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
            self.code == code && with_slashes(&all).contains(&with_slashes(text)),
            "wanted {code} and {text:?}, got {}:\n{all}",
            self.code
        );
        self
    }
}

fn with_slashes(text: &str) -> String {
    text.replace(std::path::MAIN_SEPARATOR, "/")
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

/// The notes on the audit and on its finding, one to a line.
fn notes(report: &Value) -> String {
    lines(&report["counterexample"]["notes"]) + &lines(&report["notes"])
}

#[cfg(unix)]
fn warnings(report: &Value) -> String {
    lines(&report["warnings"])
}

fn lines(list: &Value) -> String {
    list.as_array()
        .into_iter()
        .flatten()
        .map(|line| format!("{}\n", line.as_str().unwrap()))
        .collect()
}

/// Whether the tool is installed. `.ci/run` sets the variable that makes a missing one an error.
fn has(tool: &str) -> bool {
    let is_there = find(if cfg!(windows) { tool.trim_end_matches('3') } else { tool }).is_some();
    assert!(is_there || env::var_os("GAINSAY_ALL_LANGUAGES").is_none(), "{tool} is missing");
    if !is_there {
        eprintln!("left out, for lack of {tool}");
    }
    is_there
}

fn find(tool: &str) -> Option<PathBuf> {
    let name = format!("{tool}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&*PATH).map(|folder| folder.join(&name)).find(|path| path.is_file())
}

/// A desk with one test, whose input and answer are 7.
fn desk_with(name: &str, code: &str) -> Desk {
    let desk = Desk::new();
    desk.write("1.in", "7\n").write("1.ans", "7\n").write(name, code);
    desk
}

/// A program in C and C++ alike that reads `n` and prints `answer`.
fn printing(answer: &str, before: &str) -> String {
    format!(
        "#include <stdio.h>\nint main() {{ int n;\n{before}\nscanf(\"%d\", &n); printf(\"%d\\n\", {answer}); return 0; }}"
    )
}

/// A desk for the problem "given a number from 1 to 99, print it".
#[cfg(unix)]
fn echo_desk() -> Desk {
    let desk = Desk::new();
    desk.write("gen.sh", "echo $(($1 * 37 % 99 + 1))");
    desk.write("valid.sh", "read number; [ $number -ge 1 ] && [ $number -le 99 ]");
    desk.write("program.sh", WRONG_FROM_40);
    desk
}

#[cfg(unix)]
const ECHO: &str = "--gen 'sh gen.sh' --oracle cat --cases 40";
#[cfg(unix)]
const WRONG_FROM_40: &str = "read number; echo $((number % 40))";
