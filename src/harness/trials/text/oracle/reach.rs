//! Gives a brute force its time limit, skips the inputs on which it is slow or crashes, and learns
//! which not to ask it about. So the user need not say how far it reaches.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::Expected;
use super::in_test::TestRules;
use crate::harness::campaign::error::Stop;
use crate::harness::campaign::settings::Settings;
use crate::harness::campaign::trial::RunOptions;
use crate::harness::trials::text::helpers::TIME_FACTOR;
use crate::harness::trials::text::ruling::{Demand, Ruling};
use crate::process::panics::lock;
use crate::spec::Spec;
use crate::spec::input::{Input, Scale};
use crate::text::counted;

/// The oracle's time for one input is the search's divided by this, within the two limits.
const SEARCH_DIVISOR: u32 = 10;
const MIN_TIME: Duration = Duration::from_secs(1);
const MAX_TIME: Duration = Duration::from_secs(30);
/// On top it gets this many times its time to start.
const STARTUP_FACTOR: u32 = 3;
/// A run is slow once it has used half of its time.
const SLOW_DIVISOR: u32 = 2;
/// Runs that are slow but finish get only half of the time that has passed.
const COSTLY_DIVISOR: u32 = 2;
/// One crash may owe nothing to the scale, and asking again costs little.
const CRASHES_TO_BE_SURE: usize = 4;
/// The largest inputs of `Demand::Trivial` and of `Demand::Tiny`.
const TRIVIAL: Scale = Scale { size: 4, inner_size: 4, values: 30, magnitude: 9 };
const TINY: Scale = Scale { size: 8, inner_size: 8, values: 100, magnitude: 100 };
/// The smallest inputs have up to twice the least input's values, and this much more.
const NEAR_THE_LEAST: Scale = Scale { size: 1, inner_size: 1, values: 8, magnitude: 3 };
/// After a failure on many datasets, inputs with under a third as many are still asked.
const DATASET_DIVISOR: u64 = 3;
/// If a slow input is no larger than the answered ones, others are ruled out from a quarter below
/// its size, from half of its values and from a quarter of its magnitude.
const SIZE_DIVISOR: u64 = 4;
const VALUES_DIVISOR: u64 = 2;
const MAGNITUDE_DIVISOR: u128 = 4;

/// An answer, or how the oracle gave up and why.
pub(super) type Attempt = Result<Expected, (Ruling, String)>;

pub(super) struct OracleReach {
    /// An oracle that fails within this is broken.
    smallest: Option<Scale>,
    time: Duration,
    /// The user chose the inputs, so the oracle gets each, and a helper's whole time.
    are_inputs_given: bool,
    /// For an oracle that cannot be stopped: it only gets what is within one of these, if any.
    ceilings: Vec<Scale>,
    test: Option<TestRules>,
    started: Instant,
    learnt: Mutex<Learnt>,
}

#[derive(Default)]
struct Learnt {
    /// The greatest of each measure among the inputs that were answered.
    answered: Scale,
    /// A run that stands for its time to start: a program's fastest.
    startup: Option<Duration>,
    /// From each of these on, the oracle is not asked.
    too_large: Vec<Scale>,
    /// From each of these on it is slow, and `spent` is the time that went to such runs.
    costly: Vec<Scale>,
    spent: Duration,
    /// Crashes past all that it has answered, until there are enough to say that it has a limit.
    crashes: Vec<(Scale, String)>,
    has_a_limit: bool,
    first_failure: Option<String>,
    /// Failures that neither time nor scale explains, and the first of them.
    flaws: Option<(u64, String)>,
}

impl OracleReach {
    pub(super) fn new(spec: &Spec, ceilings: &[Scale], settings: &Settings) -> Self {
        let least = spec.generator().ok().map(|generator| generator.least());
        let smallest = least.map(|Input { scale, .. }| Scale {
            size: scale.size + NEAR_THE_LEAST.size,
            inner_size: scale.inner_size + NEAR_THE_LEAST.inner_size,
            values: 2 * scale.values + NEAR_THE_LEAST.values,
            magnitude: scale.magnitude + NEAR_THE_LEAST.magnitude,
        });
        let time = (settings.time.unwrap_or_default() / SEARCH_DIVISOR).clamp(MIN_TIME, MAX_TIME);
        let (are_inputs_given, started) = (!settings.inputs.is_empty(), Instant::now());
        let ceilings = ceilings.to_vec();
        let (test, learnt) = Default::default();
        Self { smallest, time, are_inputs_given, ceilings, test, started, learnt }
    }

