//! Fresh small instances, for a failure that no single edit keeps.

use super::draw::Stream;
use super::edits::{Build, count_tokens};
use super::file::{parse, print_one};
use super::{Draw, Edits, Problem, Size};

pub(super) const ROUNDS: u64 = 300;
const TRIES: usize = 48;
/// In the microseconds of `Problem::cost`.
const BUDGET: u64 = 3_000;

/// Up to `most` valid instances with fewer tokens than `best`: new ones, and parts of `best` with
/// some numbers changed.
pub(super) fn candidates<P: Problem>(
    best: &P::Instance,
    stream: &mut Stream,
    most: usize,
) -> Vec<P::Instance> {
    let text = print_one::<P>(best);
    let (tokens, donors) = (count_tokens(&text), text.split_ascii_whitespace().collect::<Vec<_>>());
    let is_shorter = |instance: &P::Instance| count_tokens(&print_one::<P>(instance)) < tokens;
    let parts = some_proposals::<P>(best, stream);
    let parts: Vec<_> = parts.iter().filter(|part| is_shorter(part)).map(print_one::<P>).collect();

    let (mut file, mut spent) = (Vec::new(), 0);
    for _ in 0..TRIES {
        let candidate = if parts.is_empty() || stream.chance(1, 2) {
            let size = if stream.chance(1, 4) { Size::Medium } else { Size::Tiny };
            Some(stream.instance::<P>(size))
        } else {
            let part = &parts[stream.range(0..=parts.len() - 1)];
            parse::<P>(mutate_tokens(part, &donors, stream)).ok().and_then(|mut file| file.pop())
        };
        if let Some(candidate) = candidate.filter(is_shorter) {
            spent += P::cost(&candidate);
            file.push(candidate);
        }
        if file.len() == most || spent > BUDGET {
            break;
        }
    }
    file
}

/// A sample that favours the boldest proposals, which are the ones that drop something.
fn some_proposals<P: Problem>(best: &P::Instance, stream: &mut Stream) -> Vec<P::Instance> {
    let (mut proposals, mut offered) = (Vec::new(), 0);
    let mut offer = |build: Build<'_, P::Instance>| {
        offered += 1;
        if stream.chance(8, 16 + offered) {
            proposals.push(build());
        }
    };
    P::simplify(best, &mut Edits::new(best, &mut offer));
    proposals
}

fn mutate_tokens(text: &str, donors: &[&str], stream: &mut Stream) -> String {
    let mut tokens: Vec<_> = text.split_ascii_whitespace().map(str::to_owned).collect();
    for _ in 0..stream.range(1..=3) {
        let Some(last) = tokens.len().checked_sub(1) else { break };
        let token = &mut tokens[stream.range(0..=last)];
        let (whole, rest) = token.split_at(token.find('.').unwrap_or(token.len()));
        *token = match whole.parse::<i64>().map(i128::from) {
            Ok(number) if stream.chance(3, 4) => {
                let nearby = stream.magnitude(1..=2 * number.abs() + 9);
                format!(
                    "{}{rest}",
                    stream.pick(&[
                        number - 1,
                        number + 1,
                        number / 2,
                        number * 2,
                        number * 30,
                        nearby
                    ])
                )
            }
            _ => stream.pick(donors).to_owned(),
        };
    }
    tokens.join(" ")
}
