//! Generates team sizes, moduli and coefficients that put a sum or product at a seam, such as 2^63.

use arbitrary::Unstructured;

use super::coefficients::bezout;
use super::instance::{MAX_COEFFICIENT, MAX_MODULUS};
use super::{Bank, Instance};
use crate::choice::draw::Draw;

/// A smaller team, whose largest binomial is at a seam.
pub(super) fn people(choices: &mut Unstructured<'_>, robbery: &Instance) -> Option<usize> {
    let largest = |people: usize| binomials(people - 1).take(robbery.funds).max().unwrap_or(1);
    choices.seam(1..=robbery.people, largest)
}

/// The largest team up to this size whose even split comes out one short if the loot is multiplied
/// by a floating-point reciprocal. Or this size, if there is none.
pub(super) fn inexact_split(people: usize) -> usize {
    let falls_short = |people: &usize| (*people + 1) as f64 * ((*people + 1) as f64).recip() < 1.0;
    (1..=people).rev().find(falls_short).unwrap_or(people)
}

/// A value of `M` that puts a number at a seam when the whole team is sent.
pub(super) fn modulus(choices: &mut Unstructured<'_>, robbery: &Instance) -> Option<u64> {
    let ways = robbery.people as u128 + 1;
    let (raids, terms) =
        (robbery.funds.min(robbery.banks.len()), robbery.funds.min(robbery.people));
    // The amount is a multiple of a power of a modulus, or of its largest remainder.
    let less = choices.range(0..=1);
    let (times, per_unit, power) = choices.pick(&[
        (1, 1, 1),
        (1, 1, 2),
        (raids as u128, 1, 1),
        (raids as u128, 1, 1),
        (1, ways, 1),
        (2, ways, 1),
        (3, ways, 1),
        (terms as u128, ways, 1),
        (1, ways, 2),
        (1, ways, 2),
        (terms as u128, ways, 2),
        (1, ways, 3),
        (MAX_COEFFICIENT.into(), ways, 1),
    ]);
    choices
        .seam(1..=MAX_MODULUS, |modulus| times * (u128::from(modulus) * per_unit - less).pow(power))
}

/// Moves one coefficient, so that a number is at a seam before it is reduced.
pub(super) fn move_coefficient(
    choices: &mut Unstructured<'_>,
    bank: Bank,
    robbery: &Instance,
) -> Bank {
    if choices.chance(1, 2) {
        worst_step(choices, bank, robbery)
    } else {
        early_entry(choices, bank, robbery)
    }
}

/// Puts a term of the step from `f[1, 1]` to `f[1, 2]` at a seam, with `f[1, 1]` nearly the largest
/// remainder. The second dollar is made the best choice, so that an error in it shows.
fn worst_step(choices: &mut Unstructured<'_>, bank: Bank, robbery: &Instance) -> Bank {
    let ways = robbery.people as u64 + 1;
    let modulus = robbery.modulus * ways;
    let c = (modulus - ways).saturating_sub(1).clamp(1, MAX_COEFFICIENT);
    let part = choices.pick::<fn(&Bank) -> u128>(&[
        |bank| step(bank, bank.c.into()),
        |bank| step(&Bank { b: 0, c: 0, ..*bank }, bank.c.into()),
        |bank| (bank.a * bank.c + bank.b).into(),
    ]);
    let Some(a) = choices.seam(1..=MAX_COEFFICIENT, |a| part(&Bank { a, c, ..bank })) else {
        return bank;
    };
    let bank = Bank { a, c, ..bank };
    // Each step of B adds C to the loot.
    let loot = (loot(&bank, robbery.people, 2) % u128::from(modulus)) as u64;
    let b = bank.b + (modulus - 1 - loot) * bezout(c, modulus).1 % modulus;
    Bank { b: if b > MAX_COEFFICIENT { b.saturating_sub(modulus).max(1) } else { b }, ..bank }
}

/// Puts an unreduced entry `f[p, d]` with a small `d` at a seam.
fn early_entry(choices: &mut Unstructured<'_>, bank: Bank, robbery: &Instance) -> Bank {
    let moved = choices.pick::<fn(Bank, u64) -> Bank>(&[
        |bank, a| Bank { a, ..bank },
        |bank, b| Bank { b, ..bank },
        |bank, c| Bank { c, ..bank },
    ]);
    let people = choices.pick(&[1, robbery.people]);
    let dollars = choices.range(1..=robbery.funds.min(5)).max(robbery.funds.min(2));
    let value =
        choices.seam(1..=MAX_COEFFICIENT, |value| loot(&moved(bank, value), people, dollars));
    value.map_or(bank, |value| moved(bank, value))
}

// The functions below saturate at `u128::MAX`, far above every seam.

fn step(bank: &Bank, last: u128) -> u128 {
    let [a, b, c] = [bank.a, bank.b, bank.c].map(u128::from);
    a.saturating_mul(last).saturating_add(b).saturating_mul(last).saturating_add(c)
}

fn loot(bank: &Bank, people: usize, dollars: usize) -> u128 {
    let alone = |dollars: usize| (0..dollars).fold(0, |last, _| step(bank, last));
    let terms = (1..=dollars).rev().step_by(bank.e).zip(binomials(people - 1));
    terms.fold(0, |sum: u128, (d, binomial)| sum.saturating_add(binomial.saturating_mul(alone(d))))
}

fn binomials(row: usize) -> impl Iterator<Item = u128> {
    (0..=row as u128).scan(1u128, move |next, j| {
        let entry = *next;
        *next = entry.saturating_mul(row as u128 - j) / (j + 1);
        Some(entry)
    })
}
