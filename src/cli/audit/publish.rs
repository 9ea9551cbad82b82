//! Saves an audit's finding with the command that shows it again, and prints the report.

use std::collections::BTreeSet;
use std::env;
use std::ffi::OsString;
use std::path::Path;

use super::arguments::AuditArguments;
use super::checkpoint::Checkpoint;
use super::progress::ProgressMeter;
use super::target::AuditTarget;
use crate::cli::console;
use crate::harness::audit::Audit;
use crate::harness::campaign::error::AuditError;
use crate::harness::campaign::input_files::FINDINGS_FOLDER;
use crate::harness::report::Report;
use crate::process::build::Language;
use crate::process::command_line::as_operand;
use crate::text::shell_line;

impl AuditArguments {
    pub(super) fn audit_and_save(
        &self,
        mut audit: Audit,
        target: &AuditTarget,
        meter: ProgressMeter,
    ) -> Result<Report, String> {
        let more_time = audit.settings.shrink_time.as_secs().saturating_mul(10).max(60);
        let mut going_on = vec!["--shrink-time".into(), more_time.to_string().into()];
        if self.save != Path::new(FINDINGS_FOLDER) {
            going_on.extend(["--save".into(), as_operand(&self.save).into()]);
        }
        let add_commands = |report: &mut Report, input: &Path| {
            let Some(example) = &mut report.counterexample else { return };
            example.reproduce = Some(self.command_for_input(input, target, &[]));
            example.shrink_further = (example.can_shrink_further)
                .then(|| self.command_for_input(input, target, &going_on));
        };
        let mut checkpoint = Checkpoint {
            parent: &self.save,
            answers: target.needs_answers(),
            add_commands: &add_commands,
            folder: None,
        };
        let report = checkpoint.during(move |deliver| {
            audit.settings.checkpoint = Some(deliver);
            target.audit(&audit)
        });
        drop(meter);
        let mut report = report.map_err(|error| match (&error, checkpoint.folder.take()) {
            (_, None) => error.to_string(),
            // The judge was at fault, so the finding accuses nobody.
            (AuditError::Helper(_) | AuditError::OwnBug(_), Some(folder)) => {
                folder.remove();
                error.to_string()
            }
            (_, Some(folder)) => {
                format!(
                    "{error}\nA finding that is not confirmed is in {}",
                    shell_line([folder.path])
                )
            }
        })?;

        if matches!(target, AuditTarget::Solver(_)) && self.problem.is_some() {
            report.notes.push("no program was given, so this audited the built-in solver".into());
        }
        if report.counterexample.is_some()
            && let Err(error) = checkpoint.save(&mut report)
            && let Some(example) = &mut report.counterexample
        {
            let folder = shell_line([&self.save]);
            console::complain(&format!("cannot save the finding in {folder}: {error}"));
            example.reproduce = Some(self.command_with_seed(report.seed));
            example.shrink_further = None;
        }
        Ok(report)
    }

    pub(super) fn publish(&self, report: &Report) -> Result<(), String> {
        if self.json {
            report.warnings.iter().for_each(|warning| console::say(&format!("warning: {warning}")));
        }
        console::print(&if self.json { report.to_json() + "\n" } else { report.to_string() })
    }

    /// The shell line that judges the target on this input alone.
    fn command_for_input(
        &self,
        input: &Path,
        target: &AuditTarget,
        options: &[OsString],
    ) -> String {
        let mut words =
            vec![env::args_os().next().unwrap_or_else(|| "gainsay".into()), "audit".into()];
        words.extend(
            matches!(target, AuditTarget::Solver(_) | AuditTarget::Program(..))
                .then(|| target.name().into()),
        );
        words.extend(["--input".into(), as_operand(input).into()]);
        words.extend(self.judging_options());
        words.extend_from_slice(options);
        words.extend((!matches!(target, AuditTarget::Solver(_))).then(|| "--".into()));
        self.build_variables() + &shell_line(words.into_iter().chain(self.program_words()))
    }

    /// The shell line that runs this whole audit again.
    fn command_with_seed(&self, seed: u64) -> String {
        let mut words: Vec<_> = env::args_os().collect();
        if self.seed.is_none() {
            words.splice(2..2, ["--seed".into(), seed.to_string().into()]);
        }
        self.build_variables() + &shell_line(words)
    }

    /// The variables that the builds heeded, as the start of a shell line.
    fn build_variables(&self) -> String {
        let commands = self.commands().unwrap_or_default();
        let languages = commands.iter().filter_map(|words| Language::of(words.first()?.as_ref()));
        let names: BTreeSet<_> = languages.flat_map(Language::variables).collect();
        let assignment = |name: &&str| {
            let value = env::var_os(name).filter(|value| !value.is_empty())?;
            Some(format!("{name}={} ", shell_line([value])))
        };
        names.into_iter().filter_map(assignment).collect()
    }
}
