//! Which of a problem's instances are smaller than another.

use arbitrary::Unstructured;

use super::Problem;
use super::file::{header, is_valid, parse, print_one};
use crate::choice::edits::Edits;
use crate::choice::evaluator::LazyCandidate;
use crate::choice::inference;
use crate::choice::size::Size;
use crate::choice::weight::Weight;
use crate::process::panics;

/// The weight of a file that is written as `text`.
pub(crate) fn weigh<P: Problem>(file: &[P::Instance], text: String) -> Weight {
    Weight::of_text(text).with_readings(P::readings(file, &[]).len())
}

/// What the generator makes of no choices at all.
pub(crate) fn simplest<P: Problem>() -> Option<P::Instance> {
    Some(P::generate(&mut Unstructured::new(&[]), Size::Tiny)).filter(is_valid::<P>)
}

pub(super) fn shrink_text<P: Problem>(instance: &P::Instance, edits: &mut Edits<'_, P::Instance>) {
    let mut text = String::new();
    P::write(instance, &mut text);
    // A reader that has only met generated text may panic on ours, and that is a refusal.
    let read = |text: String| panics::catch(|| parse::<P>(header::<P>(1) + &text)).ok()?.ok();
    let only = |text| read(text).and_then(|mut file| file.pop().filter(|_| file.is_empty()));
    inference::shrink(&text, &mut edits.through(only));
}

/// One step of shrinking: the problem's proposals that are valid and strictly smaller.
///
/// Smaller means fewer tokens of judge input, then fewer [`readings`](Problem::readings), then
/// fewer bytes, then earlier in byte order.
pub fn smaller<P: Problem>(instance: &P::Instance) -> impl Iterator<Item = P::Instance> + use<P> {
    let weigh = |instance: &P::Instance| {
        weigh::<P>(std::slice::from_ref(instance), print_one::<P>(instance))
    };
    let weight = weigh(instance);
    let mut proposals = Vec::new();
    let mut collect = |build: LazyCandidate<'_, P::Instance>| proposals.push(build());
    P::simplify(instance, &mut Edits::new(instance, &mut collect));
    proposals
        .into_iter()
        .filter(move |proposal| weigh(proposal) < weight && is_valid::<P>(proposal))
}
