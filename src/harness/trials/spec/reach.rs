//! Learns where a brute force gives up, so that the user need not say.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::harness::campaign::error::{AuditError, Stop};
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::RunOptions;
use crate::harness::trials::lock;
use crate::harness::trials::scripted::helpers::TIME_FACTOR;
use crate::spec::input::Scale;
use crate::text::counted;

/// The oracle is slow past a tenth of the search's time, within these limits.
const PATIENCE: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(30)];
/// One crash may owe nothing to the scale, and asking again costs little.
const CRASHES_TO_BE_SURE: usize = 4;
/// No brute force takes long on this.
const TINY: Scale = Scale { size: 8, inner_size: 8, values: 100, magnitude: 100 };

pub(super) struct Reach {
    /// An oracle that fails within this is broken.
    smallest: Option<Scale>,
    patience: Duration,
    /// The user chose the inputs, so the oracle gets each, and all of its time.
    is_chosen: bool,
    /// For an oracle that cannot be stopped: it only gets what is within one of these.
    pub fences: Option<Vec<Scale>>,
    started: Instant,
    known: Mutex<Known>,
}

#[derive(Default)]
struct Known {
    answered: Scale,
    fastest: Option<Duration>,
    /// From each of these on, the oracle is not asked.
    too_large: Vec<Scale>,
    /// From these on it took a good part of its time, and they get only half of the search's.
    costly: Vec<Scale>,
    spent: Duration,
    /// Crashes past all that it has answered, until there are enough to say that it has a limit.
    crashes: Vec<(Scale, String)>,
    has_a_limit: bool,
    first_failure: Option<String>,
    /// Failures that neither time nor scale explains, and the first of them.
    flaws: Option<(u64, String)>,
}

impl Reach {
    pub(super) fn new(least: Option<Scale>, settings: &Settings) -> Self {
        let smallest = least.map(|least| Scale {
            size: least.size + 1,
            inner_size: least.inner_size + 1,
            values: 2 * least.values + 8,
            magnitude: least.magnitude + 3,
        });
        let patience = (settings.time.unwrap_or_default() / 10).clamp(PATIENCE[0], PATIENCE[1]);
        Self {
            smallest,
            patience,
            is_chosen: !settings.inputs.is_empty(),
            fences: None,
            started: Instant::now(),
            known: Mutex::default(),
        }
    }

    pub(super) fn is_among_the_smallest(&self, scale: Scale) -> bool {
        self.smallest.is_some_and(|smallest| scale.is_within(smallest))
    }

    pub(super) fn is_cheap(&self, scale: Scale) -> bool {
        self.is_among_the_smallest(scale) || scale.is_within(TINY)
    }

    /// `None` if the oracle is not asked, or gives up. After the search it must answer.
    pub(super) fn ask(
        &self,
        scale: Scale,
        options: RunOptions<'_>,
        oracle: impl FnOnce(RunOptions<'_>) -> Result<(Vec<u8>, Duration), Stop>,
    ) -> Result<Option<Vec<u8>>, Stop> {
        let is_smallest = self.is_among_the_smallest(scale);
        let is_inside =
            |fence: &Scale| scale.size <= fence.size && scale.magnitude <= fence.magnitude;
        if !is_smallest && self.fences.as_ref().is_some_and(|fences| !fences.iter().any(is_inside))
        {
            return Ok(None);
        }
        let is_bound = is_smallest || !options.is_search;
        let (is_past, patience) = {
            let known = lock(&self.known);
            let is_from = |scales: &[Scale]| scales.iter().any(|least| least.is_within(scale));
            let is_past = is_from(&known.too_large)
                || (is_from(&known.costly) && 2 * known.spent > self.started.elapsed());
            (is_past, self.patience + 3 * known.fastest.unwrap_or(self.patience))
        };
        if is_past && !(is_bound || self.is_chosen) {
            return Ok(None);
        }
        let time_limit = if is_bound || self.is_chosen {
            options.time_limit.max(patience)
        } else {
            Duration::from_millis((patience / TIME_FACTOR).as_millis() as u64 + 1)
        };
        let started = Instant::now();
        let outcome = oracle(RunOptions { time_limit, ..options });
        let mut known = lock(&self.known);
        match outcome {
            Ok((answer, time)) => {
                known.note_answer(scale);
                known.fastest = Some(known.fastest.map_or(time, |fastest| fastest.min(time)));
                if 2 * time > patience {
                    known.costly.push(scale);
                    known.spent += time;
                }
                Ok(Some(answer))
            }
            Err(Stop::Error(AuditError::Helper(why))) if !is_bound => {
                known.give_up(scale, why, started.elapsed() >= patience / 2);
                Ok(None)
            }
            Err(stop) => Err(stop),
        }
    }

    pub(super) fn note_flaw(&self, why: String) {
        lock(&self.known).note_flaw(why);
    }

    pub(super) fn first_failure(&self) -> Option<String> {
        lock(&self.known).first_failure.clone()
    }

    pub(super) fn warning(&self) -> Option<String> {
        let (count, why) = lock(&self.known).flaws.clone()?;
        let why = why.lines().next().unwrap_or_default();
        Some(format!(
            "{} could not be compared, and not for being large or slow. On the first, {why}",
            counted(count, "input")
        ))
    }
}

impl Known {
    fn note_answer(&mut self, scale: Scale) {
        let answered = self.answered.hull(scale);
        self.answered = answered;
        for (_, why) in
            Vec::from_iter(self.crashes.extract_if(.., |(scale, _)| scale.is_within(answered)))
        {
            self.note_flaw(why);
        }
    }

