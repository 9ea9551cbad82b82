//! Ways to split the dollars without a knapsack. Each returns the total kept.

use super::ByDollars;

/// The most that one bank gives for at most `dollars`.
pub fn biggest(bank: &ByDollars, dollars: usize) -> i64 {
    bank[..=dollars].iter().copied().fold(0, i64::max)
}

pub fn one_bank(shares: &[ByDollars], dollars: usize) -> i64 {
    shares.iter().map(|bank| biggest(bank, dollars)).fold(0, i64::max)
}

pub fn biggest_share(shares: &[ByDollars], dollars: usize) -> i64 {
    rob_in_turn(shares, dollars, |share, _| share)
}

pub fn best_rate(shares: &[ByDollars], dollars: usize) -> i64 {
    rob_in_turn(shares, dollars, |share, spent| share / spent)
}

/// Keeps making the affordable robbery with the highest `appeal`, the cheapest among equals.
fn rob_in_turn(shares: &[ByDollars], mut left: usize, appeal: fn(f64, f64) -> f64) -> i64 {
    let (mut banks, mut total) = (shares.to_vec(), 0);
    loop {
        let score =
            |&(bank, spent): &(usize, usize)| appeal(banks[bank][spent] as f64, spent as f64);
        let robberies =
            (1..=left).flat_map(|spent| (0..banks.len()).map(move |bank| (bank, spent)));
        let Some((bank, spent)) = robberies.min_by(|a, b| score(b).total_cmp(&score(a))) else {
            return total;
        };
        total += banks.remove(bank)[spent];
        left -= spent;
    }
}