    pub(super) fn in_a_test(self, test: TestRules) -> Self {
        let time = test.usual_time().filter(|_| self.time == MIN_TIME).unwrap_or(self.time);
        Self { time, test: Some(test), ..self }
    }

    pub(super) fn is_in_a_test(&self) -> bool {
        self.test.is_some()
    }

    fn is_among_the_smallest(&self, scale: Scale) -> bool {
        self.smallest.is_some_and(|smallest| scale.is_within(smallest))
    }

    pub(super) fn is_cheap(&self, scale: Scale) -> bool {
        self.is_among_the_smallest(scale) || demand_at(scale) != Demand::Large
    }

    /// `None` if the oracle is not asked, or gives up. After the search it must answer.
    pub(super) fn ask(
        &self,
        scale: Scale,
        options: RunOptions<'_>,
        oracle: impl FnOnce(Demand, RunOptions<'_>) -> Result<Attempt, Stop>,
    ) -> Result<Option<Expected>, Stop> {
        let is_smallest = self.is_among_the_smallest(scale);
        let is_above = |most: &Scale| scale.size > most.size || scale.magnitude > most.magnitude;
        if !is_smallest && !self.ceilings.is_empty() && self.ceilings.iter().all(is_above) {
            return Ok(None);
        }
        let must_answer = is_smallest || !options.is_search();
        let (is_ruled_out, time) = {
            let learnt = lock(&self.learnt);
            let is_from = |scales: &[Scale]| scales.iter().any(|least| least.is_within(scale));
            let is_ruled_out = is_from(&learnt.too_large)
                || (is_from(&learnt.costly)
                    && COSTLY_DIVISOR * learnt.spent > self.started.elapsed());
            (is_ruled_out, self.time + STARTUP_FACTOR * learnt.startup.unwrap_or(self.time))
        };
        let (test, is_cheap) = (self.test.as_ref(), self.is_cheap(scale));
        let least = match test {
            _ if must_answer || self.are_inputs_given => None,
            _ if is_ruled_out && !test.is_some_and(|it| it.is_saved(scale)) => return Ok(None),
            Some(test) => test.least_time(scale, is_cheap),
            None => Some(time),
        };
        // `helpers::limits` multiplies it again. Whole milliseconds read well in a message.
        let share =
            |time: Duration| Duration::from_millis((time / TIME_FACTOR).as_millis() as u64 + 1);
        let time_limit = least.map_or(options.time_limit.max(time), |least| share(time.max(least)));
        let demand = if must_answer { Demand::Answer } else { demand_at(scale) };
        let started = Instant::now();
        let outcome = oracle(demand, RunOptions { time_limit, ..options })?;
        let mut learnt = lock(&self.learnt);
        match outcome {
            Ok(answer) => {
                learnt.note_answer(scale);
                let is_slow = SLOW_DIVISOR * answer.time > time;
                // A worker starts only once, so its later runs say nothing of that.
                if learnt.startup.is_none_or(|it| test.is_none() && answer.time < it) {
                    learnt.startup = Some(answer.time);
                }
                if is_slow && is_cheap && test.is_some_and(TestRules::excuses_slow_run) {
                    learnt.startup = Some(answer.time);
                } else if is_slow {
                    learnt.costly.push(scale);
                    learnt.spent += answer.time;
                }
                Ok(Some(answer))
            }
            Err((Ruling::GivesUpEarly, why)) => {
                learnt.note_flaw(why);
                Ok(None)
            }
            Err((_, why)) => {
                test.inspect(|test| test.note_giving_up(is_cheap));
                learnt.give_up(scale, why, started.elapsed() >= time / SLOW_DIVISOR);
                Ok(None)
            }
        }
    }

    pub(super) fn note_flaw(&self, why: String) {
        lock(&self.learnt).note_flaw(why);
    }

    pub(super) fn shortfall(&self) -> Option<String> {
        let learnt = lock(&self.learnt);
        self.test.as_ref()?.shortfall(!learnt.costly.is_empty() || learnt.first_failure.is_some())
    }

    pub(super) fn first_failure(&self) -> Option<String> {
        lock(&self.learnt).first_failure.clone()
    }

    pub(super) fn warning(&self) -> Option<String> {
        let (count, why) = lock(&self.learnt).flaws.clone()?;
        let why = why.lines().next().unwrap_or_default();
        Some(format!(
            "{} could not be compared, and not for being large or slow. On the first, {why}",
            counted(count, "input")
        ))
    }
}

pub(super) fn demand_at(scale: Scale) -> Demand {
    let sizes = [(TRIVIAL, Demand::Trivial), (TINY, Demand::Tiny)];
    sizes.into_iter().find(|(most, _)| scale.is_within(*most)).map_or(Demand::Large, |it| it.1)
}

impl Learnt {
    fn note_answer(&mut self, scale: Scale) {
        let answered = self.answered.hull(scale);
        self.answered = answered;
        let smaller = self.crashes.extract_if(.., |(scale, _)| scale.is_within(answered));
        Vec::from_iter(smaller).into_iter().for_each(|(_, why)| self.note_flaw(why));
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

    /// Stops asking about inputs like one that was too much. Each measure that is greater than in
    /// any answered input is cut off at their geometric mean: after an answer at 10 and a failure
    /// at 1,000, from about 100. So a few failures find the limit.
    fn rule_out(&mut self, scale: Scale) {
        let answered = self.answered;
        let halfway = |known: u128, now: u128| match now > known {
            true => ((known + 1).isqrt() * now.isqrt())
                .max((known + 1).saturating_mul(now).isqrt())
                .clamp(known + 1, now),
            false => 0,
        };
        let inner_size = halfway(answered.inner_size.into(), scale.inner_size.into()) as u64;
        // A longer list makes for a greater size and more values anyway, so only the first of
        // these three measures that has grown is blamed.
        let cutoff_unless = |blamed: u64, known: u64, now: u64| {
            if blamed > 0 { 0 } else { halfway(known.into(), now.into()) as u64 }
        };
        let size = cutoff_unless(inner_size, answered.size, scale.size);
        let values = cutoff_unless(inner_size + size, answered.values, scale.values);
        // What was too much for many datasets together may be quick for one.
        let has_datasets = inner_size > 0 && scale.size > scale.inner_size;
        let least = Scale {
            size: if has_datasets {
                (scale.size / DATASET_DIVISOR).max(scale.inner_size + 1)
            } else {
                size
            },
            inner_size,
            values,
            magnitude: halfway(answered.magnitude, scale.magnitude),
        };
        let near_itself = Scale {
            size: scale.size - scale.size / SIZE_DIVISOR,
            inner_size: scale.inner_size - scale.inner_size / SIZE_DIVISOR,
            values: scale.values / VALUES_DIVISOR,
            magnitude: scale.magnitude / MAGNITUDE_DIVISOR,
        };
        self.too_large.push(if least == Scale::default() { near_itself } else { least });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::campaign::trial::Phase;

    fn reach(ceilings: &[Scale], settings: &Settings) -> OracleReach {
        let spec = "Input\nN\nA_1 ... A_N\nConstraints\n2 <= N <= 9999\n3 <= A_i <= 9999";
        OracleReach::new(&spec.parse().unwrap(), ceilings, settings)
    }

    fn row(size: u64, magnitude: u128) -> Scale {
        Scale { size, inner_size: size, values: size + 1, magnitude }
    }

    /// The demand and the time limit in milliseconds, if the oracle is asked. It takes so many
    /// milliseconds, or with `None` it gives up at once.
    fn asked(reach: &OracleReach, scale: Scale, takes: Option<u64>) -> Option<(Demand, u128)> {
        let (options, mut asked) = (RunOptions::new(Phase::Search, MAX_TIME, &|| false), None);
        let answer = reach.ask(scale, options, |demand, options| {
            asked = Some((demand, options.time_limit.as_millis()));
            let answer = |time| Expected { text: Vec::new(), is_stored: false, time, caught: None };
            Ok(takes.map(Duration::from_millis).map(answer).ok_or((Ruling::GivesUp, "why".into())))
        });
        assert_eq!(answer.unwrap().is_some(), asked.and(takes).is_some());
        asked
    }

    #[test]
    fn the_smaller_the_input_the_more_is_demanded() {
        let reach = reach(&[row(50, 999)], &Settings::default());
        let demand = |scale| asked(&reach, scale, Some(0)).map(|(demand, _)| demand);
        let smallest = Scale { values: 14, ..row(3, 6) };
        for (scale, demanded) in [
            (smallest, Some(Demand::Answer)),
            (Scale { size: 4, ..smallest }, Some(Demand::Trivial)),
            (Scale { inner_size: 4, ..smallest }, Some(Demand::Trivial)),
            (Scale { values: 15, ..smallest }, Some(Demand::Trivial)),
            (Scale { magnitude: 7, ..smallest }, Some(Demand::Trivial)),
            (row(8, 100), Some(Demand::Tiny)),
            (row(50, 999), Some(Demand::Large)),
            (row(51, 1), None),
            (row(2, 1000), None),
        ] {
            assert_eq!(demand(scale), demanded, "{scale:?}");
            assert_eq!(reach.is_cheap(scale), demanded.is_some_and(|it| it != Demand::Large));
        }
    }

    #[test]
    fn the_oracles_time_is_a_share_of_the_search_and_its_start() {
        let settings = Settings { time: Some(Duration::from_secs(30)), ..Settings::default() };
        let reach = reach(&[], &settings);
        let limit = |takes| asked(&reach, row(9, 9), Some(takes)).unwrap().1;
        assert_eq!([limit(200), limit(100), limit(300), limit(0)], [4001, 1201, 1101, 1101]);
        let given = self::reach(&[], &Settings { inputs: vec!["1.in".into()], ..settings });
        assert_eq!(asked(&given, row(9, 9), None), Some((Demand::Large, 30_000)));
    }

    #[test]
    fn runs_that_are_slow_but_finish_get_half_of_the_time() {
        let is_asked_again = |takes, passed| {
            let started = Instant::now() - Duration::from_millis(passed);
            let reach = OracleReach { started, ..reach(&[], &Settings::default()) };
            asked(&reach, row(2, 3), Some(0));
            asked(&reach, row(20, 9), Some(takes));
            assert!(asked(&reach, row(19, 9), Some(0)).is_some());
            asked(&reach, row(21, 9), Some(0)).is_some()
        };
        assert!(is_asked_again(500, 0) && !is_asked_again(501, 0));
        assert!(is_asked_again(30_000, 61_000) && !is_asked_again(30_000, 40_000));
    }

    #[test]
    fn four_crashes_past_all_answers_are_a_limit_and_any_other_is_a_flaw() {
        let reach = reach(&[], &Settings::default());
        asked(&reach, row(9, 9), Some(0));
        for _ in 0..CRASHES_TO_BE_SURE {
            assert!(asked(&reach, row(1000, 9), None).is_some());
        }
        let is_asked = |size| asked(&reach, row(size, 9), None).is_some();
        assert_eq!([100, 99, 31, 30].map(is_asked), [false, true, false, true]);
        assert_eq!((reach.warning(), reach.first_failure()), (None, Some("why".into())));
        assert!(is_asked(9) && reach.warning().unwrap().starts_with("1 input could not"));

        let reach = self::reach(&[], &Settings::default());
        for (size, takes) in [(20, None), (40, None), (30, Some(0)), (25, None)] {
            asked(&reach, row(size, 9), takes);
        }
        assert!(reach.warning().unwrap().starts_with("2 inputs could not"));
    }

    #[test]
    fn only_the_measure_that_has_grown_is_cut_off() {
        let scale =
            |(size, inner_size, values, magnitude)| Scale { size, inner_size, values, magnitude };
        for (failed, cutoff) in [
            ((900, 900, 9000, 99), (0, 300, 0, 0)),
            ((900, 99, 9000, 99), (300, 0, 0, 0)),
            ((99, 99, 900, 900), (0, 0, 300, 300)),
            ((3000, 900, 9000, 99), (1000, 300, 0, 0)),
            ((1000, 900, 9000, 99), (901, 300, 0, 0)),
            ((99, 99, 99, 1 << 126), (0, 0, 0, 10 << 63)),
            ((80, 40, 90, 80), (60, 30, 45, 20)),
        ] {
            let mut learnt = Learnt { answered: scale((99, 99, 99, 99)), ..Learnt::default() };
            learnt.give_up(scale(failed), String::new(), true);
            assert_eq!(learnt.too_large, [scale(cutoff)], "{failed:?}");
        }
    }

    #[test]
    fn an_oracle_that_is_slow_on_many_datasets_still_gets_one_of_their_size() {
        let scale =
            |size, inner_size| Scale { size, inner_size, values: size * inner_size, magnitude: 9 };
        let mut learnt = Learnt::default();
        learnt.note_answer(scale(300, 5));
        learnt.rule_out(scale(300, 7));
        let is_asked = |scale| !learnt.too_large[0].is_within(scale);
        assert!(is_asked(scale(8, 8)) && is_asked(scale(300, 5)) && !is_asked(scale(200, 7)));
    }
}
