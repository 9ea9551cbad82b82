//! A `Problem`'s instances as inputs of fuzz targets and of plain quickcheck properties.

use std::any::TypeId;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Mutex;

use arbitrary::Unstructured;
use quickcheck::Gen;

use super::problem::Problem;
use super::problem::check::{Depth, check_solver, is_within_reach};
use super::problem::file::print_one;
use super::problem::generate::{draw_instance, instances};
use super::problem::paths::{Paths, Solver};
use super::problem::simplify::smaller;
use crate::choice::draw::Draw;
use crate::choice::size::{Size, byte_supply};
use crate::choice::stream::{Stream, mix};
use crate::process::panics::lock;

/// What a fuzzer's medium instance may cost every time, in the microseconds of `Problem::cost`.
const FAIR_COST: u64 = 100;
/// The least budget of a large fuzz case, in the same unit.
const MIN_BUDGET: u64 = 4;
/// If no check reaches any of this many instances, a test on such instances cannot fail.
const REACH_SAMPLE: usize = 200;

/// An instance within the exhaustive oracle's reach. `Debug` prints it as judge input.
///
/// A whole fuzz target:
/// ```ignore
/// fuzz_target!(|case: Tiny<Fund>| case.assert_solved_by(fund::solve));
/// ```
pub struct Tiny<P: Problem>(pub P::Instance);

/// A medium or full-size instance. `Debug` prints it as judge input.
pub struct Large<P: Problem>(pub P::Instance);

fn tiny(_hash: u64) -> Size {
    Size::Tiny
}

fn large(hash: u64) -> Size {
    if hash % 128 == 1 { Size::Max } else { Size::Medium }
}

/// The size comes from this, so that any mutation draws it again and a fuzzer does not spend
/// all its time on the mutants of one full-size input.
fn hash_of_bytes(choices: &Unstructured<'_>) -> u64 {
    let bytes = choices.peek_bytes(choices.len()).unwrap_or_default();
    mix(bytes.iter().fold(0, |hash: u64, &byte| hash.wrapping_mul(31).wrapping_add(byte.into())), 0)
}

/// The instance that a fuzzer's bytes stand for.
fn decode<P: Problem>(choices: &mut Unstructured<'_>, size: fn(u64) -> Size) -> P::Instance {
    let hash = hash_of_bytes(choices);
    let size = size(hash);
    let mut stream = Stream::new(hash, 0);
    if size == Size::Tiny {
        // Without padding, some instances are as plain as the fuzzer's few bytes leave them.
        return match stream.chance(1, 4) {
            true => P::generate(choices, size),
            false => padded(choices, size, &mut stream, |all| P::generate(all, size)),
        };
    }
    // Twice the budget comes half as often, so each scale of cost gets the same share of the time.
    let budget = MIN_BUDGET.saturating_mul(u64::MAX / stream.range(1..=u64::MAX));
    let supply = if budget > 1 << 12 { Size::Max } else { Size::Medium };
    let within = padded(choices, supply, &mut stream, |all| P::generate_within(all, budget));
    if let Some(instance) = within {
        return instance;
    }
    let instance = padded(choices, size, &mut stream, |all| P::generate(all, size));

    // Coverage favours costly instances, so each gets through only as often as its cost allows.
    let is_let_through = size == Size::Max || stream.range(0..=P::cost(&instance)) <= FAIR_COST;
    if is_let_through { instance } else { draw_instance::<P>(&mut stream, size) }
}

