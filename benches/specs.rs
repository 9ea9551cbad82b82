//! A graph of 200,000 vertices from a spec: the time to generate it, to validate it, and to shrink a
//! finding on it.

use std::time::{Duration, Instant};

use gainsay::{Audit, Layout, Size, Spec, Unstructured};

const SEEDS: u8 = 20;

type Edges = Vec<[usize; 3]>;
type Fault = fn(&Edges) -> bool;

fn edges(input: &str) -> Edges {
    let numbers =
        Vec::from_iter(input.split_ascii_whitespace().skip(2).map(|token| token.parse().unwrap()));
    numbers.chunks(3).map(|edge| [edge[0], edge[1], edge[2]]).collect()
}

fn has_a_fork(edges: &Edges) -> bool {
    let mut degrees = vec![0; edges.len() + 2];
    edges.iter().flat_map(|edge| &edge[..2]).for_each(|&end| degrees[end] += 1);
    degrees.iter().any(|&degree| degree >= 3)
}

/// A connected graph has a cycle if it has as many edges as vertices.
fn has_a_cycle(edges: &Edges) -> bool {
    edges.iter().all(|edge| edge[0].max(edge[1]) <= edges.len())
}

/// Each with the tokens of its smallest witness.
const FAULTS: [(&str, Fault, usize); 4] = [
    ("a vertex with three edges", has_a_fork, 11),
    ("a cycle", has_a_cycle, 11),
    (
        "weights that add up past 2^31",
        |edges| edges.iter().map(|edge| edge[2]).sum::<usize>() >= 1 << 31,
        11,
    ),
    ("one rare weight", |edges| edges.iter().any(|edge| edge[2] % 100_003 == 77), 5),
];

fn timed<T>(times: &mut Vec<Duration>, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    times.push(started.elapsed());
    result
}

fn summary(mut times: Vec<Duration>) -> String {
    times.sort_unstable();
    format!(
        "median {:.0?}, slowest {:.0?} of {}",
        times[times.len() / 2],
        times[times.len() - 1],
        times.len()
    )
}

fn main() {
    let spec: Spec = include_str!("../examples/roads/roads.spec").parse().unwrap();
    let (mut generating, mut validating, mut inputs) = (Vec::new(), Vec::new(), Vec::new());
    for seed in 0..SEEDS {
        let input = timed(&mut generating, || {
            spec.generate(&mut Unstructured::new(&[seed]), Size::Max).unwrap()
        });
        assert!(input.starts_with("200000 "));
        timed(&mut validating, || spec.validate(&input, Layout::Lenient).unwrap());
        inputs.push(input);
    }
    println!("generate and read back: {}\nvalidate: {}", summary(generating), summary(validating));

    let folder = tempfile::tempdir().unwrap();
    for (name, fails, witness) in FAULTS {
        let (mut times, mut tokens) = (Vec::new(), Vec::new());
        for input in inputs.iter().filter(|input| fails(&edges(input))).take(5) {
            std::fs::write(folder.path().join("1.in"), input).unwrap();
            let solve = |input: &str| fails(&edges(input)).to_string();
            let report = timed(&mut times, || {
                Audit::new().input(folder.path()).spec(&spec, solve, |_| false.to_string())
            });
            let example = report.unwrap().counterexample.unwrap();
            assert!(example.shrink_finished);
            tokens.push(example.tokens);
        }
        println!("{name}: {tokens:?} tokens for a witness of {witness}; {}", summary(times));
    }
}
