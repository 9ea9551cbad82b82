//! Shrink candidates for a robbery.

use super::{Bank, Instance, optimum};
use crate::choice::edits::Edits;

const COEFFICIENTS: [fn(&mut Bank) -> &mut u64; 3] =
    [|bank| &mut bank.a, |bank| &mut bank.b, |bank| &mut bank.c];
/// With more banks than this, their coefficients are simplified only in ranges, not one by one.
const FEW_BANKS: usize = 6;

pub(super) fn simplify(robbery: &Instance, edits: &mut Edits<'_, Instance>) {
    let count = robbery.banks.len();
    let raids = optimum(robbery).raids;
    let spent_on = |banks: &std::ops::Range<usize>| -> usize {
        raids.iter().filter(|raid| banks.contains(&raid.bank)).map(|raid| raid.dollars).sum()
    };
    // Keeps or drops banks, both with `Q` unchanged and with `Q` adjusted by the best plan.
    for raid in raids.iter().rev().take(3) {
        edits.edit(|robbery| robbery.banks = vec![robbery.banks[raid.bank]]);
        edits.edit(|robbery| {
            robbery.banks = vec![robbery.banks[raid.bank]];
            robbery.limit_funds(raid.dollars);
        });
    }
    edits.edit(|robbery| {
        robbery.banks = raids.iter().map(|raid| robbery.banks[raid.bank]).collect()
    });
    edits.runs(count, |robbery, run| drop(robbery.banks.drain(run)));
    edits.runs(count, |robbery, run| {
        robbery.limit_funds(robbery.funds - spent_on(&run));
        robbery.banks.drain(run);
    });

    edits.lower(robbery.people, 1, |robbery, people| robbery.people = people);
    edits.lower(robbery.funds, 1, Instance::limit_funds);
    let plain = Bank { e: 1, a: 1, b: 1, c: 1 };
    edits.edit(|robbery| robbery.banks.fill(plain));
    edits.runs(count, |robbery, run| robbery.banks[run].fill(plain));
    edits.lower(robbery.modulus, 1, |robbery, modulus| robbery.modulus = modulus);
    for (index, mut bank) in
        robbery.banks.iter().copied().enumerate().filter(|_| count <= FEW_BANKS)
    {
        edits.lower(bank.e, 1, |robbery, e| robbery.banks[index].e = e);
        for coefficient in COEFFICIENTS {
            let value = *coefficient(&mut bank);
            // Reducing modulo `M(N+1)` does not change the whole team's share.
            let remainder = value % (robbery.modulus * (robbery.people as u64 + 1));
            edits.lower(value, 1, |robbery, lowered| {
                *coefficient(&mut robbery.banks[index]) = lowered
            });
            edits.edit(|robbery| *coefficient(&mut robbery.banks[index]) = remainder);
        }
    }
}
