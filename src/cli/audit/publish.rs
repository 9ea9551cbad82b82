//! Runs an audit while its finding is saved, and prints the report.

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
        let mut further_options = vec!["--shrink-time".into(), more_time.to_string().into()];
        if self.save != Path::new(FINDINGS_FOLDER) {
            further_options.extend(["--save".into(), as_operand(&self.save).into()]);
        }
        let add_commands = |report: &mut Report, input: &Path| {
            let Some(example) = &mut report.counterexample else { return };
            // Otherwise a wrong answer on the shrunk input would take the place of the crash.
            let strictly =
                Vec::from_iter((example.is_checked && !self.sanitize).then(|| "--sanitize".into()));
            example.reproduce = Some(self.command_for_input(input, target, &strictly));
            let further = [&strictly[..], &further_options].concat();
            example.shrink_further =
                example.can_shrink_further.then(|| self.command_for_input(input, target, &further));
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
            && let Err(error) = checkpoint.save_at_last(&mut report)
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
            report.warnings.iter().for_each(|warning| console::warn(warning));
        }
        console::print(&if self.json { report.to_json() + "\n" } else { report.to_string() })
    }
}
