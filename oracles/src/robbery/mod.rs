//! Robbery Plan: send people and dollars to banks so that the consultant keeps the most.
//!
//! Sending `p` people and `d` dollars to a bank yields `f[p, d]`:
//!
//! ```text
//! f[p, d] = 0                                     if p <= 0 or d <= 0
//! f[1, d] = a * f[1, d-1]^2 + b * f[1, d-1] + c
//! f[p, d] = f[p-1, d-e] + f[p-1, d]               if p > 1
//! ```
//!
//! The consultant keeps `floor(f[p, d] / (p + 1)) mod modulus` of it. The value is the sum of what
//! is kept, not reduced. A plan has one [`Raid`] for each bank robbed, in the order of the banks.

mod exhaustive;
mod reference;

pub use exhaustive::exhaustive;
pub use reference::reference;

/// The coefficients of a bank's recurrence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bank {
    /// The offset in dollars, 1 to [`Robbery::funds`].
    pub e: usize,
    /// The quadratic coefficient, 1 to 10^9.
    pub a: u64,
    /// The linear coefficient, 1 to 10^9.
    pub b: u64,
    /// The constant term, 1 to 10^9.
    pub c: u64,
}

/// An instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Robbery {
    /// The size of the team, 1 to 1000. People can be used again at every bank.
    pub people: usize,
    /// The dollars for all robberies together, 1 to 20.
    pub funds: usize,
    /// The modulus of the consultant's share, 1 to 10^6.
    pub modulus: u64,
    /// The banks, 1 to 50 of them. Each is robbed at most once.
    pub banks: Vec<Bank>,
}

/// The robbery of one bank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Raid {
    /// The index of the bank, from 0.
    pub bank: usize,
    /// The people sent, at least 1.
    pub people: usize,
    /// The dollars spent, at least 1.
    pub dollars: usize,
}
