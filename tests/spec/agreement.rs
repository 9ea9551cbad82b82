//! The reader against validators that were written without sight of it.

use std::collections::BTreeSet;

use fastrand::Rng;
use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Layout, Problem, Size};

use crate::validators::{ALL, accepts};
use crate::{example, generated};

const LIMITS: [&str; 22] = [
    "0",
    "-1",
    "1",
    "2",
    "3",
    "21",
    "31",
    "51",
    "101",
    "301",
    "1001",
    "100001",
    "200001",
    "1000002",
    "1000000001",
    "-1000000001",
    "1000000000000000001",
    "100.01",
    "1.500",
    "1.",
    "007",
    "-0",
];

fn corrupted(input: &str, rng: &mut Rng) -> String {
    let mut lines = Vec::from_iter(
        input.lines().map(|line| Vec::from_iter(line.split(' ').map(str::to_owned))),
    );
    let (row, other) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
    let (column, donor) =
        (rng.usize(..lines[row].len()), rng.choice(&lines[other]).unwrap().clone());
    let token = &mut lines[row][column];
    let letter = char::from(*rng.choice(b"aZ01.#SG+").unwrap());
    match rng.u8(..16) {
        0..=2 => {
            *token =
                token.parse().map_or(donor, |number: i128| (number + rng.i128(-2..=2)).to_string())
        }
        3 | 4 => *token = rng.choice(LIMITS).unwrap().to_owned(),
        5 | 6 => *token = donor,
        7 => token.insert(rng.usize(..=token.len()), letter),
        8 if !token.is_empty() => {
            let at = rng.usize(..token.len());
            token.replace_range(at..=at, &letter.to_string());
        }
        9 => *token = token.repeat(rng.usize(..30)),
        10 => lines[row] = lines[other].clone(),
        11 => lines[row].reverse(),
        12 => drop(lines.remove(row)),
        13 => lines.insert(row, lines[other].clone()),
        14 => token.push_str(rng.choice([" ", "\n", "\t", " 1"]).unwrap()),
        _ => return input[..rng.usize(..input.len())].to_owned(),
    }
    lines.iter().map(|line| line.join(" ") + "\n").collect()
}

#[test]
#[ignore = "slow"]
fn twelve_validators_agree_on_generated_and_on_corrupted_inputs() {
    for (name, validator) in ALL {
        let (spec, mut rng) = (example(name), Rng::with_seed(1));
        let (mut verdicts, mut broken_lines) = ([0; 2], BTreeSet::new());
        for seed in 0..300 {
            let size = [Size::Tiny, Size::Tiny, Size::Medium][seed as usize % 3];
            let input = generated(&spec, if seed < 2 { Size::Max } else { size }, seed);
            assert!(accepts(validator, &input, true), "{name}:\n{input}");
            for _ in 0..(20_000 / input.len()).min(30) {
                let input = corrupted(&input, &mut rng);
                for (layout, is_strict) in [(Layout::Lenient, false), (Layout::Strict, true)] {
                    let verdict = spec.validate(&input, layout);
                    assert_eq!(
                        verdict.is_ok(),
                        accepts(validator, &input, is_strict),
                        "{name} {layout:?} {verdict:?}:\n{input}"
                    );
                    verdicts[usize::from(verdict.is_ok())] += 1;
                    broken_lines.extend(verdict.err().and_then(|error| {
                        Some(
                            error
                                .to_string()
                                .rsplit_once("(line ")?
                                .1
                                .split(' ')
                                .next()?
                                .to_owned(),
                        )
                    }));
                }
            }
        }
        println!(
            "{name}: {verdicts:?} refused and accepted, {} constraints broken",
            broken_lines.len()
        );
        assert!(
            verdicts.iter().all(|&count| count > 500) && broken_lines.len() >= 3,
            "{name}: {verdicts:?} {broken_lines:?}"
        );
    }
}

#[test]
fn the_specs_of_the_built_in_problems_agree_with_their_readers() {
    fn compare<P: Problem>() {
        let spec = example(P::NAME);
        for seed in 0..60 {
            let own =
                gainsay::print::<P>(&Vec::from_iter(gainsay::instances::<P>(seed, None).take(2)));
            assert_eq!(spec.validate(&own, Layout::Strict), Ok(()));
            let refusal = gainsay::parse::<P>(generated(&spec, Size::Tiny, seed))
                .err()
                .map(|error| error.to_string());
            // Fund's promise about its optimum is left to a validator.
            assert!(
                refusal.as_ref().is_none_or(|why| why.contains("1000000000.00")),
                "{refusal:?}"
            );
        }
    }
    compare::<Fund>();
    compare::<Exams>();
    compare::<Robbery>();
}
