//! Saves a finding with the command that shows it again, and prints the report.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs, io};

use super::arguments::AuditArguments;
use super::target::Target;
use crate::cli::console;
use crate::harness::report::Report;
use crate::process::build::Language;
use crate::process::words::as_operand;
use crate::text::shell_line;

impl AuditArguments {
    pub(super) fn publish(&self, mut report: Report, target: &Target) -> Result<(), String> {
        let reproduce = |input: &Path| Some(self.command_for_input(input, target));
        if matches!(target, Target::Solver(_)) && self.problem.is_some() {
            report.notes.push("no program was given, so this audited the built-in solver".into());
        }
        let saved = report.save_with_command(&self.save, reproduce);
        if let Err(error) = saved.and_then(|()| save_answers(&report, target)) {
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
        words.extend((!matches!(target, Target::Scripted(..))).then(|| target.name().into()));
        words.extend(["--input".into(), as_operand(input).into()]);
        words.extend(self.judging_options());
        words.extend((!matches!(target, Target::Solver(_))).then(|| "--".into()));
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

/// With no oracle, a saved input can be tried again only if its answer is beside it.
fn save_answers(report: &Report, target: &Target) -> io::Result<()> {
    if let (Target::Scripted(scripts, _), Some(example)) = (target, &report.counterexample)
        && let (None, Some(folder)) = (&scripts.oracle, &example.saved)
    {
        for name in ["input.ans", "original.ans"] {
            fs::write(folder.join(name), &example.expected)?;
        }
    }
    Ok(())
}
