//! What the arguments put on trial, and which of them go together.

use std::ffi::OsString;

use clap::builder::{EnumValueParser, TypedValueParser};
use clap::{CommandFactory, ValueEnum};

use super::arguments::AuditArguments;
use crate::cli::arguments::Arguments;
use crate::cli::built_in::{BuiltIn, Visitor};
use crate::cli::console;
use crate::harness::audit::Audit;
use crate::harness::campaign::error::AuditError;
use crate::harness::problem::Problem;
use crate::harness::report::Report;
use crate::harness::trials::scripted;
use crate::harness::trials::scripted::helpers::Scripts;
use crate::process::{Cancelled, Program};
use crate::text::shell_line;

/// One audit to run.
pub(super) enum Target {
    Solver(BuiltIn),
    Program(BuiltIn, Program),
    Scripted(Box<Scripts>, Program),
}

struct Start<'a>(&'a Audit, Option<&'a Program>);

impl Visitor for Start<'_> {
    type Output = Result<Report, AuditError>;

    fn visit<P: Problem>(self, solve: fn(&P::Instance) -> P::Answer) -> Self::Output {
        match self {
            Self(audit, Some(program)) => audit.program::<P>(program),
            Self(audit, None) => audit.solver::<P>(solve),
        }
    }
}

impl AuditArguments {
    /// Builds every source file that the arguments name.
    pub(super) fn targets(&self, interrupted: Cancelled<'_>) -> Result<Vec<Target>, String> {
        let prepare =
            |words| Program::prepare(words, interrupted).map_err(|error| error.to_string());
        let program = || match (prepare(self.program_words())?, &self.files) {
            (program, Some((input, output))) => {
                program.with_files(input, output).map_err(|error| error.to_string())
            }
            (program, None) => Ok(program),
        };
        let helper = |line: &String| {
            let words = shlex::split(line)
                .ok_or_else(|| format!("a quote is not closed in {}", shell_line([line])))?;
            prepare(words.into_iter().map(OsString::from).collect())
        };
        let has_program = !self.program_words().is_empty();

        if let Some(oracle) = &self.oracle {
            if !has_program || (self.problem.is_some() && self.program_words().len() > 1) {
                return Err(
                    "with --oracle, name no problem, and give the program to audit after `--`"
                        .to_owned(),
                );
            }
            if self.generator.is_none() && self.input.is_empty() {
                return Err("--oracle needs inputs: give --gen or --input".to_owned());
            }
            let [generator, validator, checker] = [&self.generator, &self.validator, &self.checker]
                .map(|line| line.as_ref().map(helper).transpose());
            let (generator, validator, checker) = (generator?, validator?, checker?);
            let scripts = Scripts {
                generator,
                oracle: helper(oracle)?,
                validator,
                checker,
                protocol: self.conventions.protocol,
            };
            return Ok(vec![Target::Scripted(Box::new(scripts), program()?)]);
        }
        if self.files.is_some() && !has_program {
            return Err("--files needs a program to audit".to_owned());
        }
        match self.problem.as_ref().map(named).transpose()? {
            Some(problem) if has_program => Ok(vec![Target::Program(problem, program()?)]),
            Some(problem) => Ok(vec![Target::Solver(problem)]),
            None if has_program || !self.input.is_empty() => {
                Err("name the problem first, as in `gainsay audit fund -- ./a.out`".to_owned())
            }
            None => Ok(BuiltIn::value_variants().iter().copied().map(Target::Solver).collect()),
        }
    }
}

/// clap suggests the nearest name.
fn named(problem: &OsString) -> Result<BuiltIn, String> {
    let (command, argument) =
        (Arguments::command(), clap::Arg::new("PROBLEM").index(1).num_args(1));
    EnumValueParser::new().parse_ref(&command, Some(&argument), problem).map_err(|error| {
        let text = console::escape_lines(&error.render().to_string());
        text.trim_start_matches("error: ").trim_end().to_owned()
    })
}

impl Target {
    pub(super) fn name(&self) -> String {
        match self {
            Self::Solver(problem) | Self::Program(problem, _) => problem
                .to_possible_value()
                .map(|value| value.get_name().to_owned())
                .unwrap_or_default(),
            Self::Scripted(..) => scripted::NAME.to_owned(),
        }
    }

    pub(super) fn audit(&self, audit: &Audit) -> Result<Report, AuditError> {
        match self {
            Self::Solver(problem) => problem.accept(Start(audit, None)),
            Self::Program(problem, program) => problem.accept(Start(audit, Some(program))),
            Self::Scripted(scripts, program) => scripted::audit(&audit.settings, scripts, program),
        }
    }
}
