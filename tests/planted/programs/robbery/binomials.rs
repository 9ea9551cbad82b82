//! One row of Pascal's triangle at a time, exact, to be reduced by any modulus.

use super::ByDollars;
use super::Mistake::{self, *};

pub struct Row {
    number: i64,
    /// Each entry as `high * 2^64 + low`, since the greatest needs more than 128 bits.
    exact: Vec<(u128, u64)>,
    in_double: Vec<f64>,
}

impl Row {
    /// Row 0, with columns 0 to `last`.
    pub fn first(last: usize) -> Self {
        let mut row =
            Self { number: 0, exact: vec![(0, 0); last + 1], in_double: vec![0.0; last + 1] };
        (row.exact[0], row.in_double[0]) = ((0, 1), 1.0);
        row
    }

    pub fn advance(&mut self) {
        self.number += 1;
        for j in (1..self.exact.len()).rev() {
            let (left, right) = (self.exact[j - 1], self.exact[j]);
            let (low, carry) = left.1.overflowing_add(right.1);
            self.exact[j] = (left.0 + right.0 + u128::from(carry), low);
            self.in_double[j] += self.in_double[j - 1];
        }
    }

    /// The entries mod `modulus`.
    pub fn reduced(&self, modulus: i64, mistake: Mistake) -> ByDollars {
        let mut residues = ByDollars::default();
        for (j, &(high, low)) in self.exact.iter().enumerate() {
            let reduce = |high: u128, low: u64, modulus: i64| {
                let modulus = modulus as u128;
                ((((high % modulus) << 64) | u128::from(low)) % modulus) as i64
            };
            residues[j] = match mistake {
                LastBinomialLost if j == 19 => 0,
                BinomialsIn32Bits => i64::from(low as u32) % modulus,
                BinomialsIn64Bits => reduce(0, low, modulus),
                BinomialsIn128Bits => reduce(u128::from(high as u64), low, modulus),
                BinomialsInDouble => (self.in_double[j] % modulus as f64) as i64,
                BinomialsModPrime => reduce(high, low, 1_000_000_007) % modulus,
                BinomialsByDivision if j > 0 => {
                    residues[j - 1] * (self.number + 1 - j as i64) / j as i64 % modulus
                }
                _ => reduce(high, low, modulus),
            };
        }
        residues
    }
}
