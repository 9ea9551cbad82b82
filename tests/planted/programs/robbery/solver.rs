//! The textbook solution: `f[p, d]` is the sum of `C(p - 1, j) * f[1, d - j * e]`, and the share
//! depends only on its residue mod `M * (p + 1)`.

use super::Mistake::{self, *};
use super::binomials::Row;
use super::{Bank, ByDollars, Dataset};

/// Raises each bank's `shares` to the most that any team keeps for each number of dollars.
/// `first_modulus` is the `M` of the file's first dataset.
pub fn raise_shares(
    data: &Dataset,
    shares: &mut [ByDollars],
    first_modulus: i64,
    mistake: Mistake,
) {
    let mut pascal = Row::first(data.dollars);
    if mistake == BinomialRowOneLate {
        pascal.advance();
    }
    let mut finished = vec![false; shares.len()];
    let everyone = data.people as i64;
    for people in 1..=everyone {
        let modulus = match mistake {
            ReducedBeforeDividing => data.modulus,
            OneModulusForAllTeams => data.modulus * (everyone + 1),
            DividedByRobbersOnly => data.modulus * people,
            _ => data.modulus * (people + 1),
        };
        let binomial_modulus = match mistake {
            BinomialsReduced => data.modulus,
            BinomialsReused => first_modulus * (people + 1),
            _ => modulus,
        };
        let binomials = pascal.reduced(binomial_modulus, mistake);
        pascal.advance();
        if mistake == LoneRobberSkipped && people == 1
            || mistake == WholeTeamAlways && people < everyone
        {
            continue;
        }
        for ((bank, best), finished) in data.banks.iter().zip(&mut *shares).zip(&mut finished) {
            if *finished {
                continue;
            }
            let alone = loot_alone(bank, data.dollars, modulus, mistake);
            for (dollars, best) in best.iter_mut().enumerate().take(data.dollars + 1).skip(1) {
                let loot =
                    loot_of_team(&alone[..=dollars], &binomials, bank.step, modulus, mistake);
                let share = split(loot, people, mistake) % data.modulus;
                *best = (*best).max(if mistake == ShareIn16Bits { share & 0xffff } else { share });
                *finished |= mistake == StopsAtPerfectShare && share == data.modulus - 1;
            }
        }
    }
}

/// `f[1, d]` mod `modulus`, for `d` up to `dollars`.
fn loot_alone(bank: &Bank, dollars: usize, modulus: i64, mistake: Mistake) -> ByDollars {
    let [a, b, c] = bank.coefficients;
    let times = |x: i64, y: i64| match mistake {
        ProductsIn32Bits => i64::from((x * y) as i32) % modulus,
        ProductsInDouble => (x as f64 * y as f64) as i64 % modulus,
        _ => x * y % modulus,
    };
    let mut loot = ByDollars::default();
    if mistake == LootStartsAtC {
        loot[0] = c % modulus;
    }
    let mut unreduced = 0_u128;
    for d in 1..=dollars {
        let f = loot[d - 1];
        loot[d] = match mistake {
            ZeroResidueEndsTable if d > 1 && f == 0 => break,
            LootIn64Bits | LootIn128Bits => {
                let factor = unreduced.wrapping_mul(a as u128).wrapping_add(b as u128);
                unreduced = factor.wrapping_mul(unreduced).wrapping_add(c as u128);
                if mistake == LootIn64Bits {
                    unreduced &= u128::from(u64::MAX);
                }
                (unreduced % modulus as u128) as i64
            }
            CubeIn64Bits => (a * f).wrapping_mul(f).wrapping_add(b * f + c) % modulus,
            TermsAddedIn32Bits => {
                i64::from((times(times(a, f), f) + times(b, f) + c) as i32) % modulus
            }
            _ => (times(times(a, f) + b, f) + c) % modulus,
        };
    }
    loot
}

/// `f[p, d]` mod `modulus`, from `f[1, 0..=d]` and row `p - 1` of Pascal's triangle.
fn loot_of_team(
    alone: &[i64],
    binomials: &ByDollars,
    step: usize,
    modulus: i64,
    mistake: Mistake,
) -> i64 {
    let lowest = if mistake == LastTermLost && alone.len() > 2 { 2 } else { 1 };
    let terms = alone[lowest..].iter().rev().step_by(step).zip(binomials);
    let sum: i128 = terms.map(|(loot, binomial)| i128::from(loot * binomial)).sum();
    match i64::try_from(sum) {
        Ok(sum) => sum % modulus,
        Err(_) if mistake == SumReducedOnce => sum as i64 % modulus,
        Err(_) => (sum % i128::from(modulus)) as i64,
    }
}

/// The consultant's part of the loot.
fn split(loot: i64, people: i64, mistake: Mistake) -> i64 {
    let parts = people + 1;
    match mistake {
        DividedByRobbersOnly => loot / people,
        ShareRoundedUp => (loot + people) / parts,
        ShareRoundedToNearest => (loot + parts / 2) / parts,
        ShareByReciprocal => (loot as f64 * (1.0 / parts as f64)) as i64,
        _ => loot / parts,
    }
}
