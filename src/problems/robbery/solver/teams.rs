//! Arithmetic modulo `M(p+1)` for several team sizes `p` at once, without division.
//!
//! Every product is of two 32-bit halves, which is what vector units multiply.

use std::array::from_fn;

use super::super::Instance;
use super::super::instance::MAX_FUNDS;

pub(super) const LANES: usize = 16;
pub(super) type Lanes = [u64; LANES];

/// Every modulus, and so every remainder, is under this power of two.
const MODULUS_BITS: u32 = 30;

#[inline(always)]
pub(super) fn low(value: u64) -> u64 {
    value & 0xFFFF_FFFF
}

#[repr(align(32))]
pub(super) struct Teams {
    pub people: Lanes,
    modulus: Lanes,
    /// The halves of `2^64 / modulus`.
    reciprocal_high: Lanes,
    reciprocal_low: Lanes,
    /// `x / (p+1)` is `x * multiplier >> shift` for any remainder `x`.
    multiplier: Lanes,
    shift: Lanes,
    /// `C(p-1, j)`, reduced.
    pub binomials: [Lanes; MAX_FUNDS],
}

impl Teams {
    /// Every team size of the instance. Spare lanes repeat the largest.
    #[inline(always)]
    pub(super) fn all(instance: &Instance) -> Vec<Self> {
        // A row of Pascal's triangle, exactly: the low 128 bits, and the few above them.
        let mut row = [(0u128, 0u64); MAX_FUNDS];
        row[0].0 = 1;
        let mut all = Vec::with_capacity(instance.people.div_ceil(LANES));
        for first in (1..=instance.people).step_by(LANES) {
            let mut teams = Self::new(
                from_fn(|lane| instance.people.min(first + lane) as u64),
                instance.modulus,
            );
            let mut limbs = [[[0; LANES]; 5]; MAX_FUNDS];
            for lane in 0..LANES {
                for (limbs, &(bits, above)) in limbs.iter_mut().zip(&row[..instance.funds]) {
                    limbs[0][lane] = above;
                    (1..5).for_each(|limb| {
                        limbs[limb][lane] = low((bits >> (128 - 32 * limb)) as u64)
                    });
                }
                for j in (1..instance.funds).rev().filter(|_| first + lane < instance.people) {
                    let (bits, carried) = row[j].0.overflowing_add(row[j - 1].0);
                    row[j] = (bits, row[j].1 + row[j - 1].1 + u64::from(carried));
                }
            }
            for (j, limbs) in limbs[..instance.funds].iter().enumerate() {
                let mut rest = limbs[0];
                for limb in &limbs[1..] {
                    rest = teams.nearly_reduced(from_fn(|lane| rest[lane] << 32 | limb[lane]));
                }
                teams.binomials[j] = teams.finish_reducing(rest);
            }
            all.push(teams);
        }
        all
    }

    fn new(people: Lanes, share_modulus: u64) -> Self {
        let modulus = people.map(|people| share_modulus * (people + 1));
        let reciprocal = modulus.map(|modulus| u64::MAX / modulus);
        let shift = people.map(|people| u64::from(MODULUS_BITS + people.ilog2() + 1));
        Self {
            people,
            modulus,
            reciprocal_high: reciprocal.map(|reciprocal| reciprocal >> 32),
            reciprocal_low: reciprocal.map(low),
            multiplier: from_fn(|lane| (1u64 << shift[lane]).div_ceil(people[lane] + 1)),
            shift,
            binomials: [[0; LANES]; MAX_FUNDS],
        }
    }

    /// Barrett's reduction, to under three times the modulus. The quotient is at most two too
    /// small, and since the result fits in 32 bits, only the quotient's low half is needed.
    #[inline(always)]
    pub(super) fn nearly_reduced(&self, values: Lanes) -> Lanes {
        from_fn(|lane| {
            let (high, value) = (values[lane] >> 32, values[lane]);
            let (by_high, by_low) =
                (low(self.reciprocal_high[lane]), low(self.reciprocal_low[lane]));
            let quotient =
                high * by_high + ((high * by_low).wrapping_add(low(value) * by_high) >> 32);
            low(value.wrapping_sub(low(quotient) * low(self.modulus[lane])))
        })
    }

    #[inline(always)]
    pub(super) fn finish_reducing(&self, nearly: Lanes) -> Lanes {
        from_fn(|lane| {
            let subtract = |value: i64| {
                if value >= self.modulus[lane] as i64 {
                    value - self.modulus[lane] as i64
                } else {
                    value
                }
            };
            subtract(subtract(nearly[lane] as i64)) as u64
        })
    }

    #[inline(always)]
    pub(super) fn shares(&self, remainders: Lanes) -> Lanes {
        from_fn(|lane| (low(remainders[lane]) * low(self.multiplier[lane])) >> self.shift[lane])
    }
}
