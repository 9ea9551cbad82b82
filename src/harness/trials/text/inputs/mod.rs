//! The inputs of a text trial: where they come from, which are valid, and how one is shrunk.
//!
//! The source makes them. A spec, if there is one, reads and shrinks them whatever the source.
//! Without one, the validators alone say what is valid, and the format is inferred from the text.

pub(crate) mod from_spec;
pub(super) mod generators;
pub(super) mod validators;

use self::from_spec::Series;
use self::from_spec::sampler::Sampler;
use self::generators::Generators;
use self::validators::Validators;
use super::helpers::fault_on;
use crate::choice::edits::Edits;
use crate::choice::inference::{self, LONGEST_TEXT};
use crate::choice::weight::Weight;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::input_files::as_text;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::{Review, RunOptions};
use crate::spec::Spec;
use crate::spec::input::{Input, Scale};
use crate::text::{ReadError, count_tokens};

pub(super) enum InputSource {
    Spec(Box<Series>),
    Generators(Generators),
    /// The campaign reads them, and hands each to [`Inputs::load`].
    Files,
}

impl InputSource {
    pub(super) fn spec(sampler: Sampler) -> Result<Self, AuditError> {
        Ok(Self::Spec(Series::new(sampler)?.into()))
    }
}

pub(crate) struct Inputs {
    pub(super) spec: Option<Spec>,
    source: InputSource,
    validators: Validators,
    /// They come before the source's inputs.
    samples: Vec<Input>,
    /// The index of this shard's first input.
    first_index: u64,
    layout_warning: Option<String>,
}

/// An input of which no spec tells the sizes.
fn unmeasured(text: String) -> Input {
    Input { text, scale: Scale::default(), reached: Vec::new(), sizes: Vec::new() }
}

impl Inputs {
    pub(super) fn new(
        spec: Option<&Spec>,
        source: InputSource,
        validators: Validators,
        settings: &Settings,
    ) -> Self {
        let (spec, first_index) = (spec.cloned(), settings.shard.0);
        Self { spec, source, validators, samples: Vec::new(), first_index, layout_warning: None }
    }

    /// `None` unless a spec makes the inputs.
    pub(crate) fn sampler(&self) -> Option<&Sampler> {
        self.series().map(|series| &series.sampler)
    }

    fn series(&self) -> Option<&Series> {
        if let InputSource::Spec(series) = &self.source { Some(series) } else { None }
    }

    pub(super) fn are_generated(&self) -> bool {
        !matches!(self.source, InputSource::Files)
    }

    fn read(&self, text: String) -> Result<Input, ReadError> {
        match &self.spec {
            Some(spec) => spec.read(text),
            None => Ok(unmeasured(text)),
        }
    }

    /// The search's input with this index, or `None` past the last one.
    pub(super) fn generate(
        &self,
        index: u64,
        options: RunOptions<'_>,
    ) -> Result<Option<Input>, Stop> {
        let input = match (index.checked_sub(self.samples.len() as u64), &self.source) {
            (None, _) => Some(self.samples[index as usize].clone()),
            (Some(own), InputSource::Spec(series)) => {
                series.input(own, &self.samples, options.cancelled)?
            }
            (Some(own), InputSource::Generators(all)) => {
                Some(self.run_generator(all, own, options)?)
            }
            (Some(_), InputSource::Files) => None,
        };
        // Always on the same input, so that the number of jobs changes nothing.
        if let Some(input) = input.as_ref().filter(|_| index == self.first_index) {
            self.validators.test_with_junk(&input.text, options)?;
        }
        Ok(input)
    }

    /// An invalid input is the generator's fault.
    fn run_generator(
        &self,
        all: &Generators,
        index: u64,
        options: RunOptions<'_>,
    ) -> Result<Input, Stop> {
        let text = all.run(index, &self.validators, options)?;
        self.read(text.clone()).map_err(|error| {
            fault_on(&text, &format!("the spec refuses the generator's input: {error}"))
        })
    }

    /// Reads and validates a given file.
    pub(super) fn load(
        &self,
        text: Vec<u8>,
        has_answer: bool,
        options: RunOptions<'_>,
    ) -> Result<Input, Stop> {
        let bad = |why: String| Err(AuditError::BadInput(why).into());
        // Some problems have no input, but more often the file was never written.
        if text.is_empty() && !has_answer && self.spec.is_none() && self.validators.is_empty() {
            return bad("the file is empty".to_owned());
        }
        let input =
            self.read(as_text(text)?).map_err(|error| AuditError::BadInput(error.to_string()))?;
        if let Some(why) = self.validators.refusal(&input.text, options)? {
            return bad(why);
        }
        self.validators.test_with_junk(&input.text, options)?;
        Ok(input)
    }

    pub(super) fn add_sample(&mut self, sample: Input, path: &str) {
        self.layout_warning =
            self.layout_warning.take().or_else(|| self.other_layout(&sample, path));
        if !self.samples.contains(&sample) {
            self.series()
                .inspect(|series| series.expect_sample(self.samples.len() as u64, &sample));
            self.samples.push(sample);
        }
    }

    /// A spec reads any white space, but a program that reads by lines needs the sample's.
    fn other_layout(&self, sample: &Input, path: &str) -> Option<String> {
        let widths = |text: &str| {
            let lines = (1..).zip(text.lines().map(count_tokens));
            Vec::from_iter(lines.filter(|(_, width)| *width > 0))
        };
        let (own, due) = (widths(&sample.text), widths(&self.spec.as_ref()?.laid_out(sample)?));
        let ((line, width), (_, due)) =
            own.into_iter().zip(due).find(|(own, due)| own.1 != due.1)?;
        Some(format!(
            "the spec breaks its lines otherwise than {path}: line {line} has {width} of the \
             tokens there, and {due} in generated inputs"
        ))
    }

