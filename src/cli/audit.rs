//! `gainsay audit`.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::builder::{EnumValueParser, TypedValueParser};
use clap::{CommandFactory, ValueEnum};
use signal_hook::consts::TERM_SIGNALS;

use super::arguments::Arguments;
use super::audit_arguments::AuditArguments;
use super::progress::Meter;
use super::{TROUBLE, console};
use crate::harness::random_seed;
use crate::harness::scripted::{self, Scripts};
use crate::problems::{BuiltIn, Visitor};
use crate::process::source_extension;
use crate::text::shell_line;
use crate::{Audit, AuditError, Problem, Program, Report, Verdict};

const FOUND: u8 = 1;
const INTERRUPTED: u8 = 130;

/// One audit to run.
enum Target {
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
    pub(super) fn run(mut self) -> u8 {
        // `--input` takes every path after it, a source file too.
        if self.source.is_none() && self.command.is_empty() && self.input.len() > 1 {
            self.source =
                self.input.pop_if(|last| source_extension(last).is_some()).map(OsString::from);
        }
        let interrupt = Arc::new(AtomicBool::new(false));
        #[cfg(unix)]
        let _ = signal_hook::flag::register(signal_hook::consts::SIGHUP, interrupt.clone());
        for &signal in TERM_SIGNALS {
            let _ = signal_hook::flag::register(signal, interrupt.clone());
        }
        let interrupted = || interrupt.load(Ordering::Relaxed);
        let seed = self.seed.unwrap_or_else(random_seed);

        let mut found = false;
        let outcome = self.targets(&interrupted).and_then(|targets| {
            for target in targets.iter().take_while(|_| !interrupted()) {
                let meter = Meter::start(&target.name(), seed);
                let audit = self
                    .settings(seed)
                    .interrupt_on(interrupt.clone())
                    .on_progress(meter.observer());
                let report = target.audit(&audit);
                drop(meter);
                let report = report.map_err(|error| error.to_string())?;
                found |= report.verdict != Verdict::Pass;
                self.publish(report, target)?;
            }
            Ok(())
        });
        match outcome.map_err(|why| console::complain(&why)) {
            _ if found => FOUND,
            _ if interrupted() => INTERRUPTED,
            Ok(()) => 0,
            Err(()) => TROUBLE,
        }
    }

    /// The words of the program under audit. With `--oracle` no problem comes before them.
    fn program_words(&self) -> Vec<OsString> {
        let misplaced = self.problem.iter().filter(|_| self.oracle.is_some());
        misplaced.chain(&self.source).chain(&self.command).cloned().collect()
    }

    fn targets(&self, interrupted: &(dyn Fn() -> bool + Sync)) -> Result<Vec<Target>, String> {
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

    fn publish(&self, mut report: Report, target: &Target) -> Result<(), String> {
        let reproduce = |input: &Path| {
            let mut words = vec![
                std::env::args_os().next().unwrap_or_else(|| "gainsay".into()),
                "audit".into(),
            ];
            words.extend(self.oracle.is_none().then(|| target.name().into()));
            words.extend(["--input".into(), input.into()]);
            words.extend(self.judging_options());
            words.extend((!matches!(target, Target::Solver(_))).then(|| "--".into()));
            Some(shell_line(words.into_iter().chain(self.program_words())))
        };
        if let Err(error) = report.save_with_command(&self.save, reproduce) {
            console::complain(&format!(
                "cannot save the finding in {}: {error}",
                shell_line([&self.save])
            ));
            let has_seed = self.seed.is_some();
            let mut words: Vec<_> = std::env::args_os().collect();
            words.splice(
                2..2,
                ["--seed".into(), report.seed.to_string().into()].into_iter().filter(|_| !has_seed),
            );
            report
                .counterexample
                .iter_mut()
                .for_each(|example| example.reproduce = Some(shell_line(&words)));
        }
        if self.json {
            report.warnings.iter().for_each(|warning| console::say(&format!("warning: {warning}")));
        }
        console::print(&if self.json { report.to_json() + "\n" } else { report.to_string() })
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
    fn name(&self) -> String {
        match self {
            Self::Solver(problem) | Self::Program(problem, _) => problem
                .to_possible_value()
                .map(|value| value.get_name().to_owned())
                .unwrap_or_default(),
            Self::Scripted(..) => scripted::NAME.to_owned(),
        }
    }

    fn audit(&self, audit: &Audit) -> Result<Report, AuditError> {
        match self {
            Self::Solver(problem) => problem.accept(Start(audit, None)),
            Self::Program(problem, program) => problem.accept(Start(audit, Some(program))),
            Self::Scripted(scripts, program) => scripted::audit(audit, scripts, program),
        }
    }
}
