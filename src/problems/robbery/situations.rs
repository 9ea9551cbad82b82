//! The edge cases that generated robberies should reach. "Needed": the optimum falls without it.
//!
//! Each test looks at the plan first, which can rule a situation out without another solve.

use super::coefficients::{first_row, unreduced_sum};
use super::instance::{MAX_BANKS, MAX_COEFFICIENT, MAX_FUNDS, MAX_MODULUS, MAX_PEOPLE};
use super::replay::loot;
use super::{Answer, Instance, Raid, Robbery, optimum};

type Situation = crate::harness::problem::Situation<Robbery>;

/// From this team size on, `C(p-1, 19)` does not fit in 128 bits.
const TEAM_PAST_128_BITS: usize = 856;

pub(super) const ALL: &[Situation] = &[
    Situation::new("nothing-to-gain", |_, best| best.kept == 0),
    Situation::new("modulus-is-1", |robbery, _| robbery.modulus == 1),
    Situation::new("sum-passes-the-modulus", |robbery, best| best.kept >= robbery.modulus),
    Situation::new("last-person-needed", last_person_needed),
    Situation::new("last-dollar-needed", last_dollar_needed),
    Situation::new("last-bank-needed", last_bank_needed),
    Situation::new("one-person-short", |robbery, best| {
        robbery.people < MAX_PEOPLE && after(robbery, |robbery| robbery.people += 1) > best.kept
    }),
    Situation::new("one-dollar-short", |robbery, best| {
        robbery.funds < MAX_FUNDS && after(robbery, |robbery| robbery.funds += 1) > best.kept
    }),
    Situation::new("dollars-left-over", |robbery, best| {
        best.kept > 0 && spent(best) < robbery.funds
    }),
    Situation::new("lone-robber-is-best", |robbery, best| {
        robbery.people > 1 && best.raids.iter().any(|raid| raid.people == 1)
    }),
    Situation::new("team-past-the-modulus-needed", |robbery, best| {
        best.raids.iter().any(|raid| raid.people as u64 > robbery.modulus)
            && after(robbery, |robbery| robbery.people = robbery.modulus as usize) < best.kept
    }),
    Situation::new("a-bank-is-passed-over", |robbery, best| {
        best.kept > 0 && best.raids.len() < robbery.banks.len().min(robbery.funds)
    }),
    Situation::new("step-decides", |robbery, best| {
        best.raids
            .iter()
            .any(|raid| raid.people > 1 && (2..raid.dollars).contains(&robbery.banks[raid.bank].e))
    }),
    Situation::new("share-is-rounded-down", |robbery, best| {
        let ways = |raid: &Raid| raid.people as u64 + 1;
        best.raids.iter().take(1).any(|raid| 2 * (loot(robbery, raid) % ways(raid)) > ways(raid))
    }),
    Situation::new("loot-splits-evenly", |robbery, best| {
        best.raids.iter().take(1).any(|raid| {
            raid.people > 1 && loot(robbery, raid).is_multiple_of(raid.people as u64 + 1)
        })
    }),
    Situation::new("zero-remainder-on-the-way", |robbery, best| {
        let passes_zero = |raid: &Raid| first_row(robbery, raid)[..raid.dollars - 1].contains(&0);
        matches!(&best.raids[..], [raid] if passes_zero(raid)) && last_dollar_needed(robbery, best)
    }),
    Situation::new("largest-coefficient-used", |robbery, best| {
        let mut robbed = best.raids.iter().map(|raid| robbery.banks[raid.bank]);
        robbed.any(|bank| [bank.a, bank.b, bank.c].contains(&MAX_COEFFICIENT))
    }),
    Situation::new("share-at-bound", |_, best| {
        best.raids.len() == 1 && best.kept == MAX_MODULUS - 1
    }),
    Situation::new("person-1000-needed", |robbery, best| {
        robbery.people == MAX_PEOPLE && last_person_needed(robbery, best)
    }),
    Situation::new("dollar-20-needed", |robbery, best| {
        robbery.funds == MAX_FUNDS && last_dollar_needed(robbery, best)
    }),
    Situation::new("bank-50-needed", |robbery, best| {
        robbery.banks.len() == MAX_BANKS && last_bank_needed(robbery, best)
    }),
    Situation::new("20-dollars-at-one-bank-needed", |robbery, best| {
        best.raids.iter().any(|raid| raid.dollars == MAX_FUNDS) && last_dollar_needed(robbery, best)
    }),
    Situation::new("binomial-past-128-bits-needed", |robbery, best| {
        let is_huge = |raid: &Raid| raid.dollars == MAX_FUNDS && raid.people >= TEAM_PAST_128_BITS;
        best.raids.iter().any(|raid| is_huge(raid) && robbery.banks[raid.bank].e == 1)
            && last_dollar_needed(robbery, best)
    }),
    Situation::new("unreduced-sum-past-63-bits", |robbery, best| {
        best.raids.iter().any(|raid| unreduced_sum(robbery, raid) > i64::MAX as u64)
    }),
    Situation::new("20-shares-near-bound", |_, best| {
        best.kept > MAX_FUNDS as u64 * MAX_MODULUS / 100 * 99
    }),
    Situation::new("every-limit-needed", |robbery, best| {
        (robbery.people, robbery.funds, robbery.banks.len()) == (MAX_PEOPLE, MAX_FUNDS, MAX_BANKS)
            && last_person_needed(robbery, best)
            && last_bank_needed(robbery, best)
            && last_dollar_needed(robbery, best)
    }),
];

/// The optimum after a change.
fn after(robbery: &Instance, change: impl FnOnce(&mut Instance)) -> u64 {
    let mut changed = robbery.clone();
    change(&mut changed);
    optimum(&changed).kept
}

fn spent(best: &Answer) -> usize {
    best.raids.iter().map(|raid| raid.dollars).sum()
}

fn last_person_needed(robbery: &Instance, best: &Answer) -> bool {
    robbery.people > 1
        && best.raids.iter().any(|raid| raid.people == robbery.people)
        && after(robbery, |robbery| robbery.people -= 1) < best.kept
}

fn last_dollar_needed(robbery: &Instance, best: &Answer) -> bool {
    robbery.funds > 1
        && spent(best) == robbery.funds
        && after(robbery, |robbery| robbery.limit_funds(robbery.funds - 1)) < best.kept
}

fn last_bank_needed(robbery: &Instance, best: &Answer) -> bool {
    let last = robbery.banks.len() - 1;
    last > 0
        && best.raids.iter().any(|raid| raid.bank == last)
        && after(robbery, |robbery| robbery.banks.truncate(last)) < best.kept
}
