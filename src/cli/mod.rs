//! The command line: arguments in, text and an exit code out. Not part of the library's interface.

mod arguments;
mod audit;
mod built_in;
mod check_validate;
mod completions;
mod console;
mod explain;
mod generate;
mod solve;
mod spec_file;
mod testlib_report;
mod value_enums;

use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Command};

/// Bad input or arguments, or an audit that could not be made.
const TROUBLE: u8 = 2;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    ExitCode::from(
        match Arguments::try_parse_from(check_validate::shield_flags(std::env::args_os().collect()))
        {
            Ok(Arguments { command }) => match command {
                Command::Solve(solve) => solve.problem.accept(&solve),
                Command::Check(check) => check.problem.accept(&check),
                Command::Validate(validate) => validate.run(),
                Command::Gen(generate) => generate.run(),
                Command::Explain(explain) => explain.run(),
                Command::Audit(audit) => audit.run(),
                Command::Completions(completions) => completions.run(),
            },
            Err(error) => refuse(&error),
        },
    )
}

fn refuse(error: &clap::Error) -> u8 {
    let text = console::escape_lines(&error.render().to_string());
    if !error.use_stderr() {
        return console::print(&text).map_or(TROUBLE, |()| 0);
    }
    console::say(text.trim_end());
    // To a judge, 2 from a checker would mean "malformed output".
    let is_judging = check_validate::is_judging(&Vec::from_iter(std::env::args_os()));
    if is_judging { check_validate::OUR_FAILURE } else { TROUBLE }
}
