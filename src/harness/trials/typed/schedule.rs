//! Which datasets of a `Problem` make up each input of a search.
//! It depends on nothing that varies between runs.

use super::near_copy::near_copy;
use crate::choice::draw::Draw;
use crate::choice::size::{Size, mixed_size};
use crate::choice::stream::Stream;
use crate::harness::problem::Problem;
use crate::harness::problem::file::parse;
use crate::harness::problem::generate::draw_instance;

/// More than the round numbers that people size an array of datasets by.
const LONG: std::ops::RangeInclusive<usize> = 1100..=1500;

/// The index and length of the two inputs that go past 10,000 datasets and past a 16-bit counter.
/// Each comes only after about as many datasets, so a slow program's budget is not spent on them.
pub(crate) const VAST: [(u64, usize); 2] = [(128, 12_000), (768, 66_000)];

#[derive(Clone, Copy)]
enum BatchKind {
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
const OPENING: [BatchKind; 15] = {
    use BatchKind::{Long, Max, Medium, Mixed, Tiny};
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
pub(crate) fn input<P: Problem>(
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
    let vast = VAST.iter().find(|(at, _)| *at == index).map(|&(_, count)| BatchKind::Vast(count));
    let planned = opening.copied().or(vast).unwrap_or_else(|| any_batch(&mut stream));
    let batch = match (size, planned) {
        (Some(Size::Medium), _) => BatchKind::Medium,
        (Some(Size::Max), _) => BatchKind::Max,
        (Some(Size::Tiny), BatchKind::Medium | BatchKind::Max | BatchKind::Mixed) => {
            BatchKind::Tiny(256)
        }
        (_, batch) => batch,
    };

    // Budgets are in the microseconds of `Problem::cost`.
    let (count, budget) = match batch {
        BatchKind::Tiny(count) => (count, 30_000),
        BatchKind::Long => (
            asked.filter(|asked| asked > LONG.end()).unwrap_or_else(|| stream.range(LONG)),
            u64::MAX,
        ),
        BatchKind::Vast(count) => (count, u64::MAX),
        BatchKind::Medium => (stream.magnitude(16..=256), 10_000),
        BatchKind::Max => (stream.magnitude(2..=64), stream.pick(&[10_000, 10_000, 60_000])),
        BatchKind::Mixed => (stream.magnitude(4..=128), 60_000),
    };
    let (mut file, mut spent) = (Vec::new(), 0);
    while file.len() < count.min(most) && spent < budget {
        let is_copy = size.is_none() && budget < u64::MAX && stream.chance(1, 8);
        let copy =
            file.last().filter(|_| is_copy).and_then(|last| near_copy::<P>(last, &mut stream));
        let size = match batch {
            BatchKind::Tiny(_) | BatchKind::Long | BatchKind::Vast(_) => Size::Tiny,
            BatchKind::Medium => Size::Medium,
            BatchKind::Max => Size::Max,
            BatchKind::Mixed if file.is_empty() => stream.pick(&[Size::Medium, Size::Max]),
            BatchKind::Mixed => mixed_size(&mut stream),
        };
        let instance = copy.unwrap_or_else(|| draw_instance::<P>(&mut stream, size));
        spent = P::cost(&instance).saturating_add(spent);
        file.push(instance);
    }
    file
}

fn any_batch(stream: &mut Stream) -> BatchKind {
    match stream.range(0..=127) {
        0..=1 => BatchKind::Long,
        2..=47 => BatchKind::Tiny(stream.range(16..=256)),
        48..=122 => BatchKind::Medium,
        123..=125 => BatchKind::Max,
        _ => BatchKind::Mixed,
    }
}
