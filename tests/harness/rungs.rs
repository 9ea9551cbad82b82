//! Each rung of evidence can fail, is counted, and is not trusted blindly.

use std::marker::PhantomData;

use gainsay::problems::exams::Exams;
use gainsay::problems::fund::{self, Fund};
use gainsay::problems::robbery::Robbery;
use gainsay::{
    Audit, AuditError, Draw, Edits, Evidence, Fault, Layout, OutputError, Problem, ReadError, Rung,
    Size, Tokens, Unstructured, check,
};

fn counts(evidence: Evidence) -> [(u64, u64); 4] {
    [evidence.replay, evidence.oracle, evidence.reference, evidence.relations]
        .map(|rung| (rung.checked, rung.skipped))
}

#[test]
fn a_rung_that_does_not_reach_is_counted_as_skipped() {
    let evidence =
        |input| counts(check::<Fund>(&crate::dataset::<Fund>(input), fund::solve).unwrap());
    assert_eq!(evidence("1 2 1 1 A 1 1 1 2"), [(1, 0); 4]);
    assert_eq!(
        evidence(&format!("1 60 1 1 A 1 1{}", " 1".repeat(60))),
        [(1, 0), (0, 1), (1, 0), (1, 0)]
    );
    let audited = Audit::new().cases(3).solver::<Echo<Sound>>(|number| *number).unwrap();
    assert_eq!(counts(audited.evidence.unwrap()), [(0, 3), (3, 0), (0, 3), (0, 3)]);
    let audited = Audit::new().cases(3).solver::<Echo<OnlyReference>>(|number| *number).unwrap();
    assert_eq!(counts(audited.evidence.unwrap()), [(0, 3), (0, 3), (3, 0), (0, 3)]);
}

#[test]
fn the_reference_alone_is_enough_for_a_verdict() {
    let sample_only = Audit::new().cases(1).solver::<Fund>(fund::solve).unwrap();
    assert_eq!((sample_only.datasets, sample_only.skipped), (1, 0));
}

#[test]
fn a_solver_is_given_only_valid_instances() {
    let picky = |fund: &fund::Instance| {
        assert!(gainsay::is_valid::<Fund>(fund));
        fund::solve(fund)
    };
    assert!(check::<Fund>(&crate::dataset::<Fund>("100000000 1 1 1 A 1000000 1 1"), picky).is_ok());
}

#[test]
fn a_wrong_output_is_reported_beside_the_right_one() {
    let report = Audit::new().cases(1).function::<Echo<Sound>>(|_| "x".repeat(65)).unwrap();
    assert_eq!(report.verdict, gainsay::Verdict::WrongAnswer);
    assert_eq!(report.counterexample.unwrap().expected, b"0\n");
}

#[test]
fn a_fuzz_case_gets_the_relations_only_past_the_oracle() {
    let solves = |input: &str| {
        let calls = std::cell::Cell::new(0);
        gainsay::Tiny::<Fund>(crate::dataset::<Fund>(input)).assert_solved_by(|fund| {
            calls.set(calls.get() + 1);
            fund::solve(fund)
        });
        calls.get()
    };
    assert_eq!(solves("1 2 1 1 A 1 1 1 2"), 1);
    assert_eq!(solves(&format!("1 60 1 1 A 1 1{}", " 1".repeat(60))), 4);
}

#[test]
#[should_panic(expected = "but the plan ends with 1.00\n1 1 1 1\nA 1 1\n1\n")]
fn a_fuzz_case_panics_with_its_judge_input() {
    let wrong = |_: &_| fund::Answer { cash: fund::Cents(0), plan: vec![fund::Action::Hold] };
    gainsay::Tiny::<Fund>(crate::dataset::<Fund>("1 1 1 1 A 1 1 1")).assert_solved_by(wrong);
}

#[test]
fn what_no_rung_reaches_is_not_a_pass() {
    assert_eq!(
        Audit::new().cases(5).function::<Echo<NoOracle>>(str::to_owned).unwrap_err(),
        AuditError::NoCases
    );
    assert_eq!(
        Audit::new().cases(5).solver::<Echo<NoOracle>>(|number| *number).unwrap_err(),
        AuditError::NoCases
    );
}

