//! The best share for each bank and budget, then a knapsack over the banks.
//!
//! People are used again at every bank, so only the dollars are shared, and a bank matters only
//! through its best share for each number of dollars.
//!
//! The share `floor(X / (p+1)) mod M` is `(X mod M(p+1)) / (p+1)`. Unrolling the recurrence gives
//! `f[p, d]` as the sum of `C(p-1, j) * f[1, d - je]`. Both can be had modulo `M(p+1)`, which
//! differs for each `p`, so each team size gets a vector lane with a modulus of its own.

mod teams;

use std::array::from_fn;

use self::teams::{LANES, Lanes, Teams, low};
use super::instance::MAX_FUNDS;
use super::{Answer, Bank, Instance, Raid, Robbery};
use crate::harness::problem::paths::Paths;
use crate::problems::vectors::{Vectors, on_every_instruction_set};

/// A share carries its team size in this many low bits, so that one `max` also records the team.
const PEOPLE_BITS: u32 = 10;

/// A bank's best share and its team size, for each number of dollars.
pub(super) type BestShares = [(u64, usize); MAX_FUNDS + 1];

/// The optimum and a plan that reaches it, for an instance within the limits.
pub fn solve(instance: &Instance) -> Answer {
    solve_with(instance, Vectors::best())
}

/// Every code path of [`solve`] that this processor can run, and then `solve` itself.
pub fn paths() -> Paths<Robbery> {
    on_every_instruction_set(solve_with).path("solve", solve)
}

fn solve_with(instance: &Instance, vectors: Vectors) -> Answer {
    let mut offers = vec![[(0, 0); MAX_FUNDS + 1]; instance.banks.len()];
    vectors.run(
        #[inline(always)]
        || {
            let teams = Teams::all(instance);
            for (offers, bank) in offers.iter_mut().zip(&instance.banks) {
                best_shares(bank, &teams, &mut offers[1..=instance.funds]);
            }
        },
    );
    choose_banks(&offers, instance.funds)
}

/// Fills in the best share for 1, 2, ... dollars.
#[inline(always)]
fn best_shares(bank: &Bank, all_teams: &[Teams], offers: &mut [(u64, usize)]) {
    let mut best = [[0u32; LANES]; MAX_FUNDS];
    let mut alone: [Lanes; MAX_FUNDS] = [[0; LANES]; MAX_FUNDS];
    let (a, b, c) = (low(bank.a), bank.b, bank.c);
    for teams in all_teams {
        let mut last = [0; LANES];
        for (index, best) in best[..offers.len()].iter_mut().enumerate() {
            let factor = teams.nearly_reduced(from_fn(|lane| a * low(last[lane]) + b));
            last = teams.nearly_reduced(from_fn(|lane| low(factor[lane]) * low(last[lane]) + c));
            alone[index] = teams.finish_reducing(last);

            // The first two binomials are 1 and p-1. The other 18 products are each under
            // 1.003e18, so the whole sum fits in 64 bits and is reduced once.
            let mut loot = [0; LANES];
            for (binomial, alone) in
                teams.binomials.iter().zip(alone[..=index].iter().rev().step_by(bank.e))
            {
                loot = from_fn(|lane| loot[lane] + low(binomial[lane]) * low(alone[lane]));
            }
            let shares = teams.shares(teams.finish_reducing(teams.nearly_reduced(loot)));
            *best = from_fn(|lane| {
                best[lane].max((shares[lane] << PEOPLE_BITS | teams.people[lane]) as u32)
            });
        }
    }
    for (offer, lanes) in offers.iter_mut().zip(best) {
        let best = lanes.into_iter().fold(0, u32::max);
        *offer = ((best >> PEOPLE_BITS).into(), best as usize % (1 << PEOPLE_BITS));
    }
}

pub(super) fn choose_banks(offers: &[BestShares], funds: usize) -> Answer {
    // `best[i][q]` is the most that the first `i` banks give for at most `q` dollars.
    let mut best = vec![[0; MAX_FUNDS + 1]; offers.len() + 1];
    for (bank, offers) in offers.iter().enumerate() {
        for within in 1..=funds {
            let options =
                (0..=within).map(|dollars| best[bank][within - dollars] + offers[dollars].0);
            best[bank + 1][within] = options.fold(0, u64::max);
        }
    }
    let (mut raids, mut left) = (Vec::new(), funds);
    for (bank, offers) in offers.iter().enumerate().rev() {
        let fits = |&dollars: &usize| {
            best[bank][left - dollars] + offers[dollars].0 == best[bank + 1][left]
        };
        if let Some(dollars @ 1..) = (0..=left).find(fits) {
            raids.push(Raid { bank, people: offers[dollars].1, dollars });
            left -= dollars;
        }
    }
    raids.reverse();
    Answer { kept: best[offers.len()][funds], raids }
}
