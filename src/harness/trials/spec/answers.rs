//! Where the right output comes from, and whether it can be trusted.

use super::{Lineup, SpecTrial};
use crate::choice::weight::fingerprint;
use crate::harness::campaign::error::Stop;
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::trial::{RunOptions, Trial};
use crate::harness::trials::scripted::checker::Exhibit;
use crate::process::Run;
use crate::spec::input::Input;

/// The right output, and how the subject's differs from it.
type Compared = (Vec<u8>, Option<Failure>);

impl<L: Lineup> SpecTrial<L> {
    fn is_for_the_oracle(&self, input: &Input) -> bool {
        self.lineup.has_oracle()
            && self.spec.for_oracle().is_none_or(|spec| spec.read(input.text.clone()).is_ok())
    }

    /// `None` if the input is out of the oracle's reach.
    pub(super) fn ask_the_oracle(
        &self,
        input: &Input,
        options: RunOptions<'_>,
    ) -> Result<Option<Vec<u8>>, Stop> {
        if !self.is_for_the_oracle(input) {
            return Ok(None);
        }
        self.reach.ask(input.scale, options, |options| self.lineup.answer(&input.text, options))
    }

    /// Whether the oracle's answer was made within its limits. A brute force that is past them
    /// need not crash or be slow: `1 << n` wraps around, and so may an `int`.
    fn is_sound(&self, input: &Input, options: RunOptions<'_>) -> Result<bool, Stop> {
        if self.reach.is_among_the_smallest(input.scale) {
            return Ok(true);
        }
        let stones = self
            .series
            .iter()
            .filter(|_| options.is_search)
            .flat_map(|series| series.stones_below(input.scale));
        for stone in stones {
            let stone = stone?;
            if self.is_for_the_oracle(&stone)
                && self.is_valid(&stone, options)?
                && self.ask_the_oracle(&stone, options)?.is_none()
            {
                return Ok(false);
            }
        }
        let Some(flaw) = self.lineup.flaw_of_the_oracle(&input.text, options)? else {
            return Ok(true);
        };
        // A flaw that even the least input shows has nothing to do with limits.
        let least = self
            .spec
            .generator()
            .map(|generator| self.lineup.flaw_of_the_oracle(&generator.least().text, options));
        if least.unwrap_or(Ok(None))?.as_ref() == Some(&flaw) {
            return Ok(true);
        }
        self.reach.note_flaw(format!("a checked build of the oracle stops at {flaw}"));
        Ok(false)
    }

    /// `None` if there is no right output.
    pub(super) fn compare(
        &self,
        input: &Input,
        run: &Run,
        options: RunOptions<'_>,
    ) -> Result<Option<Compared>, Stop> {
        let judged = |answer: Vec<u8>| {
            let failure = self.lineup.judge(
                Exhibit { input: &input.text, output: &run.output, answer: &answer },
                options,
            )?;
            Ok::<_, Stop>((answer, failure))
        };
        let stored = self.stored_answer(input);
        if stored.is_none() || (self.series.is_none() && self.samples.is_empty()) {
            match self.ask_the_oracle(input, options)?.map(judged).transpose()? {
                Some((_, Some(_))) if !self.is_sound(input, options)? => {}
                None => {}
                compared => return Ok(compared),
            }
        }
        stored.cloned().map(judged).transpose()
    }

    pub(super) fn stored_answer(&self, input: &Input) -> Option<&Vec<u8>> {
        (!self.stored_answers.is_empty())
            .then(|| self.stored_answers.get(&fingerprint(&input.text)))?
    }

    /// What the subject should have printed where it crashed, if that is quick to learn.
    pub(super) fn cheap_answer(
        &self,
        input: &Input,
        options: RunOptions<'_>,
    ) -> Result<Option<Vec<u8>>, Stop> {
        match self.stored_answer(input) {
            None if self.reach.is_cheap(input.scale) => self.ask_the_oracle(input, options),
            stored => Ok(stored.cloned()),
        }
    }
}
