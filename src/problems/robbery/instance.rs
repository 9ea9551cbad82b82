//! An instance, an answer, and the limits.

pub(super) const MAX_DATASETS: usize = 5;
pub(super) const MAX_PEOPLE: usize = 1000;
pub(super) const MAX_FUNDS: usize = 20;
pub(super) const MAX_BANKS: usize = 50;
pub(super) const MAX_MODULUS: u64 = 1_000_000;
pub(super) const MAX_COEFFICIENT: u64 = 1_000_000_000;

/// One dataset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// The size of the team, `N`.
    pub people: usize,
    /// The dollars to spend, `Q`.
    pub funds: usize,
    /// What each share is reduced by, `M`.
    pub modulus: u64,
    /// One to fifty banks.
    pub banks: Vec<Bank>,
}

/// The coefficients of one bank's loot, named as in the statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bank {
    /// The step in `f[p, d] = f[p-1, d-e] + f[p-1, d]`.
    pub e: usize,
    /// The factor of the square in `f[1, d]`.
    pub a: u64,
    /// The linear factor in `f[1, d]`.
    pub b: u64,
    /// The constant in `f[1, d]`.
    pub c: u64,
}

/// One robbery in a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Raid {
    /// The bank's index.
    pub bank: usize,
    /// The people sent, `p`.
    pub people: usize,
    /// The dollars spent, `d`.
    pub dollars: usize,
}

/// What the consultant keeps, and a plan that reaches it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The sum of the shares.
    pub kept: u64,
    /// The banks that are robbed, in any order.
    pub raids: Vec<Raid>,
}

impl Instance {
    /// The products and reductions of the textbook solution, at most.
    pub(super) fn work(&self) -> u64 {
        (self.people * self.banks.len() * self.funds * (self.funds + 8) / 2) as u64
    }

    /// Sets `Q`, and lowers each `e` that is above it.
    pub(super) fn limit_funds(&mut self, funds: usize) {
        self.funds = funds;
        self.banks.iter_mut().for_each(|bank| bank.e = bank.e.min(funds.max(1)));
    }
}
