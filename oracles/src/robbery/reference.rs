//! The literal recurrence under a modulus, then a knapsack over dollars.
//!
//! `floor(f / (p + 1)) mod M` depends only on `f mod M * (p + 1)`, so the recurrence can run under
//! any multiple of that modulus. It only adds and multiplies, so the modulus need not be prime.

use std::ops::RangeInclusive;

use super::{Bank, Raid, Robbery};
use crate::{Best, knapsack};

/// Team sizes that share one run of the recurrence. A run for each size would be too slow.
struct Batch {
    teams: RangeInclusive<usize>,
    /// A multiple of `M * (p + 1)` for every `p` in `teams`.
    modulus: u64,
}

/// Finds the optimum from the best team for each bank and sum of dollars. People can be used
/// again, so the banks compete only for dollars.
pub fn reference(robbery: &Robbery) -> Best<Vec<Raid>> {
    let batches = batches(robbery);
    let (kept, teams): (Vec<_>, Vec<_>) =
        robbery.banks.iter().map(|bank| best_teams(robbery, bank, &batches)).unzip();

    let Best { value, plan } = knapsack::best_split(&kept, robbery.funds);
    let raids = plan.into_iter().enumerate().map(|(bank, dollars)| Raid {
        bank,
        people: teams[bank][dollars],
        dollars,
    });
    let plan = raids.filter(|raid| raid.dollars > 0).collect();
    Best { value, plan }
}

/// Groups the team sizes, as many at a time as leave room in a `u64` to add two residues.
fn batches(robbery: &Robbery) -> Vec<Batch> {
    let mut batches: Vec<Batch> = Vec::new();
    for p in 1..=robbery.people {
        let needed = robbery.modulus * (p as u64 + 1);
        if let Some(batch) = batches.last_mut()
            && let Some(modulus) = checked_lcm(batch.modulus, needed)
            && modulus <= u64::MAX / 2
        {
            batch.teams = *batch.teams.start()..=p;
            batch.modulus = modulus;
        } else {
            batches.push(Batch { teams: p..=p, modulus: needed });
        }
    }
    batches
}

fn checked_lcm(a: u64, b: u64) -> Option<u64> {
    let (mut gcd, mut rest) = (a, b);
    while rest > 0 {
        (gcd, rest) = (rest, gcd % rest);
    }
    (a / gcd).checked_mul(b)
}

/// For each sum of dollars, the most that can be kept from this bank and the team that does it.
fn best_teams(robbery: &Robbery, bank: &Bank, batches: &[Batch]) -> (Vec<u64>, Vec<usize>) {
    let mut most = vec![0; robbery.funds + 1];
    let mut team = vec![1; robbery.funds + 1];
    for Batch { teams, modulus } in batches {
        let mut f = first_row(bank, robbery.funds, *modulus);
        for p in 1..=*teams.end() {
            if teams.contains(&p) {
                for d in 1..=robbery.funds {
                    let kept = f[d] / (p as u64 + 1) % robbery.modulus;
                    if kept > most[d] {
                        most[d] = kept;
                        team[d] = p;
                    }
                }
            }
            add_a_person(&mut f, bank.e, *modulus);
        }
    }
    (most, team)
}

/// `f[1, d]` for `d` from 0 to `funds`.
fn first_row(bank: &Bank, funds: usize, modulus: u64) -> Vec<u64> {
    let [a, b, c, modulus] = [bank.a, bank.b, bank.c, modulus].map(u128::from);
    let mut f = vec![0; funds + 1];
    for d in 1..=funds {
        let x = u128::from(f[d - 1]);
        f[d] = ((a * (x * x % modulus) + b * x + c) % modulus) as u64;
    }
    f
}

/// Turns row `p` of `f` into row `p + 1`, from the right so that `f[d - e]` is still of row `p`.
fn add_a_person(f: &mut [u64], e: usize, modulus: u64) {
    for d in (e..f.len()).rev() {
        let sum = f[d - e] + f[d];
        f[d] = if sum >= modulus { sum - modulus } else { sum };
    }
}
