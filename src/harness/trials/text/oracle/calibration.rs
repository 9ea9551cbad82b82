//! Measures how large an input an oracle answers quickly, if it is a function that cannot be stopped.
//!
//! It gets ever larger inputs until it is slow or gives up, and afterwards none beyond the largest
//! that it answered.

use std::time::Duration;

use super::reach::demand_at;
use crate::choice::size::{Size, byte_supply};
use crate::choice::stream::Stream;
use crate::harness::campaign::error::AuditError;
use crate::harness::campaign::trial::{Phase, RunOptions};
use crate::harness::trials::text::helpers::{Helper, fault_on};
use crate::harness::trials::text::ruling::{Role, Ruling, ruling};
use crate::spec::Spec;
use crate::spec::generate::SizeTarget;
use crate::spec::input::{Input, Scale};

/// Inputs on each step. Large steps get half as many.
const TRIES: u64 = 6;
/// Only a thread is given up on, and only after this long.
const PATIENCE: Duration = Duration::from_secs(10);
/// A ramp ends after this many steps on which the inputs did not grow.
const IDLE_STEPS: u32 = 4;

#[derive(Clone, Copy)]
pub(crate) struct Calibration {
    /// The oracle counts as slow past this.
    pub time: Duration,
    /// No longer list is tried.
    pub size: u64,
}

/// By one at first, where the time may be a factorial, and then by ever more.
fn steps() -> impl Iterator<Item = u128> {
    std::iter::successors(Some(2), |&step: &u128| match step {
        ..12 => Some(step + 1),
        12..32 => Some(step + 2),
        32..4096 => Some(step * 3 / 2),
        _ => Some(step * 3).filter(|&next| next < 1 << 125),
    })
}

impl Calibration {
    /// The largest quick scales: of long lists of small values, of short lists of large values,
    /// and two with as much of both as is quick.
    pub(crate) fn ceilings(
        self,
        oracle: &Helper<'_>,
        spec: &Spec,
        is_test: bool,
    ) -> Result<Vec<Scale>, AuditError> {
        let generator = spec.generator()?;
        // Gives the scale of the last quick step up to `most`, and that step.
        let ramp = |most: u128, size_and_magnitude: &dyn Fn(u128) -> (u128, u128)| {
            let (mut reached, mut last, mut idle) = (generator.least().scale, 2, 0);
            for step in steps().take_while(|&step| step <= most) {
                let ((size, magnitude), mut scale) = (size_and_magnitude(step), reached);
                let target = SizeTarget {
                    size: size as u64,
                    magnitude: magnitude as i128,
                    has_large_index_bounds: true,
                    is_full: true,
                    ..SizeTarget::LEAST
                };
                for round in 0..if size > 32 { TRIES / 2 } else { TRIES } {
                    let input = Stream::new(step as u64, round)
                        .with(byte_supply(Size::Tiny), |bytes| generator.generate(bytes, &target));
                    let input = input.map_err(AuditError::OwnBug)?;
                    if !self.is_quick(oracle, &input, is_test)? {
                        return Ok((reached, last));
                    }
                    scale = scale.hull(input.scale);
                }
                // Behind a row of a fixed length, only the number of values shows that they grow.
                idle = if scale == reached { idle + 1 } else { 0 };
                (reached, last) = (scale, step);
                if idle == IDLE_STEPS {
                    break;
                }
            }
            Ok::<_, AuditError>((reached, last))
        };
        let (long, size) = ramp(self.size.into(), &|size| (size, 2))?;
        let (large, magnitude) = ramp(u128::MAX, &|magnitude| (size.min(3), magnitude))?;
        let (both, shorter) = ramp(size, &|size| (size, magnitude))?;
        let mixed = if shorter < size {
            ramp(magnitude, &|magnitude| (size.min(8), magnitude))?.0
        } else {
            both
        };
        Ok(vec![long, large, both, mixed])
    }

    /// A busy machine can make one run slow, so that one is repeated unless it is far too slow.
    fn is_quick(
        self,
        oracle: &Helper<'_>,
        input: &Input,
        is_test: bool,
    ) -> Result<bool, AuditError> {
        let run = || oracle.run(&input.text, RunOptions::new(Phase::Search, PATIENCE, &|| false));
        let ran = run()?;
        let (first, role) = (&ran.0, Role::of_oracle(demand_at(input.scale), is_test));
        match ruling(role, first.symptom, None) {
            Ruling::Yes if first.time <= self.time => Ok(true),
            Ruling::Yes => Ok(first.time <= 50 * self.time && run()?.0.time <= self.time),
            Ruling::Broken(_) => {
                Err(fault_on(&input.text, &oracle.failure("oracle", &ran, "")).into())
            }
            _ => Ok(false),
        }
    }
}