/// A fuzzer starts with a few bytes, and even a tiny instance needs hundreds. It would end in its
/// simplest values.
fn padded<T>(
    choices: &mut Unstructured<'_>,
    size: Size,
    stream: &mut Stream,
    draw: impl FnOnce(&mut Unstructured<'_>) -> T,
) -> T {
    let own = choices.peek_bytes(choices.len()).unwrap_or_default();
    let all = stream.with(byte_supply(size), |rest| {
        [own, rest.peek_bytes(rest.len()).unwrap_or_default()].concat()
    });
    let mut padded = Unstructured::new(&all);
    let drawn = draw(&mut padded);
    let _ = choices.bytes((all.len() - padded.len()).min(choices.len()));
    drawn
}

/// Bytes are chosen one by one because quickcheck's integers favour 0 and the extremes.
pub(super) fn stream_from(generator: &mut Gen) -> Stream {
    let bytes: [u8; 256] = std::array::from_fn(|byte| byte as u8);
    let seed = std::array::from_fn(|_| generator.choose(&bytes).copied().unwrap_or(0));
    Stream::new(u64::from_le_bytes(seed), 0)
}

fn assert_solved<P: Problem>(instance: &P::Instance, solver: &dyn Solver<P>, size: Size) {
    let depth = if size == Size::Tiny { Depth::TinyCase } else { Depth::LargeCase };
    match check_solver::<P>(instance, solver, depth) {
        Ok(passed) if passed.evidence.applied() => {}
        Ok(passed) if passed.answers.iter().all(Option::is_none) => assert_taken(solver, size),
        Ok(_) => assert_within_reach::<P>(size),
        Err(failed) => panic!("{}\n{}", failed.fault, print_one::<P>(instance)),
    }
}

/// One case cannot tell a rare gap from a test that checks nothing, so a sample of its kind does.
fn sample<P: Problem>(size: Size) -> impl Iterator<Item = P::Instance> {
    instances::<P>(1, Some(size)).take(REACH_SAMPLE)
}

fn assert_within_reach<P: Problem>(size: Size) {
    static REACHED: Mutex<BTreeSet<(TypeId, bool)>> = Mutex::new(BTreeSet::new());
    let kind = (TypeId::of::<P>(), size == Size::Tiny);
    if !lock(&REACHED).contains(&kind) {
        assert!(
            sample::<P>(size).any(|instance| is_within_reach::<P>(&instance)),
            "nothing was checked: no oracle, reference, replay or relation applies to this \
             instance, or to any of {REACH_SAMPLE} others of its size"
        );
        lock(&REACHED).insert(kind);
    }
}

fn assert_taken<P: Problem>(solver: &dyn Solver<P>, size: Size) {
    let is_taken = |instance| (0..solver.count()).any(|path| solver.takes(path, &instance));
    assert!(
        sample::<P>(size).any(is_taken),
        "nothing was checked: no code path takes this instance, or any of {REACH_SAMPLE} others \
         of its size"
    );
}

macro_rules! case {
    ($case:ident, $size:ident) => {
        impl<P: Problem> $case<P> {
            /// Runs [`check`](crate::check) on the instance, but leaves out the relations where
            /// the exhaustive oracle has settled the answer. In a [`Large`] case the oracle has
            /// only a small budget where the reference reaches.
            ///
            /// # Panics
            /// On a fault, with the instance as judge input. Also if no check applies to it, nor
            /// to any in a sample of the problem's instances of this size.
            pub fn assert_solved_by(&self, solver: impl Fn(&P::Instance) -> P::Answer) {
                assert_solved::<P>(&self.0, &solver, $size(0));
            }

            /// The same for every code path that can take the instance, as in [`Paths::check`].
            ///
            /// # Panics
            /// Also if no path takes it, nor any instance in that sample.
            pub fn assert_solved_on(&self, paths: &Paths<P>) {
                assert_solved::<P>(&self.0, paths, $size(0));
            }
        }

        impl<P: Problem> Clone for $case<P> {
            fn clone(&self) -> Self {
                Self(self.0.clone())
            }
        }

        impl<P: Problem> fmt::Debug for $case<P> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&print_one::<P>(&self.0))
            }
        }

        impl<P: Problem> arbitrary::Arbitrary<'_> for $case<P> {
            fn arbitrary(choices: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
                Ok(Self(decode::<P>(choices, $size)))
            }
        }

        impl<P: Problem> quickcheck::Arbitrary for $case<P> {
            fn arbitrary(generator: &mut Gen) -> Self {
                let mut stream = stream_from(generator);
                let size = $size(stream.range(0..=u64::MAX));
                Self(draw_instance::<P>(&mut stream, size))
            }

            fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
                Box::new(smaller::<P>(&self.0).map(Self))
            }
        }
    };
}

case!(Tiny, tiny);
case!(Large, large);
