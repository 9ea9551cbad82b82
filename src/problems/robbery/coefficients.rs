//! Chooses a bank's coefficients so that one chosen entry of its table has a chosen share.
//!
//! The best of thousands of shares is nearly `M - 1` whatever one entry is, so an error in a rare
//! entry stays hidden unless that entry is made the best.
//!
//! Write `f[1, d] = C * g[d]`. Then `g[d] = AC * g[d-1]^2 + B * g[d-1] + 1`, so for a fixed
//! product `AC` every entry is a multiple of `C`. Modulo `M(p+1)` we pick `AC` and `B`, solve for
//! `C`, and get `A` from the product.

use arbitrary::Unstructured;

use super::instance::MAX_COEFFICIENT;
use super::{Bank, Instance, Raid};
use crate::choice::draw::Draw;

const TRIES: usize = 16;
const CANDIDATES: usize = 64;

/// The entry `f[people, dollars]` that should give `share`.
pub(super) struct PlantedShare {
    pub people: usize,
    pub dollars: usize,
    pub share: u64,
    pub shape: Remainders,
}

/// What the remainders of `f[1, d]` look like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Remainders {
    Random,
    /// Every other one is 0, which a table may take for "not filled in".
    Alternating,
    /// All are equal and nearly the modulus, so that a sum of products is as large as can be.
    Largest,
    /// All are equal, and the loot leaves exactly this remainder when it is split.
    Leaving(u64),
}

/// Sets the bank's coefficients to hit the target, or leaves them if no try succeeds.
pub(super) fn plant_share(
    choices: &mut Unstructured<'_>,
    bank: &mut Bank,
    target: &PlantedShare,
    share_modulus: u64,
) {
    let ways = target.people as u64 + 1;
    let modulus = share_modulus * ways;
    let binomials = binomials(target.people - 1, target.dollars.div_ceil(bank.e), modulus);
    for _ in 0..TRIES {
        let product = choices.range(1..=modulus);
        let b = match target.shape {
            Remainders::Random => choices.range(1..=modulus),
            Remainders::Alternating => (2 * modulus - product - 1) % modulus,
            Remainders::Largest | Remainders::Leaving(_) => modulus - product,
        };
        let step = |&g: &u64| Some(((product * g + b) % modulus * g + 1) % modulus);
        let g: Vec<_> = std::iter::successors(Some(1), step).take(target.dollars).collect();
        let terms = g.iter().rev().step_by(bank.e).zip(&binomials);
        let entry = terms.fold(0, |sum, (g, binomial)| (sum + g * binomial) % modulus);

        // Each of these values of C gives the entry the wanted share.
        let (common, inverse) = bezout(entry, modulus);
        let (least_loot, period) = (target.share * ways, modulus / common);
        let loots = match target.shape {
            Remainders::Leaving(remainder) => least_loot + remainder..least_loot + remainder + 1,
            Remainders::Largest => least_loot..least_loot + ways,
            Remainders::Random | Remainders::Alternating => {
                least_loot + choices.range(0..=ways - 1)..least_loot + ways
            }
        };
        let loots = (loots.start.next_multiple_of(common)..loots.end).step_by(common as usize);
        let solutions = loots.map(|loot| loot / common * inverse % period + (modulus - period));
        let mut solutions = solutions.filter(|&c| c <= MAX_COEFFICIENT).take(CANDIDATES);
        let coefficients = match target.shape {
            Remainders::Random | Remainders::Alternating => {
                solutions.find_map(|c| match bezout(c, modulus) {
                    (1, inverse) => Some([product * inverse % modulus, b, c]),
                    _ => None,
                })
            }
            // With AC + B = 0, f[1, d] stays C, and nothing needs an inverse.
            Remainders::Largest | Remainders::Leaving(_) => {
                solutions.max().map(|c| [product, modulus - product * c % modulus, c])
            }
        };
        if let Some([a, b, c]) =
            coefficients.filter(|all| all.iter().all(|one| (1..=MAX_COEFFICIENT).contains(one)))
        {
            *bank = Bank { a, b, c, ..*bank };
            return;
        }
    }
}

/// `f[1, d]` modulo `M(p+1)`, from one dollar up to the raid's.
pub(super) fn first_row(robbery: &Instance, raid: &Raid) -> Vec<u64> {
    let Bank { a, b, c, .. } = robbery.banks[raid.bank];
    let modulus = robbery.modulus * (raid.people as u64 + 1);
    let step = |&f: &u64| Some(((a * f + b) % modulus * f + c) % modulus);
    std::iter::successors(step(&0), step).take(raid.dollars).collect()
}

/// The sum of `C(p-1, j) * f[1, d - je]` with both factors reduced, but not the products.
pub(super) fn unreduced_sum(robbery: &Instance, raid: &Raid) -> u64 {
    let (e, alone) = (robbery.banks[raid.bank].e, first_row(robbery, raid));
    let modulus = robbery.modulus * (raid.people as u64 + 1);
    let binomials = binomials(raid.people - 1, raid.dollars.div_ceil(e), modulus);
    alone.iter().rev().step_by(e).zip(binomials).map(|(f, binomial)| f * binomial).sum()
}

/// The first `count` entries of a row of Pascal's triangle.
fn binomials(row: usize, count: usize, modulus: u64) -> Vec<u64> {
    let mut entries = vec![0u64; count];
    entries[0] = 1;
    for _ in 0..row {
        for j in (1..count).rev() {
            let sum = entries[j] + entries[j - 1];
            entries[j] = sum.checked_sub(modulus).unwrap_or(sum);
        }
    }
    entries
}

/// The greatest common divisor, and a factor that turns `value` into it under the modulus.
pub(super) fn bezout(value: u64, modulus: u64) -> (u64, u64) {
    let (mut first, mut second) = ((modulus as i64, 0), (value as i64, 1));
    while second.0 != 0 {
        let times = first.0 / second.0;
        (first, second) = (second, (first.0 - times * second.0, first.1 - times * second.1));
    }
    (first.0 as u64, i64::rem_euclid(first.1, modulus as i64) as u64)
}

#[cfg(test)]
mod tests {
    use super::super::replay::share;
    use super::*;

    #[test]
    fn the_planted_entry_has_the_chosen_share() {
        let bytes: Vec<_> =
            (0..4000u32).map(|index| (index.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
        let targets = [
            (1000, 20, 1, Remainders::Random),
            (997, 20, 1, Remainders::Largest),
            (36, 7, 3, Remainders::Alternating),
            (48, 1, 1, Remainders::Leaving(0)),
        ];
        for (people, dollars, e, shape) in targets {
            let mut bank = Bank { e, a: 1, b: 1, c: 1 };
            let target = PlantedShare { people, dollars, share: 999_982, shape };
            plant_share(&mut Unstructured::new(&bytes), &mut bank, &target, 999_983);
            let robbery = Instance { people, funds: dollars, modulus: 999_983, banks: vec![bank] };
            assert_eq!(
                share(&robbery, &Raid { bank: 0, people, dollars }),
                target.share,
                "{robbery:?}"
            );
        }
    }
}
