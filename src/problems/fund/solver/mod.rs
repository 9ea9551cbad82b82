//! Dynamic programming over days and portfolios.
//!
//! Of two plans that hold the same lots after the same day, the one with more cash can do all
//! that the other can. So only the most cash for each portfolio matters. After `d` of `m` days a
//! useful portfolio has at most `d` lots, which were bought, and at most `m - d`, which can still
//! be sold.

mod lanes;
mod listed;
mod orbits;
mod rotated;

use super::instance::MOST_STOCKS;
use super::{Action, Answer, Instance};
use crate::problems::vectors::Vectors;

/// A move is its kind plus a stock. Holding is the largest.
const BUY: u8 = 0;
const SELL: u8 = MOST_STOCKS as u8;
const HOLD: u8 = 2 * SELL;
const MOVE_BITS: usize = 5;

/// The optimum and a plan that reaches it, for an instance within the limits.
pub fn solve(instance: &Instance) -> Answer {
    // Vector lanes visit every portfolio of eight stocks, allowed or not, but far more cheaply.
    let lots = most_lots(instance, instance.days() / 2);
    if instance.portfolios(lots) > 50 + orbits::ALL_PORTFOLIOS[lots] / 16 {
        rotated::solve(instance, Vectors::best())
    } else {
        listed::solve(instance)
    }
}

/// The most lots worth holding after this many days.
fn most_lots(instance: &Instance, days_done: usize) -> usize {
    instance.max_lots.min(days_done).min(instance.days() - days_done)
}

fn action(move_made: u8) -> Action {
    match move_made {
        BUY..SELL => Action::Buy((move_made - BUY).into()),
        SELL..HOLD => Action::Sell((move_made - SELL).into()),
        HOLD.. => Action::Hold,
    }
}

#[cfg(test)]
mod tests {
    use super::super::Fund;
    use crate::problems::vectors::{Vectors, assert_path_is_right};

    #[test]
    fn listed_portfolios_agree_with_the_oracles_at_every_size() {
        assert_path_is_right::<Fund>(|instance, _| super::listed::solve(instance));
    }

    #[test]
    fn rotated_portfolios_agree_with_the_oracles_at_every_size() {
        assert_path_is_right::<Fund>(super::rotated::solve);
    }

    /// Every day gains or loses a whole lot, at prices on either side of the narrow lanes' reach.
    #[test]
    fn rotated_portfolios_do_not_overflow_where_lanes_widen() {
        for (lots, shares) in [1, 2, 8]
            .into_iter()
            .flat_map(|lots| (1_500..22_000).step_by(250).map(move |shares| (lots, shares)))
        {
            let prices = [" 0.01".repeat(lots), " 999.99".repeat(lots)].concat().repeat(2);
            let (days, dear) = (4 * lots, " 999.99".repeat(4 * lots));
            let input =
                format!("100000000 {days} 2 {lots} A {shares} {lots}{prices} B {shares} 1{dear}");
            let fund = &crate::harness::problem::file::parse::<Fund>(input).unwrap()[0];
            let best = 10_000_000_000 + 2 * lots as u64 * shares * 99_998;
            assert_eq!(super::rotated::solve(fund, Vectors::best()).cash.0, best);
        }
    }

    #[test]
    fn wide_lanes_agree_with_the_oracles_where_narrow_ones_would_do() {
        assert_path_is_right::<Fund>(super::rotated::solve_in_wide_lanes);
    }
}
