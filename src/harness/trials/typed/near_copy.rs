//! Makes a dataset that differs only a little from the one before it. That fools a cache whose key
//! leaves something out.

use crate::choice::draw::Draw;
use crate::choice::stream::Stream;
use crate::harness::problem::Problem;
use crate::harness::problem::file::{is_valid, parse, print_one};

pub(crate) fn near_copy<P: Problem>(
    instance: &P::Instance,
    stream: &mut Stream,
) -> Option<P::Instance> {
    if stream.chance(1, 2) {
        apply_relation::<P>(instance, stream)
    } else {
        mutate_digit::<P>(instance, stream)
    }
}

/// One digit of one number goes up or down by one. The numbers at the start, which govern the
/// whole dataset, get half of the turns.
fn mutate_digit<P: Problem>(instance: &P::Instance, stream: &mut Stream) -> Option<P::Instance> {
    let text = print_one::<P>(instance);
    let tokens: Vec<_> = text.split_inclusive([' ', '\n']).collect();
    let last = tokens.len().checked_sub(1)?;
    (0..4).find_map(|_| {
        let place =
            if stream.chance(1, 2) { stream.magnitude(0..=last) } else { stream.range(0..=last) };
        let (start, token) = (
            tokens[..place].iter().map(|token| token.len()).sum::<usize>(),
            tokens[place].trim_end().as_bytes(),
        );
        let at = stream.range(0..=token.len().checked_sub(1)?);
        let lowest = if at == 0 && token.len() > 1 { b'1' } else { b'0' };
        let digit = token[at].checked_add_signed(stream.pick(&[-1, 1]))?;
        if !token[at].is_ascii_digit() || !(lowest..=b'9').contains(&digit) {
            return None;
        }
        let mut bytes = text.clone().into_bytes();
        bytes[start + at] = digit;
        parse::<P>(bytes).ok()?.pop().filter(is_valid::<P>)
    })
}

fn apply_relation<P: Problem>(instance: &P::Instance, stream: &mut Stream) -> Option<P::Instance> {
    let mut relations = P::relations(instance);
    let chosen = stream.range(0..=relations.len().checked_sub(1)?);
    Some(relations.swap_remove(chosen).changed).filter(is_valid::<P>)
}
