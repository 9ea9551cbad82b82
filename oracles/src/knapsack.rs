//! The textbook split of a resource among takers, for the reference algorithms.

use crate::Best;

/// Gives out at most `supply` units for the greatest total gain. `gains[i][units]` is what taker
/// `i` makes of 0 to `supply` units, and the plan is the units that each taker gets.
pub(crate) fn best_split(gains: &[Vec<u64>], supply: usize) -> Best<Vec<usize>> {
    // most[i][left] is the most that the takers from i on make of `left` units.
    let mut most = vec![vec![0; supply + 1]; gains.len() + 1];
    for (i, gain) in gains.iter().enumerate().rev() {
        for left in 0..=supply {
            most[i][left] = totals(gain, &most[i + 1], left).fold(0, u64::max);
        }
    }

    let mut plan = Vec::with_capacity(gains.len());
    let mut left = supply;
    for (i, gain) in gains.iter().enumerate() {
        let units =
            totals(gain, &most[i + 1], left).take_while(|&total| total < most[i][left]).count();
        plan.push(units);
        left -= units;
    }
    let value = most[0][supply];
    Best { value, plan }
}

/// The totals when a taker gets 0, 1, ... of `left` units, and the `others` make the most of the rest.
fn totals(gain: &[u64], others: &[u64], left: usize) -> impl Iterator<Item = u64> {
    gain.iter().zip(others[..=left].iter().rev()).map(|(own, others)| own + others)
}
