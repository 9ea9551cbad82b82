//! Runs the user's generators (`--gen`), and notices one that keeps printing the same input.

use std::sync::Mutex;

use super::validators::Validators;
use crate::choice::stream::mix;
use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::trial::{Review, RunOptions};
use crate::harness::trials::text::helpers::{InputCount, call, failure_of, fault_on};
use crate::process::Program;
use crate::process::panics::lock;
use crate::spec::input::Input;
use crate::text::{ReadError, count_tokens, counted, decoded};

/// Generators often read their seed into a signed 32-bit integer.
const SEEDS: u64 = 1 << 31;
/// An index far from those of the search.
pub(super) const FIRST_SPARE: u64 = SEEDS / 2;
/// Further inputs that are tried for a smaller failure: beside edits, and in place of them.
const RESTARTS_WITH_EDITS: u64 = 6;
const RESTARTS_WITHOUT_EDITS: u64 = 1_000;
/// A generator is unlikely to beat an input that was shrunk to this size.
const FEW_TOKENS: usize = 30;

pub(super) struct Generators {
    /// Each with the inputs that it made for the search.
    programs: Vec<(Program, Mutex<InputCount>)>,
    first_seed: u64,
}

impl Generators {
    pub(super) fn new(programs: &[Program], seed: u64) -> Self {
        let programs = programs.iter().map(|program| (program.clone(), Mutex::default())).collect();
        Self { programs, first_seed: mix(seed, 0) }
    }

    /// A valid input from the generator whose turn it is. It is decoded as a given file is, so
    /// that a saved finding reads the same.
    pub(super) fn run(
        &self,
        index: u64,
        read: impl FnOnce(String) -> Result<Input, ReadError>,
        validators: &Validators,
        options: RunOptions<'_>,
    ) -> Result<Input, Stop> {
        let turn = index.checked_rem(self.programs.len() as u64).ok_or(AuditError::NoCases)?;
        let (generator, count) = &self.programs[turn as usize];
        let seed = self.first_seed.wrapping_add(index) % SEEDS;
        let run = call(generator, &[seed.to_string().as_ref()], &[], options)?;
        let printed = |what| format!("the generator failed: {generator} {seed} printed {what}");
        let input = match String::from_utf8(decoded(&run.output)) {
            _ if !run.succeeded() => {
                Err(failure_of(&format!("generator (seed {seed})"), generator, &run, ""))
            }
            Ok(input) if input.trim().is_empty() => Err(printed("nothing on its standard output")),
            decoded => decoded.map_err(|_| printed("bytes that are not UTF-8")),
        };
        let text = input.map_err(AuditError::Helper)?;
        let input = read(text.clone()).map_err(|error| {
            fault_on(&text, &format!("the spec refuses the generator's input: {error}"))
        })?;
        if let Some(why) = validators.refusal(&text, options)? {
            let what = format!("the generator's input ({generator} {seed}) is invalid: {why}");
            return Err(fault_on(&text, &what));
        }
        if options.is_search() {
            lock(count).note(&text);
        }
        Ok(input)
    }

    /// How many more inputs are worth trying for a smaller failure than `best`.
    pub(super) fn restarts(best: &Input, was_edited: bool) -> u64 {
        match was_edited {
            true if count_tokens(&best.text) <= FEW_TOKENS => 0,
            true => RESTARTS_WITH_EDITS,
            false => RESTARTS_WITHOUT_EDITS,
        }
    }

    /// Warns if most runs of a generator were wasted, as when the clock is its seed.
    pub(super) fn review(&self) -> Review {
        let mut review = Review::default();
        for (generator, count) in &self.programs {
            let (runs, distinct) = lock(count).all_and_distinct();
            review.warnings.extend((runs > 0 && distinct * 3 <= runs).then(|| {
                format!(
                    "the generator keeps printing the same input: {generator} made {} in {runs} \
                     runs. It gets the seed as its last argument",
                    counted(distinct, "different input")
                )
            }));
            review.notes.extend(generator.notes());
        }
        review
    }
}
