//! A compact test set that covers every named situation of a problem.

use crate::choice::size::Size;
use crate::choice::stream::Stream;
use crate::harness::problem::Problem;
use crate::harness::problem::file::{
    distinguish_all, expected_answers, parse, print, print_answers,
};
use crate::harness::problem::generate::draw_instance;

/// What one file may cost an ordinary solution, in the microseconds of `Problem::cost`.
const FILE_COST: u64 = 100_000;
const PER_SITUATION: usize = 12;
/// Instances of each size that are searched for situations.
const SEARCHED: [(Size, usize); 3] = [(Size::Tiny, 3_000), (Size::Medium, 6_000), (Size::Max, 100)];
/// A second search gets this many times as long, for situations that the first did not reach.
const PERSISTENCE: usize = 10;
const MANY: usize = 1_200;

/// One input file and its answer.
pub(super) struct TestFile {
    pub name: String,
    pub input: String,
    pub answer: String,
}

/// The tests, and the situations that none of them reaches.
pub(super) fn test_set<P: Problem>(
    seed: u64,
    most_datasets: usize,
) -> (Vec<TestFile>, Vec<&'static str>) {
    let most = most_datasets.min(P::FRAMING.most_datasets());
    let mut stream = Stream::new(seed, 0);
    let mut files = Vec::new();
    files.extend(P::SAMPLE.and_then(|sample| parse::<P>(sample).ok()).map(|file| ("sample", file)));

    let mut missed = Vec::new();
    for (situation, mut file) in
        P::SITUATIONS.iter().zip(by_situation::<P>(&mut stream, most.min(PER_SITUATION)))
    {
        // A situation may hang on a name, which only one dataset of the file can have.
        distinguish_all::<P>(&mut file);
        file.retain(|instance| {
            P::expected(instance).is_some_and(|answer| situation.holds(instance, &answer))
        });
        if file.is_empty() {
            missed.push(situation.name());
        }
        files.push((situation.name(), file));
    }

    let mut draw = |sizes: &[Size], count: usize, budget: u64| {
        let mut spent = 0;
        let instances = sizes
            .iter()
            .cycle()
            .take(count.min(most))
            .map(|&size| draw_instance::<P>(&mut stream, size));
        let fits = |instance: &P::Instance| {
            let has_room = spent < budget;
            spent += P::cost(instance);
            has_room
        };
        instances.take_while(fits).collect()
    };
    files.push(("medium-size", draw(&[Size::Medium], 200, FILE_COST)));
    files.push(("full-size", draw(&[Size::Max], 20, FILE_COST)));
    if most > 1 {
        files.push((
            "large-then-small",
            draw(&[Size::Max, Size::Tiny, Size::Medium, Size::Tiny], 40, FILE_COST),
        ));
        files.push(("many-datasets", draw(&[Size::Tiny], MANY, u64::MAX)));
    }

    let tests = files.into_iter().filter_map(|(name, mut file): (_, Vec<_>)| {
        file.truncate(most);
        distinguish_all::<P>(&mut file);
        let answers = expected_answers::<P>(&file).filter(|all| !all.is_empty())?;
        Some(TestFile {
            name: name.to_owned(),
            input: print::<P>(&file),
            answer: print_answers::<P>(&file, &answers),
        })
    });
    (tests.collect(), missed)
}

/// Up to `most` instances for each situation. An instance serves one situation only, which
/// makes the set more varied, and each size fills only its share.
fn by_situation<P: Problem>(stream: &mut Stream, most: usize) -> Vec<Vec<P::Instance>> {
    let mut files = vec![Vec::new(); P::SITUATIONS.len()];
    let first = SEARCHED.map(|(size, count)| {
        (size, count, if size == Size::Tiny { most.div_ceil(3) } else { most })
    });
    let second = SEARCHED.map(|(size, count)| (size, count * PERSISTENCE, 1));
    for (size, count, wanted) in first.into_iter().chain(second) {
        for _ in 0..count {
            let has_room = |file: &Vec<_>| {
                file.len() < wanted && file.iter().map(P::cost).sum::<u64>() < FILE_COST
            };
            let mut open: Vec<_> =
                files.iter_mut().zip(P::SITUATIONS).filter(|(file, _)| has_room(file)).collect();
            if open.is_empty() {
                break;
            }
            open.sort_by_key(|(file, _)| file.len());
            let instance = draw_instance::<P>(stream, size);
            let Some(answer) = P::expected(&instance) else { continue };
            if let Some((file, _)) =
                open.into_iter().find(|(_, situation)| situation.holds(&instance, &answer))
            {
                file.push(instance);
            }
        }
    }
    files
}
