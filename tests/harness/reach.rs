//! The generators really reach the situations that matter.

use std::collections::BTreeSet;
use std::{env, fs};

use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Audit, Problem, Size, instances};

/// Situations that need more days, items or people than an exhaustive oracle can try.
const PAST_THE_ORACLE: &[&str] = &[
    "every-limit-needed",
    "day-100-needed",
    "lot-held-through-64-busy-days",
    "four-early-courses-are-given-up",
    "8-lots-needed",
    "8-lots-of-one-stock-needed",
    "8-stocks-held-at-once",
    "8-lots-of-an-outer-stock-of-8",
    "course-10-needed",
    "ten-courses-all-a",
    "person-1000-needed",
    "dollar-20-needed",
    "bank-50-needed",
    "20-dollars-at-one-bank-needed",
    "binomial-past-128-bits-needed",
    "unreduced-sum-past-63-bits",
    "20-shares-near-bound",
];

/// The situations within the oracle's reach that none of the instances is in.
fn missed<P: Problem>(instances: impl Iterator<Item = P::Instance>) -> BTreeSet<&'static str> {
    let mut open: Vec<_> = P::SITUATIONS
        .iter()
        .filter(|situation| !PAST_THE_ORACLE.contains(&situation.name()))
        .collect();
    for instance in instances {
        let answer = P::expected(&instance).unwrap();
        open.retain(|situation| !situation.holds(&instance, &answer));
    }
    open.iter().map(|situation| situation.name()).collect()
}

fn reaches_everything<P: Problem>() {
    let report = Audit::new().seed(1).cases(120).function::<P>(crate::solved::<P>).unwrap();
    assert_eq!(report.situations.len(), P::SITUATIONS.len());
    for reach in &report.situations {
        assert!(reach.count > 0, "{} never reaches {}", P::NAME, reach.name);
        assert!(reach.count < report.datasets, "{} is never absent", reach.name);
    }
    assert_eq!(missed::<P>(instances::<P>(1, Some(Size::Tiny)).take(20_000)), BTreeSet::new());
}

#[test]
#[ignore = "slow"]
fn fund_reaches_every_situation() {
    reaches_everything::<Fund>();
}

#[test]
fn exams_reaches_every_situation() {
    reaches_everything::<Exams>();
}

#[test]
#[ignore = "slow"]
fn robbery_reaches_every_situation() {
    reaches_everything::<Robbery>();
}

#[test]
#[ignore = "needs the folder that the fuzz targets fill under GAINSAY_REACH"]
fn fuzz_runs_reach_every_situation_within_the_oracles_reach() {
    fn missed_by_run<P: Problem>() -> BTreeSet<&'static str> {
        let root = env::var("GAINSAY_REACH").expect("GAINSAY_REACH names the folder");
        let files = fs::read_dir(format!("{root}/{}", P::NAME)).unwrap();
        let texts = files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap());
        missed::<P>(texts.map(|text| crate::dataset::<P>(&text)))
    }
    let all = [missed_by_run::<Fund>(), missed_by_run::<Exams>(), missed_by_run::<Robbery>()];
    assert!(all.iter().all(BTreeSet::is_empty), "not reached: {all:?}");
}

fn situations<P: Problem>(input: &str) -> Vec<&'static str> {
    let instance = crate::dataset::<P>(input);
    let answer = P::expected(&instance).unwrap();
    P::SITUATIONS
        .iter()
        .filter(|situation| situation.holds(&instance, &answer))
        .map(|situation| situation.name())
        .collect()
}

#[test]
fn a_limit_counts_only_if_the_optimum_depends_on_it() {
    assert_eq!(
        situations::<Fund>("0.84 2 1 1 A 3 1 0.28 0.29"),
        ["trade-every-day", "cash-falls-to-zero", "first-day-needed", "last-day-needed"]
    );
    assert_eq!(
        situations::<Fund>("0.83 2 1 1 A 3 1 0.28 0.29"),
        ["no-trade-pays", "cash-one-cent-short"]
    );
    assert_eq!(situations::<Fund>("0.85 4 1 1 A 3 1 0.28 0.28 0.29 0.29"), [""; 0]);
    assert!(situations::<Exams>("1 1 5 9 9 9 9 9 5 4 3 2 1").contains(&"last-hour-needed"));
    assert!(!situations::<Exams>("1 1 6 9 9 9 9 9 5 4 3 2 1").contains(&"last-hour-needed"));
    assert!(
        situations::<Robbery>("1 37 3 1 1000000 1 988123 894129 102939")
            .contains(&"last-person-needed")
    );
    assert!(
        !situations::<Robbery>("1 38 3 1 1000000 1 988123 894129 102939")
            .contains(&"last-person-needed")
    );
}