#[test]
fn a_test_that_no_rung_can_reach_fails() {
    use gainsay::{Large, Property, Tiny};
    type Unchecked = Echo<NoOracle>;
    let wrong = |number: &u32| number + 1;
    let through_check =
        move |number: &u32| check::<Unchecked>(number, wrong).map(drop).map_err(|_| String::new());
    let tests: [&(dyn Fn() + std::panic::RefUnwindSafe); 4] = [
        &|| Tiny::<Unchecked>(1).assert_solved_by(wrong),
        &|| Large::<Unchecked>(1).assert_solved_by(wrong),
        &|| Property::<Unchecked>::new().solver(wrong).unwrap(),
        &|| Property::<Unchecked>::new().holds(through_check).unwrap(),
    ];
    for test in tests {
        let payload = std::panic::catch_unwind(test).unwrap_err();
        let message = payload.downcast_ref::<String>().map(String::as_str);
        assert!(
            message.or(payload.downcast_ref().copied()).unwrap().contains("no oracle, reference")
        );
    }
    let plain: fn(Tiny<Unchecked>) = |case| case.assert_solved_by(|number| number + 1);
    assert!(quickcheck::QuickCheck::new().quicktest(plain).is_err());
}

#[test]
fn a_gap_in_the_oracles_reach_fails_no_test() {
    let solver = |number: &u32| *number;
    assert_eq!(counts(check::<Echo<ShortReach>>(&99, solver).unwrap()), [(0, 1); 4]);
    gainsay::Tiny::<Echo<ShortReach>>(99).assert_solved_by(solver);
    let claim = move |number: &u32| {
        check::<Echo<ShortReach>>(number, solver).map(drop).map_err(|_| String::new())
    };
    gainsay::Property::<Echo<ShortReach>>::new().holds(claim).unwrap();
    gainsay::Property::<Echo<NoOracle>>::new().holds(|_| Ok(())).unwrap();
}

#[test]
fn a_dataset_without_an_expected_answer_is_counted_as_skipped() {
    let report =
        Audit::new().seed(1).cases(20).function::<Echo<ShortReach>>(str::to_owned).unwrap();
    assert!(report.skipped > 0 && report.datasets + report.skipped == 20);
    assert_eq!(report.problem, "echo");
    let typed =
        Audit::new().seed(1).cases(20).solver::<Echo<ShortReach>>(|number| *number).unwrap();
    assert_eq!((typed.datasets, typed.skipped), (report.datasets, report.skipped));
}

#[test]
fn a_solver_is_not_accused_on_an_instance_that_breaks_a_promise() {
    let capped = |most: u32| {
        let audit = Audit::new().seed(1).cases(20);
        audit.solver::<Echo<HiddenPromise>>(|number| most.min(*number)).unwrap()
    };
    let report = capped(49);
    assert!(report.counterexample.is_none() && report.skipped > 0, "{report}");
    assert!(capped(9).counterexample.is_some());
}

