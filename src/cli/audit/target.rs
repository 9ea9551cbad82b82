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
use crate::harness::trials::scripted::{self, Scripts};
use crate::process::{Cancelled, Program};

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
        self.refuse_misfits()?;
        let problem = self.problem.as_ref().map(named).transpose()?;
        if self.program_words().is_empty() {
            let all = BuiltIn::value_variants().iter().copied();
            return Ok(problem
                .map_or(all.collect(), |one| vec![one])
                .into_iter()
                .map(Target::Solver)
                .collect());
        }
        let (program, scripts) = self.prepare(interrupted)?;
        Ok(vec![match problem {
            Some(problem) => Target::Program(problem, program),
            None => Target::Scripted(Box::new(scripts), program),
        }])
    }

    /// Refuses arguments that do not go together, before anything is built.
    fn refuse_misfits(&self) -> Result<(), String> {
        let has_program = !self.program_words().is_empty();
        let (has_problem, has_files) = (self.problem.is_some(), !self.input.is_empty());
        let has_own_rules = self.oracle.is_some()
            || !self.validators.is_empty()
            || self.checker.is_some()
            || self.tolerance.is_some()
            || self.ignore_case;
        // As when a script says `-- $PROGRAM`, and that is not set.
        let lacks_command = !has_program && std::env::args_os().any(|word| word == "--");
        let misfits = [
            (lacks_command, "no program follows `--`"),
            (
                has_own_rules && (has_problem || !has_program),
                "with --oracle, --validator, --checker, --tolerance or --ignore-case, name no \
                 problem, and give the program to audit after `--`",
            ),
            (
                self.oracle.is_some() && self.generators.is_empty() && !has_files,
                "--oracle needs inputs: give --gen or --input",
            ),
            (self.files.is_some() && !has_program, "--files needs a program to audit"),
            (self.sanitize && !has_program, "--sanitize needs a source file to audit"),
            (
                !has_problem && self.oracle.is_none() && has_program != has_files,
                "name the problem first, as in `gainsay audit fund -- ./a.out`. For another \
                 problem, give a program, and --gen with --oracle or --input with answers",
            ),
            (
                !has_problem && has_files && self.datasets.is_some(),
                "--datasets needs a built-in problem",
            ),
        ];
        misfits.into_iter().find(|(applies, _)| *applies).map_or(Ok(()), |(_, why)| Err(why.into()))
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
