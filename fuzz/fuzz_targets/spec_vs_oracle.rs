//! A problem given as a spec: Dijkstra's algorithm against Bellman and Ford's.

#![no_main]

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gainsay::Test;

const SPEC: &str = include_str!("../../examples/roads/roads.spec");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gainsay::fuzz(bytes, shortest_path));

fn shortest_path() -> Test<Input, usize> {
    Test::new(SPEC).solver(dijkstra).oracle(bellman_ford)
}

#[derive(serde::Deserialize)]
struct Input {
    n: usize,
    roads: Vec<[usize; 3]>,
}

impl Input {
    fn both_ways(&self) -> impl Iterator<Item = [usize; 3]> {
        self.roads.iter().flat_map(|&[u, v, length]| [[u, v, length], [v, u, length]])
    }
}

fn dijkstra(input: &Input) -> usize {
    let (mut distances, mut queue) = (vec![None; input.n + 1], BinaryHeap::from([Reverse((0, 1))]));
    while let Some(Reverse((distance, town))) = queue.pop() {
        if distances[town].is_none() {
            distances[town] = Some(distance);
            let next = input.both_ways().filter(|road| road[0] == town);
            queue.extend(next.map(|[_, to, length]| Reverse((distance + length, to))));
        }
    }
    distances[input.n].unwrap()
}

fn bellman_ford(input: &Input) -> usize {
    let mut distances = vec![usize::MAX / 2; input.n + 1];
    distances[1] = 0;
    for [from, to, length] in (0..input.n).flat_map(|_| input.both_ways()) {
        distances[to] = distances[to].min(distances[from] + length);
    }
    distances[input.n]
}
