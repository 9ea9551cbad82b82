//! The judge's input and output.

use super::instance::{MAX_BANKS, MAX_COEFFICIENT, MAX_FUNDS, MAX_MODULUS, MAX_PEOPLE};
use super::replay::share;
use super::{Answer, Bank, Instance};
use crate::harness::problem::judge::Rejection;
use crate::text::{ReadError, Tokens, push_line, table};

pub(super) fn read(tokens: &mut Tokens<'_>) -> Result<Instance, ReadError> {
    let people = tokens.integer("the number of people N", 1..=MAX_PEOPLE)?;
    let funds = tokens.integer("the funds Q", 1..=MAX_FUNDS)?;
    let count = tokens.integer("the number of banks K", 1..=MAX_BANKS)?;
    let modulus = tokens.integer("the modulus M", 1..=MAX_MODULUS)?;
    tokens.end_line();
    let mut banks = Vec::with_capacity(count);
    for _ in 0..count {
        banks.push(Bank {
            e: tokens.integer("the coefficient e", 1..=funds)?,
            a: tokens.integer("the coefficient A", 1..=MAX_COEFFICIENT)?,
            b: tokens.integer("the coefficient B", 1..=MAX_COEFFICIENT)?,
            c: tokens.integer("the coefficient C", 1..=MAX_COEFFICIENT)?,
        });
        tokens.end_line();
    }
    Ok(Instance { people, funds, modulus, banks })
}

pub(super) fn write(robbery: &Instance, out: &mut String) {
    let Instance { people, funds, modulus, .. } = *robbery;
    push_line(out, [people as u64, funds as u64, robbery.banks.len() as u64, modulus]);
    for bank in &robbery.banks {
        push_line(out, [bank.e as u64, bank.a, bank.b, bank.c]);
    }
}

pub(super) fn judge(expected: &Answer, output: &mut Tokens<'_>) -> Result<(), Rejection> {
    // Any integer is well formed: an overflow to a negative one is a wrong answer.
    let printed = output.integer("the maximum", i64::MIN.into()..=i128::from(u64::MAX))?;
    output.end_line();
    if printed == expected.kept.into() {
        return Ok(());
    }
    Err(Rejection::Wrong(format!("the maximum is given as {printed}, but it is {}", expected.kept)))
}

pub(super) fn explain(robbery: &Instance, answer: &Answer) -> String {
    let mut rows = vec![["bank", "people", "dollars", "kept"].map(String::from).to_vec()];
    for raid in &answer.raids {
        let cells =
            [raid.bank as u64 + 1, raid.people as u64, raid.dollars as u64, share(robbery, raid)];
        rows.push(cells.map(|cell| cell.to_string()).to_vec());
    }
    let spent: usize = answer.raids.iter().map(|raid| raid.dollars).sum();
    table(&rows) + &format!("{spent} of {} dollars, {} kept\n", robbery.funds, answer.kept)
}
