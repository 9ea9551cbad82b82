//! How the oracle's time differs in a Rust test. Someone waits there, so it is short, but for the
//! inputs that the user counts on.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::reach::demand_at;
use crate::harness::trials::text::ruling::Demand;
use crate::spec::input::{Input, Scale};

const SHORT_TIME: Duration = Duration::from_millis(100);
/// A saved input must be compared, and on a tiny one the oracle may be filling a table.
const PATIENT_TIME: Duration = Duration::from_secs(3);

pub(super) struct TestRules {
    saved: Vec<Scale>,
    /// The user has said what the oracle is for.
    has_conditions: bool,
    has_been_slow_on_tiny: AtomicBool,
    has_given_up_on_tiny: AtomicBool,
}

impl TestRules {
    pub(super) fn new(saved: &[Input], has_conditions: bool) -> Self {
        let saved = saved.iter().map(|input| input.scale).collect();
        let (has_been_slow_on_tiny, has_given_up_on_tiny) = Default::default();
        Self { saved, has_conditions, has_been_slow_on_tiny, has_given_up_on_tiny }
    }

    /// The time for most inputs, unless the user has asked for a long search.
    pub(super) fn usual_time(&self) -> Option<Duration> {
        (!self.has_conditions).then_some(SHORT_TIME)
    }

    pub(super) fn is_saved(&self, scale: Scale) -> bool {
        self.saved.contains(&scale)
    }

    /// The least time for an input. `None` stands for a helper's whole time, so that a hang shows
    /// as one.
    pub(super) fn least_time(&self, scale: Scale, is_tiny: bool) -> Option<Duration> {
        let is_patient =
            self.is_saved(scale) || (is_tiny && !self.has_given_up_on_tiny.load(Relaxed));
        let time = if is_patient { PATIENT_TIME } else { Duration::ZERO };
        (demand_at(scale) != Demand::Trivial).then_some(time)
    }

    /// Whether a slow run on a tiny input is the first. That one stands for the oracle's start,
    /// since each new worker fills its tables again.
    pub(super) fn excuses_slow_run(&self) -> bool {
        !self.has_been_slow_on_tiny.swap(true, Relaxed)
    }

    pub(super) fn note_giving_up(&self, is_tiny: bool) {
        self.has_given_up_on_tiny.fetch_or(is_tiny, Relaxed);
    }

    /// A test that passes shows no extent, so it warns if the oracle reached less than one expects.
    pub(super) fn shortfall(&self, has_skipped: bool) -> Option<String> {
        let inputs = match self.has_given_up_on_tiny.load(Relaxed) {
            _ if self.has_conditions && has_skipped => "some inputs within --where",
            true => "even some tiny inputs",
            false => return None,
        };
        Some(format!(
            "the oracle was slow or gave up on {inputs}, so not all of those were compared"
        ))
    }
}
