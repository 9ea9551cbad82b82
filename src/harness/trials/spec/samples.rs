//! The statement's samples, which test the spec and the oracle before they test the program.

use std::path::{Path, PathBuf};

use super::{Lineup, SpecTrial};
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::input_files::{Given, load};
use crate::harness::campaign::settings::Settings;
use crate::harness::trials::scripted::checker::Exhibit;
use crate::spec::input::Input;
use crate::text::{count_tokens, shell_line};

impl<L: Lineup> SpecTrial<L> {
    pub(super) fn add_samples(&mut self, paths: &[PathBuf]) -> Result<(), AuditError> {
        let settings = Settings { inputs: paths.to_vec(), ..self.settings.clone() };
        let mut other_lines = None;
        for Given { path, mut file } in load(self, &settings)? {
            let sample = file.remove(0);
            self.test_the_oracle(&path, &sample)?;
            other_lines = other_lines.or_else(|| self.other_lines(&path, &sample));
            if !self.samples.contains(&sample) {
                self.series
                    .iter()
                    .for_each(|series| series.expect_sample(self.samples.len() as u64, &sample));
                self.samples.push(sample);
            }
        }
        self.warnings.extend(other_lines);
        Ok(())
    }

    /// A sample may be too large for a brute force, but an answer that it gives must be right.
    fn test_the_oracle(&self, path: &Path, sample: &Input) -> Result<(), Stop> {
        let cancelled = || self.settings.interrupted();
        let options = self.options(&cancelled).searching();
        let Some(answer) = self.stored_answer(sample) else { return Ok(()) };
        let Some(output) = self.ask_the_oracle(sample, options)? else { return Ok(()) };
        match self.lineup.judge(
            Exhibit { input: &sample.text, output: &output, answer },
            self.options(&cancelled),
        )? {
            None => Ok(()),
            Some(miss) => Err(AuditError::Helper(format!(
                "the oracle misses the answer to {}: {}",
                shell_line([path]),
                miss.reason
            ))
            .into()),
        }
    }

    /// The reader takes any white space, but a program that reads by lines does not.
    fn other_lines(&self, path: &Path, sample: &Input) -> Option<String> {
        let widths = |text: &str| {
            Vec::from_iter(
                (1..).zip(text.lines().map(count_tokens)).filter(|(_, width)| *width > 0),
            )
        };
        let (own, due) = (widths(&sample.text), widths(&self.spec.laid_out(sample)?));
        let ((line, width), (_, due)) =
            own.into_iter().zip(due).find(|(own, due)| own.1 != due.1)?;
        Some(format!(
            "the spec breaks its lines otherwise than {}: line {line} has {width} of the tokens there, and {due} in generated inputs",
            shell_line([path])
        ))
    }
}
