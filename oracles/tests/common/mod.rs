//! What the tests of all three problems share.

use std::fmt::Debug;

use gainsay_oracles::{Best, TooLarge};

/// Enough for each published sample.
const BUDGET: u64 = 500_000_000;

/// A seeded linear congruential generator, with Knuth's MMIX constants.
pub struct Random(pub u64);

impl Random {
    /// A number from `low` to `high`, both included.
    pub fn between(&mut self, low: u64, high: u64) -> u64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (self.0 >> 24) % (high - low + 1)
    }

    /// A count from 1 to `most`.
    pub fn count(&mut self, most: usize) -> usize {
        self.between(1, most as u64) as usize
    }

    /// One of `choices`.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.count(choices.len()) - 1]
    }
}

type Searched<Step> = Result<Best<Vec<Step>>, TooLarge>;

/// A problem's two algorithms, and a replay that panics on an illegal plan.
pub struct Oracles<Instance, Step> {
    pub exhaustive: fn(&Instance, u64) -> Searched<Step>,
    pub reference: fn(&Instance) -> Best<Vec<Step>>,
    pub replay: fn(&Instance, &[Step]) -> u64,
}

impl<Instance: Debug, Step> Oracles<Instance, Step> {
    /// The reference's optimum, once its plan is seen to reach it.
    pub fn reference_value(&self, instance: &Instance) -> u64 {
        self.replayed(instance, (self.reference)(instance))
    }

    /// The optimum, once both algorithms are seen to agree on it and both plans to reach it.
    pub fn agreed_value(&self, instance: &Instance) -> u64 {
        let best = (self.exhaustive)(instance, BUDGET).expect("the instance is small");
        let value = self.replayed(instance, best);
        assert_eq!(self.reference_value(instance), value, "{instance:?}");
        value
    }

    fn replayed(&self, instance: &Instance, best: Best<Vec<Step>>) -> u64 {
        assert_eq!((self.replay)(instance, &best.plan), best.value, "{instance:?}");
        best.value
    }
}
