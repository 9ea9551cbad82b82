//! The campaign: what it tries, and what it will not call a verdict.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Audit, AuditError, Problem, Verdict};

use crate::solved;

fn inputs_tried<P: Problem>(audit: Audit) -> BTreeSet<String> {
    let tried = Mutex::new(BTreeSet::new());
    let record = |input: &str| {
        tried.lock().unwrap().insert(input.to_owned());
        solved::<P>(input)
    };
    assert_eq!(audit.function::<P>(record).unwrap().verdict, Verdict::Pass);
    tried.into_inner().unwrap()
}

#[test]
fn shards_split_the_cases_of_a_seed_without_overlap() {
    let audit = Audit::new().seed(5).cases(20);
    let shards: Vec<_> =
        (1..=3).flat_map(|shard| inputs_tried::<Exams>(audit.clone().shard(shard, 3))).collect();
    assert_eq!(shards.len(), 20);
    assert_eq!(BTreeSet::from_iter(shards), inputs_tried::<Exams>(audit));
}

#[test]
fn inputs_keep_the_formats_limit_and_never_repeat_a_name() {
    let audit = Audit::new().seed(1).cases(12);
    assert!(inputs_tried::<Robbery>(audit.clone()).iter().any(|input| input.starts_with("5\n")));
    assert!(
        inputs_tried::<Exams>(audit.clone().datasets(1))
            .iter()
            .all(|input| input.starts_with("1\n"))
    );
    for input in inputs_tried::<Fund>(audit) {
        let names: Vec<_> = input
            .split_ascii_whitespace()
            .filter(|token| token.starts_with(char::is_alphabetic))
            .collect();
        assert_eq!(BTreeSet::from_iter(&names).len(), names.len());
    }
}

#[test]
fn the_finding_does_not_depend_on_the_jobs() {
    let rarely_wrong = |input: &str| solved::<Exams>(input).replace("3.14", "3.15");
    let [one, many] = [1, 7].map(|jobs| {
        let mut report = Audit::new()
            .seed(3)
            .cases(500)
            .jobs(jobs)
            .shrink_time(Duration::MAX)
            .function::<Exams>(rarely_wrong)
            .unwrap();
        report.search_time = Duration::ZERO;
        report
    });
    assert!(one.verdict == Verdict::WrongAnswer && one.runs > 2);
    assert_eq!(one.to_json(), many.to_json());
}

#[test]
fn an_audit_that_ran_no_case_is_not_a_pass() {
    for audit in [
        Audit::new().cases(0),
        Audit::new().time(Duration::ZERO),
        Audit::new().cases(1).shard(2, 2),
    ] {
        assert_eq!(audit.function::<Exams>(solved::<Exams>).unwrap_err(), AuditError::NoCases);
    }
}

#[test]
fn a_failure_that_does_not_repeat_is_flaky() {
    let has_failed = AtomicBool::new(false);
    let once = |input: &str| {
        if has_failed.swap(true, Ordering::Relaxed) {
            solved::<Exams>(input)
        } else {
            String::new()
        }
    };
    assert_eq!(Audit::new().cases(1).function::<Exams>(once).unwrap().verdict, Verdict::Flaky);
}

#[test]
fn a_spent_budget_returns_the_best_so_far() {
    let report = Audit::new()
        .cases(1)
        .shrink_time(Duration::ZERO)
        .function::<Fund>(|_| String::new())
        .unwrap();
    let example = report.counterexample.unwrap();
    assert!(!example.shrink_finished && example.input == Fund::SAMPLE.unwrap());
}

#[test]
fn shrinking_keeps_the_kind_of_failure() {
    let two_faults = |input: &str| {
        if input.starts_with("1\n1 ") {
            panic!("one course")
        } else {
            solved::<Exams>(input).replace("\n\n", "0\n")
        }
    };
    let report = Audit::new().cases(1).function::<Exams>(two_faults).unwrap();
    assert_eq!(
        (report.verdict, report.counterexample.unwrap().tokens),
        (Verdict::MalformedOutput, 23)
    );
}
