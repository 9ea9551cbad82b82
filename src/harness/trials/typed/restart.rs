//! Random restarts of shrinking: fresh small instances, for a failure that no single edit keeps.

use crate::choice::draw::Draw;
use crate::choice::edits::Edits;
use crate::choice::evaluator::{LazyCandidate, OffersOnly};
use crate::choice::size::Size;
use crate::choice::stream::Stream;
use crate::harness::problem::Problem;
use crate::harness::problem::file::{is_valid, parse, print_one};
use crate::harness::problem::generate::draw_instance;
use crate::harness::problem::simplify::simplest;
use crate::text::count_tokens;

const ROUNDS: u64 = 300;
const TRIES: usize = 48;
/// In the microseconds of `Problem::cost`.
const BUDGET: u64 = 3_000;

/// The input for this round, with no more datasets than were `asked` for. `None` once another
/// round is not worth its time.
pub(super) fn input<P: Problem>(
    best: &[P::Instance],
    seed: u64,
    round: u64,
    asked: Option<usize>,
) -> Option<Vec<P::Instance>> {
    let tokens = |instance: &P::Instance| count_tokens(&print_one::<P>(instance));
    let least = simplest::<P>().map_or(0, |simplest| tokens(&simplest));
    let largest = best.iter().max_by_key(|instance| tokens(instance));
    let largest =
        largest.filter(|largest| round < ROUNDS && best.len() <= 3 && tokens(largest) > least)?;
    let most = asked.unwrap_or(usize::MAX).min(P::FRAMING.most_datasets());
    let mut file = candidates::<P>(largest, &mut Stream::new(!seed, round), most);
    file.retain(is_valid::<P>);
    Some(file)
}

/// Up to `most` instances with fewer tokens than `best`: new ones, and parts of `best` with
/// some numbers changed.
fn candidates<P: Problem>(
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
            Some(draw_instance::<P>(stream, size))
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

/// A random few of the problem's proposals. Early ones are likelier, since those drop the most.
fn some_proposals<P: Problem>(best: &P::Instance, stream: &mut Stream) -> Vec<P::Instance> {
    let (mut proposals, mut offered) = (Vec::new(), 0);
    let offer = |build: LazyCandidate<'_, P::Instance>| {
        offered += 1;
        if stream.chance(8, 16 + offered) {
            proposals.push(build());
        }
    };
    P::simplify(best, &mut Edits::new(best, &mut OffersOnly(offer)));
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
