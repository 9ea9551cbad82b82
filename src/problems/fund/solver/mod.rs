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

use super::instance::{ALL_PORTFOLIOS, MAX_STOCKS};
use super::{Action, Answer, Fund, Instance};
use crate::harness::problem::paths::Paths;
use crate::problems::vectors::Vectors;

/// A move is encoded as its kind plus a stock's index. `HOLD` is the largest, so it wins ties.
const BUY: u8 = 0;
const SELL: u8 = MAX_STOCKS as u8;
const HOLD: u8 = 2 * SELL;
const MOVE_BITS: usize = 5;

/// The optimum and a plan that reaches it, for an instance within the limits.
pub fn solve(instance: &Instance) -> Answer {
    // Vector lanes visit every portfolio of eight stocks, allowed or not, but far more cheaply.
    let lots = most_lots(instance, instance.days() / 2);
    if instance.portfolios(lots) > 50 + ALL_PORTFOLIOS[lots] / 16 {
        rotated::solve(instance, Vectors::best())
    } else {
        listed::solve(instance)
    }
}

/// Every code path of [`solve`] that this processor can run, and then `solve` itself.
pub fn paths() -> Paths<Fund> {
    let mut paths = Paths::new().path("listed", listed::solve);
    for (name, vectors) in Vectors::all() {
        paths = paths
            .path_if(format!("rotated/i32/{name}"), rotated::fits_narrow_lanes, move |instance| {
                rotated::solve_in_narrow_lanes(instance, vectors)
            })
            .path(format!("rotated/i64/{name}"), move |instance| {
                rotated::solve_in_wide_lanes(instance, vectors)
            });
    }
    paths.path("solve", solve)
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
