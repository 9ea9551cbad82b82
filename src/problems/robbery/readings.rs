//! Tells when a program only rounds the share in another way than we do.

use super::instance::MOST_FUNDS;
use super::replay::loot;
use super::solver::choose_banks;
use super::{Instance, Raid, solve};
use crate::{Layout, Tokens};

const FLOOR: &str = "the share is rounded down; the sample also allows rounding to nearest";
/// Past this much work, the other rounding is not tried, and so cannot be ruled out.
const MOST_WORK: u64 = 200_000_000;

pub(super) fn readings(file: &[Instance], output: &[u8]) -> Vec<&'static str> {
    let mut output = Tokens::of(output, Layout::Lenient);
    for robbery in file {
        let Ok(printed) = output.integer("the maximum", 0..=u64::MAX) else { break };
        let is_too_large = robbery.work() * robbery.people as u64 > MOST_WORK;
        let rounds_to_nearest =
            || [0, 1].into_iter().any(|half| printed == to_nearest(robbery, half));
        if printed != solve(robbery).kept && (is_too_large || rounds_to_nearest()) {
            return vec![FLOOR];
        }
    }
    Vec::new()
}

/// The optimum if shares are rounded to nearest. An exact half goes up if `half` is 1.
fn to_nearest(robbery: &Instance, half: u64) -> u64 {
    let offer = |bank, dollars| {
        let share = |people: usize| {
            let ways = people as u64 + 1;
            (loot(robbery, &Raid { bank, people, dollars }) + (ways - 1 + half) / 2) / ways
                % robbery.modulus
        };
        ((1..=robbery.people).filter(|_| dollars <= robbery.funds).map(share).max().unwrap_or(0), 0)
    };
    let offers = (0..robbery.banks.len()).map(|bank| {
        std::array::from_fn::<_, { MOST_FUNDS + 1 }, _>(|dollars| offer(bank, dollars))
    });
    choose_banks(&offers.collect::<Vec<_>>(), robbery.funds).kept
}
