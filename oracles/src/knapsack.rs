//! The textbook split of a resource among takers, for the reference algorithms.

use crate::Best;

/// Gives out at most `supply` units for the greatest total gain. `gains[i][units]` is what taker
/// `i` makes of 0 to `supply` units, and the plan is the units that each taker gets.
pub(crate) fn best_split(gains: &[Vec<u64>], supply: usize) -> Best<Vec<usize>> {
    // most[i][left] is the most that the takers from i on make of `left` units.
    let mut most = vec![vec![0; supply + 1]; gains.len() + 1];
    let mut given = vec![vec![0; supply + 1]; gains.len()];
    for (i, gain) in gains.iter().enumerate().rev() {
        for left in 0..=supply {
            for units in 0..=left {
                let total = gain[units] + most[i + 1][left - units];
                if total > most[i][left] {
                    most[i][left] = total;
                    given[i][left] = units;
                }
            }
        }
    }

    let mut plan = Vec::with_capacity(gains.len());
    let mut left = supply;
    for units in &given {
        plan.push(units[left]);
        left -= units[left];
    }
    let value = most[0][supply];
    Best { value, plan }
}
