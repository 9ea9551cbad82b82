//! Saves a finding with the command that shows it again, and prints the report.

use std::env;
use std::path::Path;

use super::arguments::AuditArguments;
use super::target::Target;
use crate::cli::console;
use crate::harness::report::Report;
use crate::text::shell_line;

impl AuditArguments {
    pub(super) fn publish(&self, mut report: Report, target: &Target) -> Result<(), String> {
        let reproduce = |input: &Path| Some(self.command_for_input(input, target));
        if let Err(error) = report.save_with_command(&self.save, reproduce) {
            console::complain(&format!(
                "cannot save the finding in {}: {error}",
                shell_line([&self.save])
            ));
            if let Some(example) = &mut report.counterexample {
                example.reproduce = Some(self.command_with_seed(report.seed));
            }
        }
        if self.json {
            report.warnings.iter().for_each(|warning| console::say(&format!("warning: {warning}")));
        }
        console::print(&if self.json { report.to_json() + "\n" } else { report.to_string() })
    }

    /// The shell line that judges the target on this input alone.
    fn command_for_input(&self, input: &Path, target: &Target) -> String {
        let mut words =
            vec![env::args_os().next().unwrap_or_else(|| "gainsay".into()), "audit".into()];
        words.extend(self.oracle.is_none().then(|| target.name().into()));
        words.extend(["--input".into(), input.into()]);
        words.extend(self.judging_options());
        words.extend((!matches!(target, Target::Solver(_))).then(|| "--".into()));
        shell_line(words.into_iter().chain(self.program_words()))
    }

    /// The shell line that runs this whole audit again.
    fn command_with_seed(&self, seed: u64) -> String {
        let mut words: Vec<_> = env::args_os().collect();
        if self.seed.is_none() {
            words.splice(2..2, ["--seed".into(), seed.to_string().into()]);
        }
        shell_line(words)
    }
}
