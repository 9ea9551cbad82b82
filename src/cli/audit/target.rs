//! Decides from the options which audit to run, and refuses options that do not go together.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::arguments::AuditArguments;
use super::literals::literals;
use crate::cli::built_in::{BuiltIn, Tuned, Visitor, named};
use crate::cli::console::name_of;
use crate::cli::spec_file;
use crate::harness::audit::Audit;
use crate::harness::campaign::error::AuditError;
use crate::harness::campaign::input_files::ANSWER_EXTENSIONS;
use crate::harness::campaign::settings::Settings;
use crate::harness::problem::Problem;
use crate::harness::report::Report;
use crate::harness::trials::text::setup::{self, programs::TextProblem};
use crate::process::{Cancelled, Program};

/// One audit to run.
pub(super) enum AuditTarget {
    Solver(BuiltIn),
    Program(BuiltIn, Program),
    Text(Box<TextProblem>, Program),
}

struct RunAudit<'a>(&'a Audit, Option<&'a Program>);

impl Visitor for RunAudit<'_> {
    type Output = Result<Report, AuditError>;

    fn visit<P: Problem>(self, solver: Tuned<P>) -> Self::Output {
        match self {
            Self(audit, Some(program)) => audit.program::<P>(program),
            Self(audit, None) => {
                let settings = Settings { is_solver_pure: true, ..audit.settings.clone() };
                Audit { settings }.paths(&(solver.paths)())
            }
        }
    }
}

impl AuditArguments {
    /// Builds every source file that the arguments name.
    pub(super) fn targets(&self, interrupted: Cancelled<'_>) -> Result<Vec<AuditTarget>, String> {
        self.refuse_conflicts()?;
        let problem = self.problem.as_deref().map(named).transpose()?;
        if self.program_words().is_empty() {
            let all = BuiltIn::value_variants().iter().copied();
            return Ok(problem
                .map_or(all.collect(), |one| vec![one])
                .into_iter()
                .map(AuditTarget::Solver)
                .collect());
        }
        let from_spec = self.spec.as_deref().map(|path| self.spec_problem(path)).transpose()?;
        let (program, text) = self.prepare(from_spec.unwrap_or_default(), interrupted)?;
        Ok(vec![match problem {
            Some(problem) => AuditTarget::Program(problem, program),
            None => AuditTarget::Text(Box::new(text), program),
        }])
    }

    /// What is wrong with a spec shows here, before anything is built.
    fn spec_problem(&self, path: &Path) -> Result<TextProblem, String> {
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
        let literals = literals(sources.flat_map(|at| &commands[at]));
        let spec_name = Some(name_of(path));
        Ok(TextProblem { spec: Some(spec), spec_name, samples, literals, ..TextProblem::default() })
    }

    /// Refuses arguments that do not go together, before anything is built.
    fn refuse_conflicts(&self) -> Result<(), String> {
        let has_program = !self.program_words().is_empty();
        let (has_problem, has_files) = (self.problem.is_some(), !self.input.is_empty());
        let has_own_rules = self.oracle.is_some()
            || !self.validators.is_empty()
            || self.checker.is_some()
            || self.comparator().tolerance.is_some()
            || self.ignore_case;
        // As when a script says `-- $PROGRAM`, and that is not set.
        let lacks_command = !has_program && std::env::args_os().any(|word| word == "--");
        let has_spec = self.spec.is_some();
        let conflicts = [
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
                "with --oracle, --validator, --checker, a tolerance or --ignore-case, name no \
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
        conflicts
            .into_iter()
            .find(|(applies, _)| *applies)
            .map_or(Ok(()), |(_, why)| Err(why.into()))
    }
}

impl AuditTarget {
    pub(super) fn name(&self) -> String {
        match self {
            Self::Solver(problem) | Self::Program(problem, _) => problem
                .to_possible_value()
                .map(|value| value.get_name().to_owned())
                .unwrap_or_default(),
            Self::Text(problem, _) => setup::name(problem.spec.as_ref()).to_owned(),
        }
    }

    pub(super) fn audit(&self, audit: &Audit) -> Result<Report, AuditError> {
        match self {
            Self::Solver(problem) => problem.accept(RunAudit(audit, None)),
            Self::Program(problem, program) => problem.accept(RunAudit(audit, Some(program))),
            Self::Text(problem, program) => problem.audit(program, &audit.settings),
        }
    }

    /// Whether a saved input needs its answer beside it, to be judged again.
    pub(super) fn needs_answers(&self) -> bool {
        match self {
            Self::Solver(_) | Self::Program(..) => false,
            // With a spec, an answer file may have stood in for an oracle that gave up.
            Self::Text(problem, _) => problem.oracle.is_none() || problem.spec.is_some(),
        }
    }
}
