//! Numbers at which arithmetic has its special cases.

use super::dice::Dice;
use crate::choice::draw::Draw;

/// Primes are found by trial division, so only in short rows and up to here.
const LARGEST_PRIME: i128 = 2_000_000_000;
const SHORT_ROW: usize = 16;

/// A square, a cube, a prime and so on, of at most about `most`, for a row of this many turns.
pub(super) fn notable(most: i128, turns: usize, dice: &mut Dice<'_, '_>) -> i128 {
    let most = most.max(1);
    let size = if dice.chance(1, 3) { most } else { dice.magnitude(1..=most) };
    let last_of = |next: &mut dyn FnMut(i128) -> i128| {
        let series = std::iter::successors(Some(1), |&term| Some(next(term)));
        series.take_while(|&term| term <= size).last().unwrap_or(1)
    };
    let root = size.isqrt();
    match dice.range(0..=if turns <= SHORT_ROW { 11 } else { 8 }) {
        0 | 1 => root * root,
        2 | 3 => cube_root(size).pow(3),
        4 => root * (root + 1) / 2,
        5 => {
            let base = dice.range(3..=7);
            last_of(&mut |term| term * base)
        }
        6 => last_of(&mut |term| term * 10 + 1) * dice.range(1..=9),
        7 => {
            let mut factors = 2..;
            last_of(&mut |term| term.saturating_mul(factors.next().unwrap_or(2)))
        }
        8 => {
            let mut before = 1;
            last_of(&mut |term| term + std::mem::replace(&mut before, term))
        }
        9 => prime_up_to(size),
        10 => prime_up_to(root).pow(2),
        _ => prime_up_to(root) * prime_up_to(prime_up_to(root) - 1),
    }
}

fn cube_root(size: i128) -> i128 {
    let bits = (0..=size.ilog2() / 3).rev();
    bits.fold(0, |root: i128, bit| {
        let more = root | 1 << bit;
        if more.saturating_pow(3) <= size { more } else { root }
    })
}

fn prime_up_to(most: i128) -> i128 {
    let is_prime = |&number: &u32| (2..=number.isqrt()).all(|factor| number % factor > 0);
    (2..=most.clamp(2, LARGEST_PRIME) as u32).rev().find(is_prime).map_or(2, i128::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_of_each_kind_is_drawn() {
        let mut dice = Dice::seeded(1);
        let drawn = Vec::from_iter((0..2_000).map(|_| notable(999_999, 1, &mut dice)));
        for number in [
            998_001, 970_299, 499_500, 531_441, 777_777, 362_880, 832_040, 999_983, 994_009,
            988_027,
        ] {
            assert!(drawn.contains(&number), "{number}");
        }
    }
}
