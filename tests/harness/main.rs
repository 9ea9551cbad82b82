//! The library through its public interface.

mod auditing;
mod canary;
mod checking;
mod default_shrinker;
mod findings;
mod formats;
mod fuzz_cases;
mod paths;
mod properties;
mod raw_checks;
mod reach;
mod reading;
mod replays;
mod rungs;
mod seams;
mod stored;
mod sweep;

use gainsay::Problem;
use gainsay::problems::fund;

/// The one dataset of an input.
fn dataset<P: Problem>(input: &str) -> P::Instance {
    let mut file = gainsay::parse::<P>(input).unwrap();
    assert_eq!(file.len(), 1);
    file.remove(0)
}

/// The judge's output for a whole input, by the built-in solver.
fn solved<P: Problem>(input: &str) -> String {
    let mut output = String::new();
    for (number, instance) in (1..).zip(gainsay::parse::<P>(input).unwrap()) {
        P::write_answer(&instance, &P::expected(&instance).unwrap(), number, &mut output);
    }
    output
}

/// A legal plan that never trades.
fn idle(fund: &fund::Instance) -> fund::Answer {
    fund::Answer { cash: fund.cash.cents(), plan: vec![fund::Action::Hold; fund.days()] }
}
