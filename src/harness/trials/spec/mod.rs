//! A problem given as a spec: it makes, validates and shrinks the inputs, and a [`Lineup`] of
//! programs or of functions answers them.

mod answers;
mod corpus;
mod feedback;
pub(crate) mod functions;
mod lineup;
#[cfg(feature = "cli")]
pub(crate) mod programs;
mod reach;
mod record;
#[cfg(feature = "cli")]
mod samples;
mod schedule;
mod series;

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use self::corpus::Corpus;
use self::lineup::Lineup;
use self::reach::Reach;
use self::record::{Record, Share};
use self::series::{Series, Sources};
use super::lock;
use crate::choice::edits::Edits;
use crate::choice::weight::{Weight, fingerprint};
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::failure::Failure;
use crate::harness::campaign::input_files::as_text;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{
    Answers, Confirmed, Outcome, Review, RunOptions, Tally, Trial,
};
use crate::harness::trials::scripted::SECOND_CHANCES;
use crate::harness::trials::scripted::helpers::fault_on;
use crate::process::Cancelled;
use crate::spec::Spec;
use crate::spec::error::SpecError;
use crate::spec::input::Input;

pub(crate) const NAME: &str = "spec";
/// Other inputs that are tried for a smaller failure than one of more than `FEW_TOKENS`: if it
/// is long, and if it is short.
const RESTARTS: [u64; 2] = [24, 400];
const FEW_TOKENS: usize = 12;

pub(crate) struct SpecTrial<L> {
    spec: Spec,
    lineup: L,
    settings: Settings,
    /// `None` if the user gives the inputs.
    series: Option<Series>,
    samples: Vec<Input>,
    /// The answers that came with samples and given inputs.
    stored_answers: HashMap<u64, Vec<u8>>,
    reach: Reach,
    record: Mutex<Record>,
    /// The search has seen a wrong output. A crash is shrunk without the oracle.
    wants_answers: AtomicBool,
    warnings: Vec<String>,
}

impl From<SpecError> for AuditError {
    fn from(error: SpecError) -> Self {
        Self::BadInput(error.to_string())
    }
}

impl<L: Lineup> SpecTrial<L> {
    fn new(
        spec: &Spec,
        lineup: L,
        settings: &Settings,
        sources: Option<Sources>,
    ) -> Result<Self, AuditError> {
        let series = sources.map(|sources| Series::new(spec, settings, sources)).transpose()?;
        let reach =
            Reach::new(spec.generator().ok().map(|generator| generator.least().scale), settings);
        let (samples, stored_answers, record, wants_answers) = Default::default();
        let warnings = Vec::from_iter(spec.warning());
        let (spec, settings) = (spec.clone(), settings.clone());
        Ok(Self {
            spec,
            lineup,
            settings,
            series,
            samples,
            stored_answers,
            reach,
            record,
            wants_answers,
            warnings,
        })
    }

    fn options<'a>(&self, cancelled: Cancelled<'a>) -> RunOptions<'a> {
        RunOptions::new(self.settings.timeout, cancelled)
    }

    /// Only a stored answer shows the failure, and no smaller input has one.
    fn is_fixed(&self) -> bool {
        !self.lineup.has_oracle() && self.wants_answers.load(Relaxed)
    }

    /// A small input that is none of the search's.
    fn spare_input(&self, round: u64, options: RunOptions<'_>) -> Result<Option<Input>, Stop> {
        let Some(series) = &self.series else { return Ok(None) };
        let input = series.spare(round)?;
        Ok(self.is_valid(&input, options)?.then_some(input))
    }
}

impl<L: Lineup> Trial for SpecTrial<L> {
    type Dataset = Input;

