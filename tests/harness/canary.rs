//! The shared check must be able to fail: each kind of wrong solver is caught and shrunk.

use gainsay::problems::exams::{self, Exams};
use gainsay::problems::fund::{self, Fund};
use gainsay::problems::robbery::{self, Robbery};
use gainsay::{Audit, Fault, Problem, Property, Rung, Size, Verdict, check};

/// The property and the audit both find a failure and shrink it to this many tokens.
fn caught<P: Problem>(tokens: usize, solver: fn(&P::Instance) -> P::Answer) -> Fault {
    let falsified = Property::<P>::new().size(Size::Medium).solver(solver).unwrap_err();
    assert_eq!(falsified.input.split_ascii_whitespace().count(), tokens, "{falsified}");
    assert!(
        falsified.to_string().ends_with(&format!(
            "GAINSAY_SEED={}\njudge input:\n{}",
            falsified.seed, falsified.input
        ))
    );

    let report = Audit::new().seed(1).cases(100).solver::<P>(solver).unwrap();
    assert_ne!(report.verdict, Verdict::Pass);
    assert_eq!(report.counterexample.unwrap().tokens, tokens);
    check::<P>(&crate::dataset::<P>(&falsified.input), solver).unwrap_err()
}

fn assert_illegal(fault: Fault, why: &str) {
    assert!(matches!(&fault, Fault::IllegalPlan(reason) if reason.contains(why)), "{fault}");
}

#[test]
fn a_wrong_value_is_caught_and_shrunk() {
    let fund = |fund: &_| fund::Answer {
        cash: fund::Cents(fund::solve(fund).cash.0 + 1),
        ..fund::solve(fund)
    };
    assert_illegal(caught::<Fund>(8, fund), "the final cash is given as");
    let exams = |exams: &_| exams::Answer { total: exams::Tenths(401), ..exams::solve(exams) };
    assert_illegal(caught::<Exams>(13, exams), "said to add up to 40.1");
    let robbery = |robbery: &_| robbery::Answer {
        kept: robbery::solve(robbery).kept + 1,
        ..robbery::solve(robbery)
    };
    assert_illegal(caught::<Robbery>(9, robbery), "the sum is given as");
}

#[test]
#[ignore = "slow"]
fn an_illegal_plan_is_caught_and_shrunk() {
    let backwards = |fund: &_| {
        let mut answer = fund::solve(fund);
        answer.plan.reverse();
        answer
    };
    assert_illegal(caught::<Fund>(9, backwards), "day 1: it sells a stock that is not held");
    let overtime = |exams: &exams::Instance| exams::Answer {
        hours: vec![exams.hours + 1; exams.courses.len()],
        ..exams::solve(exams)
    };
    assert_illegal(caught::<Exams>(13, overtime), "past H");
    let twice = |robbery: &_| robbery::Answer {
        raids: robbery::solve(robbery).raids.repeat(2),
        ..robbery::solve(robbery)
    };
    assert_illegal(caught::<Robbery>(9, twice), "already robbed");
}

#[test]
#[ignore = "slow"]
fn a_legal_but_worse_plan_is_caught_and_shrunk() {
    assert_eq!(caught::<Fund>(9, crate::idle), Fault::WrongValue(Rung::Oracle));
    let lazy = |exams: &exams::Instance| {
        exams::solve(&exams::Instance { hours: exams.hours / 2, ..exams.clone() })
    };
    assert_eq!(caught::<Exams>(13, lazy), Fault::WrongValue(Rung::Oracle));
    let honest = |_: &_| robbery::Answer { kept: 0, raids: Vec::new() };
    assert_eq!(caught::<Robbery>(9, honest), Fault::WrongValue(Rung::Oracle));
}

#[test]
fn a_panic_is_caught_and_shrunk() {
    let fault =
        caught::<Fund>(
            10,
            |fund| {
                if fund.days() < 3 { fund::solve(fund) } else { panic!("too many") }
            },
        );
    assert!(matches!(&fault, Fault::Panic(message) if message.starts_with("too many")), "{fault}");
}
