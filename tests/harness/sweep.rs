//! Every instance within a small scope, with no generator in between.

use gainsay::problems::exams::{self, Exams};
use gainsay::problems::fund::{self, Fund};
use gainsay::problems::robbery::{self, Robbery};
use gainsay::{Paths, Problem};

/// Every way to pick one option from each list.
fn product(lists: &[&[&str]]) -> Vec<String> {
    let extend = |starts: Vec<String>, options: &&[&str]| {
        starts
            .iter()
            .flat_map(|start| options.iter().map(move |option| format!("{start} {option}")))
            .collect()
    };
    lists.iter().fold(vec![String::new()], extend)
}

/// The number of instances that the oracle confirmed.
fn sweep<P: Problem>(inputs: Vec<String>, paths: Paths<P>) -> u64 {
    let confirmed = |input: &String| match paths.check(&crate::dataset::<P>(input)) {
        Ok(evidence) => evidence.oracle.checked,
        Err(fault) => panic!("{fault}\n{input}"),
    };
    inputs.iter().map(confirmed).sum()
}

/// Four days, k = 2, two stocks with lots of one share and any k_i, cash of 1 to 4, and prices of
/// 1 to 3 for one stock and 1 or 3 for the other.
#[test]
fn every_small_fund() {
    let (limit, first, second) = (&["1", "2"][..], &["1", "2", "3"][..], &["1", "3"][..]);
    let cash = &["1", "2", "3", "4"][..];
    let lists = [
        cash,
        &["4 2 2 A 1"],
        limit,
        first,
        first,
        first,
        first,
        &["B 1"],
        limit,
        second,
        second,
        second,
        second,
    ];
    assert_eq!(sweep::<Fund>(product(&lists), fund::paths()), 4 * 2 * 81 * 2 * 16);
}

/// Two courses with any thresholds from 0 to 2, and H from 0 to 4.
#[test]
fn every_small_set_of_exams() {
    let course =
        |twos, ones| ["2 ".repeat(twos), "1 ".repeat(ones), "0 ".repeat(10 - twos - ones)].concat();
    let courses: Vec<_> =
        (0..=10).flat_map(|twos| (0..=10 - twos).map(move |ones| course(twos, ones))).collect();
    let courses: Vec<_> = courses.iter().map(String::as_str).collect();
    let inputs = product(&[&["1 2"], &["0", "1", "2", "3", "4"], &courses, &courses]);
    assert_eq!(sweep::<Exams>(inputs, exams::paths()), 5 * 66 * 66);
}

/// Two banks with e, A, B and C of 1 or 2, N from 1 to 4, Q from 2 to 4, and M from 1 to 6.
#[test]
fn every_small_robbery() {
    let (bit, to_six) = (&["1", "2"][..], &["1", "2", "3", "4", "5", "6"][..]);
    let lists = [
        &["1"],
        &to_six[..4],
        &to_six[1..4],
        &["2"],
        to_six,
        bit,
        bit,
        bit,
        bit,
        bit,
        bit,
        bit,
        bit,
    ];
    assert_eq!(sweep::<Robbery>(product(&lists), robbery::paths()), 4 * 3 * 6 * 256);
}
