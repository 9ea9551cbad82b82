//! The shared check must be able to fail: each kind of wrong solver is caught and shrunk.

use gainsay::problems::exams::{self, Exams};
use gainsay::problems::fund::{self, Action, Fund};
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
fn a_legal_but_worse_plan_is_caught_and_shrunk() {
    let idle = |fund: &fund::Instance| fund::Answer {
        cash: fund.cash.cents(),
        plan: vec![Action::Hold; fund.days()],
    };
    assert_eq!(caught::<Fund>(9, idle), Fault::WrongValue(Rung::Oracle));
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

#[test]
fn a_failure_on_a_changed_instance_shows_that_instance() {
    let one_stock_only = |fund: &fund::Instance| {
        assert_eq!(fund.stocks.len(), 1);
        fund::solve(fund)
    };
    let fault = check::<Fund>(&crate::dataset::<Fund>("1 1 1 1 A 1 1 1"), one_stock_only)
        .unwrap_err()
        .to_string();
    assert!(
        fault.contains("On this changed input, the solver panicked") && fault.contains("FLAT 1 1"),
        "{fault}"
    );
}

#[test]
fn the_reference_catches_what_the_oracle_cannot_reach() {
    let sample = crate::dataset::<Fund>(Fund::SAMPLE.unwrap());
    let one_lot =
        |fund: &fund::Instance| fund::solve(&fund::Instance { max_lots: 1, ..fund.clone() });
    assert_eq!(check::<Fund>(&sample, one_lot), Err(Fault::WrongValue(Rung::Reference)));
}

/// The solver is right on the instance itself, and on each changed one solves an easier problem.
fn broken_relations<P: Problem>(input: &str, spoil: fn(&mut P::Instance)) -> usize {
    let original = crate::dataset::<P>(input);
    let spoiled_on_call = |wanted: usize| {
        let calls = std::cell::Cell::new(0);
        let solver = |instance: &P::Instance| {
            let mut instance = instance.clone();
            if calls.replace(calls.get() + 1) == wanted {
                spoil(&mut instance);
            }
            P::expected(&instance).unwrap()
        };
        check::<P>(&original, solver)
    };
    (1..=P::relations(&original).len())
        .filter(|&call| matches!(spoiled_on_call(call), Err(Fault::BrokenRelation(_))))
        .count()
}

#[test]
fn relations_catch_what_is_right_on_the_instance_itself() {
    // A worse plan is legal, so only a relation that bounds the value from below can see it.
    assert_eq!(
        broken_relations::<Fund>("9 4 2 2 A 1 2 1 1 5 5 B 1 1 2 2 2 2", |fund| fund.max_lots = 1),
        4
    );
    let exams = "1 2 9 5 5 5 5 5 5 5 5 5 5 4 4 4 4 4 4 4 4 4 4";
    assert_eq!(broken_relations::<Exams>(exams, |exams| exams.hours = 0), 4);
    assert_eq!(
        broken_relations::<Robbery>("1 3 3 3 7 1 1 1 12 1 2 2 13 1 3 3 25", |robbery| robbery
            .funds =
            0),
        2
    );
    // A better plan is illegal, which the replay after each change sees.
    assert_eq!(
        broken_relations::<Fund>("3 4 2 2 A 1 2 2 2 5 5 B 1 1 2 2 2 2", |fund| fund.cash =
            fund::Amount::new(fund::Cents(9999), 2)),
        5
    );
}
