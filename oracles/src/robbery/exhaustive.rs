//! Every set of raids, with the loot in full as big integers.

use num_bigint::BigUint;

use super::{Bank, Raid, Robbery};
use crate::budget::Budget;
use crate::{Best, TooLarge};

/// Finds the optimum by leaving each bank alone or sending it any people and dollars, in every
/// combination.
///
/// # Errors
///
/// [`TooLarge`] if that takes more than `budget` steps, which is known before any big integer is
/// made.
pub fn exhaustive(robbery: &Robbery, budget: u64) -> Result<Best<Vec<Raid>>, TooLarge> {
    let mut budget = Budget(budget);
    budget.spend(search_steps(robbery))?;
    for bank in &robbery.banks {
        budget.spend(table_steps(robbery, bank))?;
    }

    let banks = robbery.banks.iter();
    let mut search = Search {
        robbery,
        kept: banks.map(|bank| kept_table(robbery, bank)).collect(),
        plan: Vec::with_capacity(robbery.banks.len()),
        best: Best { value: 0, plan: Vec::with_capacity(robbery.banks.len()) },
    };
    search.try_bank(0, robbery.funds, 0);
    Ok(search.best)
}

/// What the consultant keeps from one bank, as `kept[p][d]`.
fn kept_table(robbery: &Robbery, bank: &Bank) -> Vec<Vec<u64>> {
    let mut kept = vec![vec![0; robbery.funds + 1]; robbery.people + 1];
    // One row of f at a time, since a single entry can take megabytes.
    let mut previous = Vec::new();
    for (p, kept) in kept.iter_mut().enumerate().skip(1) {
        let mut f = vec![BigUint::ZERO; robbery.funds + 1];
        for d in 1..=robbery.funds {
            f[d] = if p == 1 {
                bank.a * f[d - 1].pow(2) + bank.b * &f[d - 1] + bank.c
            } else {
                // Column 0 is zero, and stands for every d - e <= 0.
                &previous[d.saturating_sub(bank.e)] + &previous[d]
            };
            let share = &f[d] / (p + 1) % robbery.modulus;
            kept[d] = u64::try_from(share).expect("it is below the modulus");
        }
        previous = f;
    }
    kept
}

struct Search<'a> {
    robbery: &'a Robbery,
    /// Indexed by bank, people and dollars.
    kept: Vec<Vec<Vec<u64>>>,
    plan: Vec<Raid>,
    best: Best<Vec<Raid>>,
}

impl Search<'_> {
    fn try_bank(&mut self, bank: usize, funds_left: usize, total: u64) {
        if bank == self.robbery.banks.len() {
            if total > self.best.value {
                self.best.value = total;
                self.best.plan.clone_from(&self.plan);
            }
            return;
        }

        self.try_bank(bank + 1, funds_left, total);

        for dollars in 1..=funds_left {
            for people in 1..=self.robbery.people {
                let kept = self.kept[bank][people][dollars];
                self.plan.push(Raid { bank, people, dollars });
                self.try_bank(bank + 1, funds_left - dollars, total + kept);
                self.plan.pop();
            }
        }
    }
}

/// The size of the search tree, at a step a node.
fn search_steps(robbery: &Robbery) -> u64 {
    // nodes[left] is the size of the tree for the later banks with `left` dollars to spend.
    let mut nodes = vec![1u64; robbery.funds + 1];
    for _ in &robbery.banks {
        let mut after_a_raid = 0u64;
        for size in &mut nodes {
            let left_alone = *size;
            *size = left_alone.saturating_add(after_a_raid).saturating_add(1);
            let with_any_team = left_alone.saturating_mul(robbery.people as u64);
            after_a_raid = after_a_raid.saturating_add(with_any_team);
        }
    }
    nodes[robbery.funds]
}

/// An estimate of the work in [`kept_table`], from the lengths of its numbers.
fn table_steps(robbery: &Robbery, bank: &Bank) -> u64 {
    const STEPS_PER_ENTRY: u64 = 16;
    const STEPS_PER_WORD: u64 = 2;

    // From d = 2 on, f[1, d] exceeds b and c, so (a + 2) * f[1, d] at most squares with each d.
    let [a, b, c] = [bank.a, bank.b, bank.c].map(u128::from);
    let bits_at_two = u64::from(((a + 2) * (a * c * c + b * c + c)).ilog2()) + 1;

    (1..=robbery.funds)
        .map(|d| {
            let words = (bits_at_two << d.saturating_sub(2)).div_ceil(64);
            // Long numbers are multiplied in about words^1.5.
            let squaring = words * words.isqrt() / 2;
            squaring + robbery.people as u64 * (STEPS_PER_ENTRY + STEPS_PER_WORD * words)
        })
        .sum()
}
