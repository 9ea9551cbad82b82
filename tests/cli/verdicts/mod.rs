//! Everyday mistakes, each with a control that must not be taken for it.
//!
//! The problem is "given a number from 1 to 1,000, print it".

/// `scripts/wine` installs no Java and no Rust, and MinGW has no sanitizers.
#[cfg(unix)]
mod compilers;
mod python;
/// Their programs are shell scripts, and Windows has no `sh`.
#[cfg(unix)]
mod scripts;

use crate::Desk;

struct Case {
    name: &'static str,
    files: &'static [(&'static str, &'static str)],
    /// What follows `gainsay audit` and the options that all share.
    arguments: &'static str,
    code: i32,
    /// Parts of the output, with `|` between them. One that starts with `!` must be absent.
    says: &'static str,
}

const fn case(
    name: &'static str,
    files: &'static [(&'static str, &'static str)],
    arguments: &'static str,
    code: i32,
    says: &'static str,
) -> Case {
    Case { name, files, arguments, code, says }
}

/// An honest pass.
const QUIET: &str = "pass, no fault found|!Warning|!Note: the|!Note: a";

/// `die NAME` ends a script as Python does after that exception.
const DIE: &str =
    "die() { printf 'Traceback (most recent call last):\\n%s\\n' $1 >&2; exit ${2:-1}; }\n";

impl Case {
    fn assert_holds(&self) {
        let desk = Desk::new();
        desk.write("n.spec", "Input\nN\nConstraints\n1 <= N <= 1000");
        for (name, text) in self.files {
            let prelude = if name.ends_with(".sh") { DIE } else { "" };
            desk.write(name, &format!("{prelude}{text}"));
        }
        let unless_given = |option: &'static str, given: &[&str]| {
            if given.iter().any(|it| self.arguments.contains(it)) { "" } else { option }
        };
        let inputs = unless_given("--spec n.spec", &["--spec", "--gen", "--input"]);
        let budget = unless_given("--cases 40", &["--cases", "--time "]);
        let line = format!("gainsay audit --seed 1 --jobs 1 {inputs} {budget} {}", self.arguments);
        let ran = desk.run(&line);
        let said = (ran.out + &ran.err).replace("\n  ", " ");
        let holds = |part: &str| match part.strip_prefix('!') {
            Some(absent) => !said.contains(absent),
            None => said.contains(part),
        };
        let Self { name, code, says, .. } = self;
        assert!(
            ran.code == *code && says.split('|').all(holds),
            "{name}: wanted {code} and {says:?}\n$ {line}\n{said}"
        );
    }
}
