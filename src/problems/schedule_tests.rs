//! Tests the audit's input schedule on real problems, which the harness itself may not import.

use super::exams::{self, Exams};
use super::robbery::Robbery;
use crate::choice::stream::Stream;
use crate::harness::audit::Audit;
use crate::harness::problem::file::{parse, print_one};
use crate::harness::trials::typed::near_copy::near_copy;
use crate::harness::trials::typed::schedule::{VAST, input};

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

#[test]
fn a_typed_solver_gets_a_short_batch_within_the_users_limit() {
    assert!(input::<Exams>(1, 8, None, None).len() > 100);
    let ninth_input = Audit::new().seed(1).cases(9).shard(9, 9);
    let datasets = |audit: Audit| audit.solver::<Exams>(exams::solve).unwrap().datasets;
    assert_eq!([3, 100].map(|most| datasets(ninth_input.clone().datasets(most))), [3, 16]);
    assert_eq!(datasets(ninth_input), 16);
}