    fn name(&self) -> &'static str {
        NAME
    }

    fn generate(&self, index: u64, cancelled: Cancelled<'_>) -> Result<Vec<Input>, Stop> {
        let Some(index) = index.checked_sub(self.samples.len() as u64) else {
            return Ok(vec![self.samples[index as usize].clone()]);
        };
        if let Some(series) = &self.series {
            return Ok(Vec::from_iter(series.input(index, &self.samples, cancelled)?));
        }
        let text = self.lineup.generated(index, self.options(cancelled).searching())?;
        let read = |text: String| {
            let fault = |error| {
                fault_on(&text, &format!("the spec refuses the generator's input: {error}"))
            };
            self.spec.read(text.clone()).map_err(fault)
        };
        text.into_iter().map(read).collect()
    }

    fn answers(&self) -> Answers {
        Answers::Welcome
    }

    fn load(
        &mut self,
        text: Vec<u8>,
        answer: Option<Vec<u8>>,
        cancelled: Cancelled<'_>,
    ) -> Result<Vec<Input>, Stop> {
        let input = self
            .spec
            .read(as_text(text)?)
            .map_err(|error| AuditError::BadInput(error.to_string()))?;
        if let Some(why) = self.lineup.refusal(&input.text, self.options(cancelled).quick())? {
            return Err(AuditError::BadInput(why).into());
        }
        self.stored_answers.extend(answer.map(|answer| (fingerprint(&input.text), answer)));
        Ok(vec![input])
    }

    fn weigh(&self, file: &[Input]) -> Weight {
        Weight::of_text(file.iter().map(|input| &input.text[..]).collect())
    }

    fn examine(&self, file: &[Input], options: RunOptions<'_>) -> Result<Outcome, Stop> {
        let input = &file[0];
        let note =
            |share, time| options.is_search.then(|| lock(&self.record).note(input, share, time));
        let hear = |output| {
            self.series
                .iter()
                .filter(|_| options.is_search)
                .for_each(|series| series.hear(input, output))
        };
        if options.is_search && self.series.is_some() && !self.is_valid(input, options)? {
            note(Share::Refused, Duration::ZERO);
            hear(None);
            return Ok(Outcome::Passed(Tally::default()));
        }
        let (run, failure) = self.lineup.run(&input.text, options)?;
        hear(Some(&run.output));
        let (answer, failure) = match failure {
            Some(failure) => (self.cheap_answer(input, options)?, Some(failure)),
            None if options.is_search || self.wants_answers.load(Relaxed) => {
                let (answer, failure) = self.compare(input, &run, options)?.unzip();
                self.wants_answers.fetch_or(matches!(failure, Some(Some(_))), Relaxed);
                (answer, failure.flatten())
            }
            None => (None, None),
        };
        note(if answer.is_some() { Share::Compared } else { Share::Alone }, run.time);
        Ok(match failure {
            Some(failure) => Outcome::Failed(Failure {
                lacks_answer: answer.is_none(),
                ..failure.with_outputs(run, answer.unwrap_or_default())
            }),
            None => Outcome::Passed(Tally { datasets: 1, ..Tally::default() }),
        })
    }

    fn simplify(&self, input: &Input, edits: &mut Edits<'_, Input>) {
        if !self.is_fixed() {
            self.spec.shrink(input, &mut edits.through(Some));
        }
    }

    fn agreed(&self, failure: &Failure) -> [usize; 2] {
        self.lineup.agreed(failure)
    }

    /// The spec has read it already.
    fn is_valid(&self, input: &Input, options: RunOptions<'_>) -> Result<bool, Stop> {
        Ok(self.lineup.refusal(&input.text, options)?.is_none())
    }

    fn restart(
        &self,
        best: &[Input],
        round: u64,
        cancelled: Cancelled<'_>,
    ) -> Result<Option<Vec<Input>>, Stop> {
        // Only a short input is varied, and only there is every token felt.
        let rounds = if Corpus::would_take(&best[0]) { RESTARTS[1] } else { RESTARTS[0] };
        let is_worth_it = round < rounds && self.weigh(best).tokens > FEW_TOKENS;
        let Some(series) = self.series.as_ref().filter(|_| is_worth_it) else { return Ok(None) };
        let Some(input) = series.restart(&best[0], round)? else { return Ok(Some(Vec::new())) };
        let is_valid = self.is_valid(&input, self.options(cancelled).quick())?;
        Ok(Some(Vec::from_iter(is_valid.then_some(input))))
    }

    fn confirm(&self, file: &[Input], failure: &Failure) -> Result<Confirmed, Stop> {
        let (input, cancelled) = (&file[0], || self.settings.interrupted());
        let is_stored = self.stored_answer(input) == Some(&failure.expected);
        let mut notes =
            self.lineup.confirm(&input.text, failure, !(failure.lacks_answer || is_stored))?;
        let question = |round| {
            let options = self.options(&cancelled).searching();
            self.spare_input(round, options)?
                .map(|input| self.ask_the_oracle(&input, options))
                .transpose()
        };
        match (0..SECOND_CHANCES)
            .take_while(|_| self.lineup.doubts_the_oracle())
            .try_for_each(|round| question(round).map(drop))
        {
            Ok(()) | Err(Stop::Cancelled) => {}
            Err(error) => return Err(error),
        }

        let is_fixed = self.is_fixed();
        notes.extend(is_fixed.then(|| {
            "the input is as it was given. An --oracle would allow it to be shrunk".to_owned()
        }));
        let free = self.spec.unconstrained_names().join(", ");
        let by = if is_stored { "the answer file" } else { "a second run of the oracle" };
        Ok(Confirmed {
            by: (!failure.lacks_answer).then(|| by.to_owned()),
            agreed: self.agreed(failure),
            notes,
            caveat: (!free.is_empty()).then(|| {
                format!("a shrunk input is only as valid as the spec, which says nothing of {free}")
            }),
            is_fixed,
            ..Confirmed::default()
        })
    }

    fn review(&self, passed: bool) -> Result<Review, AuditError> {
        let extent = lock(&self.record).extent(&self.spec);
        let excuse = self.reach.first_failure();
        if extent.refused > 0 && extent.compared + extent.alone == 0 {
            return Err(AuditError::Inconclusive(format!(
                "the validator refused all {} inputs",
                extent.refused
            )));
        }
        if passed && self.lineup.has_oracle() && extent.compared == 0 {
            let why = excuse.unwrap_or_else(|| "none keeps the condition of --where".to_owned());
            return Err(AuditError::Inconclusive(format!(
                "the oracle answered none of the inputs: {why}"
            )));
        }
        let mut review = self.lineup.review(passed)?;
        review.warnings.extend(self.warnings.iter().cloned());
        if passed {
            if !self.lineup.has_oracle() && extent.alone > 0 {
                let which = if extent.compared == 0 { "" } else { " but those in answer files" };
                review.warnings.push(format!("there is no oracle, so no answer was checked{which}: only crashes and limits could show"));
            }
            review.warnings.extend(self.reach.warning());
            review.warnings.extend(self.series.as_ref().and_then(Series::warning));
            review.notes.extend(self.series.as_ref().and_then(Series::note));
        }
        Ok(Review { extent: Some(extent), ..review })
    }
}
