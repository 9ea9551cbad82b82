//! What must hold for any text and any validator.

use super::{guesses, shrunk};
use crate::choice::draw::Draw;
use crate::choice::stream::Stream;
use crate::choice::weight::fingerprint;

const ODD_TOKENS: [&str; 12] = [
    "-1",
    "0",
    "007",
    "-0.50",
    "é",
    "ab",
    "END",
    "#.S",
    "1e9",
    "9223372036854775807",
    "-9223372036854775807",
    "0.000000000000000001",
];

/// Appends lines that look like a format, with counts that fit most of the time.
fn block(
    stream: &mut Stream,
    depth: u32,
    mut counts: Vec<usize>,
    lines: &mut Vec<Vec<String>>,
    plan: u64,
) {
    // The plan is the same for each test case, and the values are not.
    let mut plan = Stream::new(plan, 0);
    for _ in 0..plan.range(1..=4) {
        let header = Vec::from_iter((0..plan.range(1..=3)).map(|_| stream.range(0..=7usize)));
        if counts.is_empty() || plan.chance(1, 3) {
            lines.push(header.iter().map(usize::to_string).collect());
            counts.extend(header);
        }
        let [rows, width, most] =
            [(); 3].map(|()| (plan.pick(&counts) + plan.pick(&[0, 1, 1, 1, 2])).saturating_sub(1));
        let (kind, fixed, inner) = (plan.range(0..=8), plan.range(1..=3), plan.range(0..=999));
        for row in 0..if kind == 0 { 1 } else { rows } {
            let length = match kind {
                0 | 1 => width,
                2 | 3 => stream.range(0..=3),
                4 => row + 1,
                _ => fixed,
            };
            let mut token = |place: usize| match kind {
                _ if stream.chance(1, 60) => stream.pick(&ODD_TOKENS).to_owned(),
                5 if place == 0 => (row + 2).to_string(),
                5 => stream.range(1..=row + 1).to_string(),
                6 => (0..width.max(1)).map(|_| stream.pick(&['a', 'b', '.'])).collect(),
                _ => stream.range(0..=most).to_string(),
            };
            let own_count = (kind == 2).then(|| length.to_string());
            let tokens = own_count.into_iter().chain((0..length).map(&mut token)).collect();
            match kind {
                7 if depth < 2 => block(stream, depth + 1, counts.clone(), lines, inner),
                _ => lines.push(tokens),
            }
        }
    }
}

fn random_text(seed: u64) -> String {
    let (mut stream, mut lines) = (Stream::new(seed, 1), Vec::new());
    block(&mut stream, 0, Vec::new(), &mut lines, seed);
    lines.extend(stream.chance(1, 5).then(|| vec!["0".to_owned()]));
    lines.iter().map(|tokens| tokens.join(" ") + "\n").collect()
}

fn texts(count: u64) -> impl Iterator<Item = String> {
    ["", "\n", "0\n", "\n\n7\n"].map(String::from).into_iter().chain((0..count).map(random_text))
}

#[test]
#[ignore = "slow"]
fn every_guess_prints_the_text_that_it_parsed() {
    for text in texts(60) {
        let guesses = guesses(&text);
        assert!(!guesses.is_empty(), "{text}");
        guesses.iter().for_each(|document| assert_eq!(document.print().unwrap(), text));
    }
}

#[test]
#[ignore = "slow"]
fn shrinking_ends_whatever_the_validator_says() {
    let mut smaller = 0;
    for (text, odds) in texts(60).zip([2, 5, 20].into_iter().cycle()) {
        let capricious = |other: &str| match fingerprint(other) % odds {
            luck if other == text || luck == 0 => {
                Some(["1\n2\n3\n".to_owned(), "1\n0\n3\n".to_owned()])
            }
            luck => (luck % 2 == 0).then(Default::default),
        };
        smaller += usize::from(shrunk(&text, &capricious).best.text != text);
    }
    assert!(smaller > 30, "{smaller}");
}
