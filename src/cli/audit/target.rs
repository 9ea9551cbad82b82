//! What the arguments put on trial, and which of them go together.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::arguments::AuditArguments;
use super::literals::literals;
use crate::cli::built_in::{BuiltIn, Tuned, Visitor, named};
use crate::cli::spec_file;
use crate::harness::audit::Audit;
use crate::harness::campaign::error::AuditError;
use crate::harness::campaign::input_files::ANSWER_EXTENSIONS;
use crate::harness::problem::Problem;
use crate::harness::report::Report;
use crate::harness::trials::scripted::{self, Scripts};
use crate::harness::trials::spec::{self, programs::Statement};
use crate::process::{Cancelled, Program};

/// One audit to run.
pub(super) enum Target {
    Solver(BuiltIn),
    Program(BuiltIn, Program),
    Scripted(Box<Scripts>, Program),
    Spec(Statement, Box<Scripts>, Program),
}

struct Start<'a>(&'a Audit, Option<&'a Program>);

impl Visitor for Start<'_> {
    type Output = Result<Report, AuditError>;

    fn visit<P: Problem>(self, solver: Tuned<P>) -> Self::Output {
        match self {
            Self(audit, Some(program)) => audit.program::<P>(program),
            Self(audit, None) => audit.paths(&(solver.paths)()),
        }
    }
}

impl AuditArguments {
    /// Builds every source file that the arguments name.
    pub(super) fn targets(&self, interrupted: Cancelled<'_>) -> Result<Vec<Target>, String> {
        self.refuse_misfits()?;
        let problem = self.problem.as_deref().map(named).transpose()?;
        if self.program_words().is_empty() {
            let all = BuiltIn::value_variants().iter().copied();
            return Ok(problem
                .map_or(all.collect(), |one| vec![one])
                .into_iter()
                .map(Target::Solver)
                .collect());
        }
        let statement = self.spec.as_deref().map(|path| self.statement(path)).transpose()?;
        let (program, scripts) = self.prepare(interrupted)?;
        Ok(vec![match (problem, statement) {
            (Some(problem), _) => Target::Program(problem, program),
            (None, Some(statement)) => Target::Spec(statement, Box::new(scripts), program),
            (None, None) => Target::Scripted(Box::new(scripts), program),
        }])
    }

    /// What is wrong with a spec shows here, before anything is built.
    fn statement(&self, path: &Path) -> Result<Statement, String> {
        let mut spec = spec_file::load(path)?;
        let generates = self.input.is_empty() && self.generators.is_empty();
        generates
            .then(|| spec.generator())
            .transpose()
            .map_err(|error| spec_file::blame(path, &error))?;
        let blame = |error| format!("--where: {error}");
        for condition in &self.conditions {
            spec = spec.oracle_where(condition).map_err(blame)?;
        }
        spec.for_oracle()
            .filter(|_| generates)
            .map(|spec| spec.generator())
            .transpose()
            .map_err(blame)?;
        // A pattern such as `samples/*` brings the answers along.
        let is_answer = |path: &&PathBuf| {
            ANSWER_EXTENSIONS.iter().any(|known| path.extension() == Some(known.as_ref()))
        };
        let has_inputs = !self.samples.iter().all(|path| is_answer(&path));
        let samples =
            self.samples.iter().filter(|path| !(has_inputs && is_answer(path))).cloned().collect();
        let commands = self.commands()?;
        let sources = [0].into_iter().chain(self.oracle.iter().map(|_| 1 + self.generators.len()));
        Ok(Statement { spec, samples, literals: literals(sources.flat_map(|at| &commands[at])) })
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
        let has_spec = self.spec.is_some();
        let misfits = [
            (lacks_command, "no program follows `--`"),
            (
                has_spec && (has_problem || !has_program),
                "with --spec, name no problem and one program. A brute force follows --oracle",
            ),
            (
                !has_spec && self.oracle.is_none() && !self.generators.is_empty(),
                "--gen needs --oracle or --spec",
            ),
            (
                !has_spec && self.oracle.is_some() && self.size.is_some(),
                "--size needs a built-in problem or --spec",
            ),
            (
                has_own_rules && (has_problem || !has_program),
                "with --oracle, --validator, --checker, --tolerance or --ignore-case, name no \
                 problem, and give the program to audit after `--`",
            ),
            (
                self.oracle.is_some() && self.generators.is_empty() && !has_files && !has_spec,
                "--oracle needs inputs: give --gen or --input, or --spec",
            ),
            (self.files.is_some() && !has_program, "--files needs a program to audit"),
            (self.sanitize && !has_program, "--sanitize needs a source file to audit"),
            (
                !has_problem && !has_spec && self.oracle.is_none() && has_program != has_files,
                "name the problem first, as in `gainsay audit fund -- ./a.out`. For another \
                 problem, give a program, and --spec, --gen with --oracle or --input with answers",
            ),
            (
                !has_problem && has_files && self.datasets.is_some(),
                "--datasets needs a built-in problem, or inputs from --spec",
            ),
        ];
        misfits.into_iter().find(|(applies, _)| *applies).map_or(Ok(()), |(_, why)| Err(why.into()))
    }
}

impl Target {
    pub(super) fn name(&self) -> String {
        match self {
            Self::Solver(problem) | Self::Program(problem, _) => problem
                .to_possible_value()
                .map(|value| value.get_name().to_owned())
                .unwrap_or_default(),
            Self::Scripted(..) => scripted::NAME.to_owned(),
            Self::Spec(..) => spec::NAME.to_owned(),
        }
    }

    pub(super) fn audit(&self, audit: &Audit) -> Result<Report, AuditError> {
        match self {
            Self::Solver(problem) => problem.accept(Start(audit, None)),
            Self::Program(problem, program) => problem.accept(Start(audit, Some(program))),
            Self::Scripted(scripts, program) => scripted::audit(&audit.settings, scripts, program),
            Self::Spec(statement, scripts, program) => {
                spec::programs::audit(&audit.settings, statement, scripts, program)
            }
        }
    }

    /// Whether a saved input needs its answer beside it, to be judged again.
    pub(super) fn needs_answers(&self) -> bool {
        match self {
            Self::Solver(_) | Self::Program(..) => false,
            Self::Scripted(scripts, _) => scripts.oracle.is_none(),
            // An answer file may have stood in for an oracle that was out of its reach.
            Self::Spec(..) => true,
        }
    }
}