#[test]
fn the_oracle_and_the_replay_each_catch_a_fault() {
    let fund = crate::dataset::<Fund>("1 2 1 1 A 1 1 1 2");
    let idle = |cents| {
        move |_: &_| fund::Answer { cash: fund::Cents(cents), plan: vec![fund::Action::Hold; 2] }
    };
    assert_eq!(
        check::<Fund>(&fund, idle(100)).unwrap_err().to_string(),
        "the solver's value differs from that of the exhaustive oracle"
    );
    assert!(matches!(check::<Fund>(&fund, idle(200)), Err(Fault::IllegalPlan(_))));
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

#[test]
fn a_mistake_of_the_harness_is_never_the_programs() {
    let own_bug = |error| matches!(error, AuditError::OwnBug(_));
    assert!(
        Audit::new().cases(5).function::<Echo<WrongExpected>>(str::to_owned).is_err_and(own_bug)
    );
    assert!(
        Audit::new().cases(5).function::<Echo<WrongReference>>(str::to_owned).is_err_and(own_bug)
    );
    assert!(
        Audit::new().cases(5).solver::<Echo<WrongReference>>(|number| *number).is_err_and(own_bug)
    );
    assert!(matches!(
        gainsay::check::<Echo<WrongReference>>(&1, |number| *number),
        Err(Fault::Oracles(_))
    ));
    let checked = gainsay::check_output::<Echo<WrongExpected>>("1", "1", Layout::Lenient);
    assert!(matches!(checked, Err(OutputError::CannotJudge(_))));
}

#[test]
fn by_default_outputs_are_compared_token_by_token() {
    let checked = |output: &str| gainsay::check_output::<Echo<Sound>>("7", output, Layout::Lenient);
    assert_eq!(checked(" 7 "), Ok(1));
    assert_eq!(
        checked("\n70"),
        Err(OutputError::Wrong("dataset 1: line 2: expected `7`, found `70`".to_owned()))
    );
    assert!(matches!(checked(""), Err(OutputError::Malformed(_))));
    let evidence = gainsay::check::<Echo<Sound>>(&7, |number| *number).unwrap();
    assert_eq!(
        [
            evidence.oracle.checked,
            evidence.oracle.skipped,
            evidence.replay.checked,
            evidence.replay.skipped
        ],
        [1, 0, 0, 1]
    );
}

/// How far off the oracle, the reference and the expected answer are. `None` is no answer.
pub trait Flaw: 'static {
    const OFF_BY: [Option<u32>; 3];
    /// Past this, neither the oracle nor the expected answer is known.
    const REACH: u32 = u32::MAX;
    /// A larger answer breaks a promise, which only a known answer shows.
    const PROMISED: u32 = u32::MAX;
}

struct HiddenPromise;

impl Flaw for HiddenPromise {
    const OFF_BY: [Option<u32>; 3] = Sound::OFF_BY;
    const PROMISED: u32 = 49;
}

pub struct ShortReach;

impl Flaw for ShortReach {
    const OFF_BY: [Option<u32>; 3] = Sound::OFF_BY;
    const REACH: u32 = 49;
}

macro_rules! flaws {
    ($($name:ident $off_by:expr),*) => { $(pub struct $name; impl Flaw for $name { const OFF_BY: [Option<u32>; 3] = $off_by; })* };
}

flaws!(Sound[Some(0), None, Some(0)], NoOracle[None; 3], OnlyReference[None, Some(0), Some(0)], WrongExpected[Some(0), None, Some(1)], WrongReference[Some(0), Some(1), Some(1)]);

/// The answer is the input.
pub struct Echo<F>(PhantomData<F>);

impl<F: Flaw> Problem for Echo<F> {
    const NAME: &'static str = "echo";

    type Instance = u32;
    type Answer = u32;

    fn generate(choices: &mut Unstructured<'_>, _: Size) -> u32 {
        choices.range(0..=99)
    }

    fn simplify(_: &u32, _: &mut Edits<'_, u32>) {}

    fn read(tokens: &mut Tokens<'_>) -> Result<u32, ReadError> {
        tokens.integer("a number", 0..=99)
    }

    fn write(number: &u32, out: &mut String) {
        *out += &format!("{number}\n");
    }

    fn write_answer(_: &u32, answer: &u32, _: usize, out: &mut String) {
        Self::write(answer, out);
    }

    fn oracle(number: &u32, _: u64) -> Option<u32> {
        Some(number + F::OFF_BY[0]?).filter(|_| *number <= F::REACH)
    }

    fn reference(number: &u32) -> Option<u32> {
        Some(number + F::OFF_BY[1]?)
    }

    fn broken_promise(_: &u32, answer: Option<&u32>) -> Option<String> {
        (*answer? > F::PROMISED).then(|| "too large".to_owned())
    }

    fn expected(number: &u32) -> Option<u32> {
        Some(number + F::OFF_BY[2]?).filter(|_| *number <= F::REACH)
    }
}