    /// Whether a validator refuses an input that the spec made for the search. That is no fault:
    /// the validator may know a promise that a spec cannot state.
    pub(super) fn filters_out(&self, input: &Input, options: RunOptions<'_>) -> Result<bool, Stop> {
        let is_refused =
            options.is_search() && self.series().is_some() && !self.is_valid(input, options)?;
        if is_refused {
            self.note_output(input, None, options);
        }
        Ok(is_refused)
    }

    /// A spec's search mutates the inputs on which the subject's output is rare.
    pub(super) fn note_output(
        &self,
        input: &Input,
        output: Option<&[u8]>,
        options: RunOptions<'_>,
    ) {
        self.series()
            .filter(|_| options.is_search())
            .inspect(|series| series.note_output(input, output));
    }

    /// A spec has read every `Input` already. Without one, blank text is never a fair input.
    pub(super) fn is_valid(&self, input: &Input, options: RunOptions<'_>) -> Result<bool, Stop> {
        Ok((self.spec.is_some() || !input.text.trim().is_empty())
            && self.validators.refusal(&input.text, options)?.is_none())
    }

    /// A valid input that is none of the search's, if the source can make one.
    pub(super) fn spare(&self, round: u64, options: RunOptions<'_>) -> Result<Option<Input>, Stop> {
        match &self.source {
            InputSource::Spec(series) => self.if_valid(Some(series.sampler.spare(round)?), options),
            InputSource::Generators(all) => {
                self.run_generator(all, generators::FIRST_SPARE + round, options).map(Some)
            }
            InputSource::Files => Ok(None),
        }
    }

    fn if_valid(
        &self,
        input: Option<Input>,
        options: RunOptions<'_>,
    ) -> Result<Option<Input>, Stop> {
        let Some(input) = input else { return Ok(None) };
        Ok(self.is_valid(&input, options)?.then_some(input))
    }

    /// As [`Trial::restart`](crate::harness::campaign::trial::Trial::restart).
    pub(super) fn restart(
        &self,
        best: &Input,
        round: u64,
        options: RunOptions<'_>,
    ) -> Result<Option<Vec<Input>>, Stop> {
        let weight = |input: &Input| Weight::of_text(input.text.clone());
        let fresh = match &self.source {
            InputSource::Spec(series) if round < Sampler::restarts(best) => {
                self.if_valid(series.sampler.restart(best, round)?, options)?
            }
            InputSource::Generators(_)
                if round < Generators::restarts(best, self.can_validate()) =>
            {
                self.spare(round, options)?.filter(|fresh| weight(fresh) < weight(best))
            }
            _ => return Ok(None),
        };
        Ok(Some(Vec::from_iter(fresh)))
    }

    fn can_validate(&self) -> bool {
        self.spec.is_some() || self.validators.can_refuse()
    }

    /// A note if shrinking may not edit this input, which says what would allow it.
    pub(super) fn why_uneditable(&self, input: &Input, lacks_oracle: bool) -> Option<String> {
        let kept = match self.source {
            InputSource::Generators(_) if !lacks_oracle => {
                "this is the smallest failing input that the generator made"
            }
            _ => "the input is as it was given",
        };
        let has_validator = self.spec.is_some() || !self.validators.is_empty();
        let lacking = match (lacks_oracle, has_validator) {
            (true, false) => "An --oracle and a --validator",
            (true, true) => "An --oracle",
            (false, false) => "A --validator",
            (false, true) if !self.can_validate() => "A --validator that refuses junk",
            (false, true) => {
                let is_too_long = self.spec.is_none() && input.text.len() > LONGEST_TEXT;
                let most = LONGEST_TEXT >> 20;
                return is_too_long
                    .then(|| format!("{kept}. Text of over {most} MiB is not edited"));
            }
        };
        Some(format!("{kept}. {lacking} would allow it to be shrunk further"))
    }

    pub(super) fn shrink(&self, input: &Input, edits: &mut Edits<'_, Input>) {
        match &self.spec {
            Some(spec) => spec.shrink(input, &mut edits.through(Some)),
            None => {
                inference::shrink(&input.text, &mut edits.through(|text| Some(unmeasured(text))))
            }
        }
    }

    /// Why an edited input may break the statement all the same.
    pub(super) fn caveat(&self) -> Option<String> {
        let limit = match self.spec.as_ref().map(|spec| spec.unconstrained_names().join(", ")) {
            Some(names) if names.is_empty() => return None,
            Some(names) => format!("the spec, which says nothing of {names}"),
            None => {
                "the validator. If this one breaks a rule that is not checked, go by the original"
                    .into()
            }
        };
        Some(format!("a shrunk input is only as valid as {limit}"))
    }

    pub(super) fn review(&self, passed: bool) -> Review {
        let mut review = self.validators.review();
        review.warnings.extend(self.spec.as_ref().and_then(Spec::warning));
        review.warnings.extend(self.layout_warning.clone());
        review += match &self.source {
            InputSource::Spec(series) if passed => series.review(),
            InputSource::Generators(all) => all.review(),
            _ => Review::default(),
        };
        review
    }
}
