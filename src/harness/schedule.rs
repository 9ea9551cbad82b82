//! Which datasets make up each input of a seed. It depends on nothing that varies between runs.

use super::draw::{Stream, mixed_size};
use super::file::{is_valid, parse, print_one};
use super::{Draw, Problem, Size};

/// More than the round numbers that people size an array of datasets by.
const LONG: std::ops::RangeInclusive<usize> = 1100..=1500;

/// The index and length of the two inputs that go past 10,000 datasets and past a 16-bit counter.
/// Each comes only after about as many datasets, so a slow program's budget is not spent on them.
const VAST: [(u64, usize); 2] = [(128, 12_000), (768, 66_000)];

#[derive(Clone, Copy)]
enum Batch {
    /// This many tiny datasets.
    Tiny(usize),
    /// Enough tiny datasets to overflow a counter or a fixed array.
    Long,
    /// This many, whatever they cost.
    Vast(usize),
    Medium,
    Max,
    /// Large datasets before small ones, which inherit whatever was not cleared.
    Mixed,
}

/// After the sample: small inputs first, then one of every kind.
const OPENING: [Batch; 15] = {
    use Batch::{Long, Max, Medium, Mixed, Tiny};
    [
        Tiny(1),
        Tiny(1),
        Tiny(2),
        Tiny(4),
        Tiny(16),
        Tiny(64),
        Medium,
        Tiny(256),
        Medium,
        Medium,
        Long,
        Max,
        Medium,
        Mixed,
        Medium,
    ]
};

/// The input with this index. It has at least one dataset, and no more than were `asked` for.
pub(super) fn input<P: Problem>(
    seed: u64,
    index: u64,
    size: Option<Size>,
    asked: Option<usize>,
) -> Vec<P::Instance> {
    let most = asked.unwrap_or(usize::MAX).min(P::FRAMING.most_datasets());
    if index == 0
        && size.is_none()
        && let Some(Ok(mut sample)) = P::SAMPLE.map(parse::<P>)
    {
        sample.truncate(most);
        return sample;
    }
    let mut stream = Stream::new(seed, index);
    let opening =
        usize::try_from(index.saturating_sub(1)).ok().and_then(|place| OPENING.get(place));
    let vast = VAST.iter().find(|(at, _)| *at == index).map(|&(_, count)| Batch::Vast(count));
    let planned = opening.copied().or(vast).unwrap_or_else(|| any_batch(&mut stream));
    let batch = match (size, planned) {
        (Some(Size::Medium), _) => Batch::Medium,
        (Some(Size::Max), _) => Batch::Max,
        (Some(Size::Tiny), Batch::Medium | Batch::Max | Batch::Mixed) => Batch::Tiny(256),
        (_, batch) => batch,
    };

    // Budgets are in the microseconds of `Problem::cost`.
    let (count, budget) = match batch {
        Batch::Tiny(count) => (count, 30_000),
        Batch::Long => (
            asked.filter(|asked| asked > LONG.end()).unwrap_or_else(|| stream.range(LONG)),
            u64::MAX,
        ),
        Batch::Vast(count) => (count, u64::MAX),
        Batch::Medium => (stream.magnitude(16..=256), 10_000),
        Batch::Max => (stream.magnitude(2..=64), stream.pick(&[10_000, 10_000, 60_000])),
        Batch::Mixed => (stream.magnitude(4..=128), 60_000),
    };
    let (mut file, mut spent) = (Vec::new(), 0);
    while file.len() < count.min(most) && spent < budget {
        let is_copy = size.is_none() && budget < u64::MAX && stream.chance(1, 8);
        let copy =
            file.last().filter(|_| is_copy).and_then(|last| near_copy::<P>(last, &mut stream));
        let size = match batch {
            Batch::Tiny(_) | Batch::Long | Batch::Vast(_) => Size::Tiny,
            Batch::Medium => Size::Medium,
            Batch::Max => Size::Max,
            Batch::Mixed if file.is_empty() => stream.pick(&[Size::Medium, Size::Max]),
            Batch::Mixed => mixed_size(&mut stream),
        };
        let instance = copy.unwrap_or_else(|| stream.instance::<P>(size));
        spent = P::cost(&instance).saturating_add(spent);
        file.push(instance);
    }
    file
}

/// A neighbour that differs only a little fools a cache whose key leaves something out.
fn near_copy<P: Problem>(instance: &P::Instance, stream: &mut Stream) -> Option<P::Instance> {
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

fn any_batch(stream: &mut Stream) -> Batch {
    match stream.range(0..=127) {
        0..=1 => Batch::Long,
        2..=47 => Batch::Tiny(stream.range(16..=256)),
        48..=122 => Batch::Medium,
        123..=125 => Batch::Max,
        _ => Batch::Mixed,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problems::{exams::Exams, robbery::Robbery};

    #[test]
    fn a_near_copy_may_differ_in_any_one_number() {
        let text = "1\n5 4 1 97\n2 10 999 1000000000\n";
        let (robbery, mut stream) = (parse::<Robbery>(text).unwrap().remove(0), Stream::new(1, 0));
        let mut changed_alone = std::collections::BTreeSet::new();
        for copy in (0..500).filter_map(|_| near_copy::<Robbery>(&robbery, &mut stream)) {
            let copy = print_one::<Robbery>(&copy);
            let pairs = text.split_ascii_whitespace().zip(copy.split_ascii_whitespace());
            let changed: Vec<_> = pairs.filter(|(old, new)| old != new).collect();
            if let [(old, _)] = changed[..] {
                changed_alone.insert(old);
            }
        }
        assert!(["5", "4", "97", "2", "10", "999"].iter().all(|old| changed_alone.contains(old)));
    }

    #[test]
    fn a_vast_input_comes_after_about_as_many_datasets_and_keeps_the_users_limit() {
        let length = |index, asked| input::<Exams>(1, index, None, asked).len();
        for ((index, _), past) in VAST.into_iter().zip([10_000, 1 << 16]) {
            let vast = length(index, None);
            assert!(vast > past);
            assert!((0..index).map(|earlier| length(earlier, None)).sum::<usize>() > vast * 3 / 4);
            assert_eq!(length(index, Some(300)), 300);
        }
    }
}