    fn note_flaw(&mut self, why: String) {
        self.first_failure.get_or_insert_with(|| why.clone());
        self.flaws.get_or_insert((0, why)).0 += 1;
    }

    fn give_up(&mut self, scale: Scale, why: String, was_slow: bool) {
        self.first_failure.get_or_insert_with(|| why.clone());
        if was_slow || (self.has_a_limit && !scale.is_within(self.answered)) {
            self.rule_out(scale);
        } else if scale.is_within(self.answered) {
            self.note_flaw(why);
        } else {
            self.crashes.push((scale, why));
        }
        if self.crashes.len() == CRASHES_TO_BE_SURE {
            self.has_a_limit = true;
            std::mem::take(&mut self.crashes)
                .into_iter()
                .for_each(|(scale, _)| self.rule_out(scale));
        }
    }

    /// The blame goes to whatever is larger than in any input that was answered, from halfway
    /// there, by ratio. So a few failures find the edge.
    fn rule_out(&mut self, scale: Scale) {
        let answered = self.answered;
        let halfway = |known: u128, now: u128| match now > known {
            true => ((known + 1).isqrt() * now.isqrt())
                .max((known + 1).saturating_mul(now).isqrt())
                .clamp(known + 1, now),
            false => 0,
        };
        let inner_size = halfway(answered.inner_size.into(), scale.inner_size.into()) as u64;
        // A longer list makes for a greater size and more values anyway.
        let unless = |blamed: u64, known: u64, now: u64| {
            if blamed > 0 { 0 } else { halfway(known.into(), now.into()) as u64 }
        };
        let size = unless(inner_size, answered.size, scale.size);
        let values = unless(inner_size + size, answered.values, scale.values);
        // What was too much for many datasets together may be quick for one.
        let is_filled = inner_size > 0 && scale.size > scale.inner_size;
        let least = Scale {
            size: if is_filled { (scale.size / 3).max(scale.inner_size + 1) } else { size },
            inner_size,
            values,
            magnitude: halfway(answered.magnitude, scale.magnitude),
        };
        let own = Scale {
            size: scale.size - scale.size / 4,
            inner_size: scale.inner_size - scale.inner_size / 4,
            values: scale.values / 2,
            magnitude: scale.magnitude / 4,
        };
        self.too_large.push(if least == Scale::default() { own } else { least });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_oracle_that_is_slow_on_many_datasets_still_gets_one_of_their_size() {
        let scale =
            |size, inner_size| Scale { size, inner_size, values: size * inner_size, magnitude: 9 };
        let mut known = Known::default();
        known.note_answer(scale(300, 5));
        known.rule_out(scale(300, 7));
        let is_asked = |scale| !known.too_large[0].is_within(scale);
        assert!(is_asked(scale(8, 8)) && is_asked(scale(300, 5)) && !is_asked(scale(200, 7)));
    }
}
