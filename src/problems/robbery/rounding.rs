//! Detects a program that differs from us only by rounding shares to nearest instead of down.

use super::instance::MAX_FUNDS;
use super::replay::loot_by_dollars;
use super::solver::choose_banks;
use super::{Instance, Raid, optimum};
use crate::text::{Layout, Tokens};

const FLOOR: &str = "the share is rounded down; the sample also allows rounding to nearest";
/// Past this much work, the other rounding is not tried.
const MAX_WORK: usize = 200_000_000;

pub(super) fn readings(file: &[Instance], output: &[u8]) -> Vec<&'static str> {
    let mut output = Tokens::of(output, Layout::Lenient);
    for robbery in file {
        let Ok(printed) = output.integer("the maximum", 0..=u64::MAX) else { break };
        let work = robbery.people.pow(2) * robbery.funds * robbery.banks.len();
        let rounds_to_nearest =
            || [0, 1].into_iter().any(|half| printed == to_nearest(robbery, half));
        if work <= MAX_WORK && printed != optimum(robbery).kept && rounds_to_nearest() {
            return vec![FLOOR];
        }
    }
    Vec::new()
}

/// The optimum if shares are rounded to nearest. An exact half goes up if `half` is 1.
fn to_nearest(robbery: &Instance, half: u64) -> u64 {
    let mut offers = vec![[(0, 0); MAX_FUNDS + 1]; robbery.banks.len()];
    for (bank, offers) in offers.iter_mut().enumerate() {
        for people in 1..=robbery.people {
            let ways = people as u64 + 1;
            let loots = loot_by_dollars(robbery, &Raid { bank, people, dollars: robbery.funds });
            for (offer, loot) in offers.iter_mut().zip(loots) {
                offer.0 = offer.0.max((loot + (ways - 1 + half) / 2) / ways % robbery.modulus);
            }
        }
    }
    choose_banks(&offers, robbery.funds).kept
}
