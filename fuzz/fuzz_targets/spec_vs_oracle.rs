//! A problem given as a spec: Dijkstra's algorithm against Bellman and Ford's.

#![no_main]

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::LazyLock;

use gainsay::FuzzTarget;

const SPEC: &str = include_str!("../../examples/roads/roads.spec");

static TARGET: LazyLock<FuzzTarget> =
    LazyLock::new(|| FuzzTarget::new(&SPEC.parse().unwrap(), dijkstra, bellman_ford));
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET.check(bytes));

/// The number of towns, and each road both ways.
fn roads(input: &str) -> (usize, Vec<[usize; 3]>) {
    let numbers = Vec::from_iter(input.split_whitespace().map(|token| token.parse().unwrap()));
    let roads =
        numbers[2..].chunks(3).flat_map(|it| [[it[0], it[1], it[2]], [it[1], it[0], it[2]]]);
    (numbers[0], roads.collect())
}

fn dijkstra(input: &str) -> String {
    let (towns, roads) = roads(input);
    let (mut distances, mut queue) = (vec![None; towns + 1], BinaryHeap::from([Reverse((0, 1))]));
    while let Some(Reverse((distance, town))) = queue.pop() {
        if distances[town].is_none() {
            distances[town] = Some(distance);
            let next = roads.iter().filter(|road| road[0] == town);
            queue.extend(next.map(|[_, to, length]| Reverse((distance + length, *to))));
        }
    }
    distances[towns].unwrap().to_string()
}

fn bellman_ford(input: &str) -> String {
    let (towns, roads) = roads(input);
    let mut distances = vec![usize::MAX / 2; towns + 1];
    distances[1] = 0;
    for &[from, to, length] in (0..towns).flat_map(|_| &roads) {
        distances[to] = distances[to].min(distances[from] + length);
    }
    distances[towns].to_string()
}
