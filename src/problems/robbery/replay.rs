//! Recomputes each share of a plan by the recurrence itself.
//!
//! This shows that a sum can be reached, not that it is the best. It uses no binomials and no
//! fast reductions, so it shares no arithmetic with the solver.

use super::{Answer, Instance, Raid};

/// How a plan breaks the rules.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// One robbery is not allowed.
    #[error("robbery {raid} of the plan: {rule}")]
    Raid {
        /// Its place in the plan, from 1.
        raid: usize,
        /// What forbids it.
        rule: Rule,
    },
    /// The plan is legal, and its shares do not add up to what is claimed.
    #[error("the sum is given as {claimed}, but the shares add up to {actual}")]
    WrongSum {
        /// The answer's value.
        claimed: u64,
        /// What the plan keeps.
        actual: u64,
    },
}

/// The rule that a robbery breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rule {
    /// The instance has no such bank.
    #[error("there is no such bank")]
    UnknownBank,
    /// Each bank is robbed at most once.
    #[error("the bank was already robbed")]
    RobbedTwice,
    /// It needs more people than this `N`.
    #[error("it needs more people than N = {0}")]
    TooManyPeople(usize),
    /// With the robberies before it, it needs more dollars than this `Q`.
    #[error("it brings the dollars past Q = {0}")]
    TooManyDollars(usize),
}

/// `f[p, d]` modulo `M * (p + 1)`, which is all that the share depends on.
pub(super) fn loot(instance: &Instance, raid: &Raid) -> u64 {
    loot_by_dollars(instance, raid)[raid.dollars]
}

/// The same for every `d` up to the raid's.
pub(super) fn loot_by_dollars(instance: &Instance, raid: &Raid) -> Vec<u64> {
    let bank = instance.banks[raid.bank];
    let modulus = instance.modulus * (raid.people as u64 + 1);
    let mut f = vec![0; raid.dollars + 1];
    for d in (1..=raid.dollars).filter(|_| raid.people > 0) {
        let last = u128::from(f[d - 1]);
        let next =
            u128::from(bank.a) * last * last + u128::from(bank.b) * last + u128::from(bank.c);
        f[d] = (next % u128::from(modulus)) as u64;
    }
    for _ in 1..raid.people {
        for d in (bank.e..=raid.dollars).rev() {
            f[d] = (f[d - bank.e] + f[d]) % modulus;
        }
    }
    f
}

pub(super) fn share(instance: &Instance, raid: &Raid) -> u64 {
    loot(instance, raid) / (raid.people as u64 + 1)
}

/// The sum of the shares of a plan that keeps every rule and reaches the claimed value.
pub fn replay(instance: &Instance, answer: &Answer) -> Result<u64, Violation> {
    let (mut robbed, mut funds, mut actual) =
        (vec![false; instance.banks.len()], instance.funds, 0);
    for (number, raid) in (1..).zip(&answer.raids) {
        let broken = |rule| Violation::Raid { raid: number, rule };
        if std::mem::replace(robbed.get_mut(raid.bank).ok_or(broken(Rule::UnknownBank))?, true) {
            return Err(broken(Rule::RobbedTwice));
        }
        if raid.people > instance.people {
            return Err(broken(Rule::TooManyPeople(instance.people)));
        }
        funds =
            funds.checked_sub(raid.dollars).ok_or(broken(Rule::TooManyDollars(instance.funds)))?;
        actual += share(instance, raid);
    }
    if actual == answer.kept {
        Ok(actual)
    } else {
        Err(Violation::WrongSum { claimed: answer.kept, actual })
    }
}
