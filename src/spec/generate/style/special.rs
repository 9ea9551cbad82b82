//! Numbers that are special cases in arithmetic: squares, cubes, factorials, primes and so on.

use num_integer::Roots;

use crate::choice::draw::Draw;
use crate::spec::generate::choices::Choices;
use crate::spec::model::exact::is_prime;

/// Primes are slow to find, so they come only in short rows and up to here.
const LARGEST_PRIME: i128 = 2_000_000_000;
const SHORT_ROW: usize = 16;

/// A special number of at most about `most`, for a row of `turns` values.
pub(super) fn special(most: i128, turns: usize, choices: &mut Choices<'_, '_>) -> i128 {
    let most = most.max(1);
    let size = if choices.chance(1, 3) { most } else { choices.magnitude(1..=most) };
    let last_term = |next: &mut dyn FnMut(i128) -> i128| {
        let series = std::iter::successors(Some(1), |&term| Some(next(term)));
        series.take_while(|&term| term <= size).last().unwrap_or(1)
    };
    let root = size.isqrt();
    match choices.range(0..=if turns <= SHORT_ROW { 11 } else { 8 }) {
        0 | 1 => root * root,
        2 | 3 => size.cbrt().pow(3),
        4 => root * (root + 1) / 2,
        5 => {
            let base = choices.range(3..=7);
            last_term(&mut |term| term * base)
        }
        6 => last_term(&mut |term| term * 10 + 1) * choices.range(1..=9),
        7 => {
            let mut factors = 2..;
            last_term(&mut |term| term.saturating_mul(factors.next().unwrap_or(2)))
        }
        8 => {
            let mut before = 1;
            last_term(&mut |term| term + std::mem::replace(&mut before, term))
        }
        9 => prime_up_to(size),
        10 => prime_up_to(root).pow(2),
        _ => prime_up_to(root) * prime_up_to(prime_up_to(root) - 1),
    }
}

fn prime_up_to(most: i128) -> i128 {
    (2..=most.min(LARGEST_PRIME)).rev().find(|&it| is_prime(it) == Some(true)).unwrap_or(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_of_each_kind_is_drawn() {
        let mut choices = Choices::seeded(1);
        let drawn = Vec::from_iter((0..2_000).map(|_| special(999_999, 1, &mut choices)));
        for number in [
            998_001, 970_299, 499_500, 531_441, 777_777, 362_880, 832_040, 999_983, 994_009,
            988_027,
        ] {
            assert!(drawn.contains(&number), "{number}");
        }
    }
}
