//! The quickcheck properties of each problem. `GAINSAY_SEED` replays or varies them.

use std::slice;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use gainsay::problems::{exams, fund, robbery};
use gainsay::{
    Layout, Paths, Problem, Property, Size, Unstructured, check_output, is_valid, parse, print,
    smaller,
};

fn ensure(holds: bool, claim: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(format!("not true: {claim}")) }
}

/// Checks every code path against every rung, and that the ones which reach this size were not skipped.
fn agrees<P: Problem>(size: Size, tests: u64, paths: Paths<P>) {
    let claim = move |instance: &P::Instance| {
        let evidence = paths.check(instance).map_err(|fault| fault.to_string())?;
        ensure(
            evidence.replay.checked == 1 && evidence.reference.checked == 1,
            "replayed and compared",
        )?;
        ensure(
            size != Size::Tiny || evidence.oracle.checked == 1,
            "the oracle reaches a tiny instance",
        )?;
        ensure(size != Size::Max || evidence.relations.checked == 1, "relations apply at full size")
    };
    Property::<P>::new().size(size).tests(tests).holds(claim).unwrap();
}

fn round_trips<P: Problem>(instance: &P::Instance) -> Result<(), String> {
    let input = print::<P>(slice::from_ref(instance));
    ensure(
        parse::<P>(&input).map_err(|error| error.to_string())? == slice::from_ref(instance),
        "it reads as itself",
    )?;
    check_output::<P>(&input, crate::solved::<P>(&input), Layout::Strict)
        .map(drop)
        .map_err(|error| error.to_string())
}

/// Validity is judged by the reference, since the generator leans on the solver.
fn valid_by_the_reference<P: Problem>(instance: &P::Instance) -> Result<(), String> {
    ensure(is_valid::<P>(instance), "it is valid")?;
    P::broken_promise(instance, P::reference(instance).as_ref()).map_or(Ok(()), Err)
}

fn shrinks_to_valid_and_smaller<P: Problem>(instance: &P::Instance) -> Result<(), String> {
    let size = |instance: &P::Instance| {
        let (file, text) = (slice::from_ref(instance), print::<P>(slice::from_ref(instance)));
        (text.split_ascii_whitespace().count(), P::readings(file, b"").len(), text.len(), text)
    };
    smaller::<P>(instance).try_for_each(|candidate| {
        ensure(size(&candidate) < size(instance), "a candidate is strictly smaller")?;
        valid_by_the_reference::<P>(&candidate)
    })
}

fn any_bytes_give_a_valid_instance<P: Problem>() {
    let patterns =
        (0..=255).step_by(15).flat_map(|byte| [0, 1, 7, 40, 9000].map(|length| vec![byte; length]));
    for bytes in patterns {
        for size in [Size::Tiny, Size::Medium, Size::Max] {
            let instance = P::generate(&mut Unstructured::new(&bytes), size);
            assert!(is_valid::<P>(&instance), "{}", print::<P>(&[instance]));
        }
    }
}

macro_rules! properties {
    ($name:ident, $module:ident::$problem:ident, $corrupt:expr) => {
        mod $name {
            use super::*;
            use $module::{Answer, paths, solve, $problem as P};

            #[test]
            fn solver_equals_oracle_and_reference() {
                agrees::<P>(Size::Tiny, 3000, paths());
            }

            #[test]
            fn solver_equals_reference_and_keeps_the_relations() {
                agrees::<P>(Size::Medium, 400, paths());
            }

            #[test]
            #[ignore = "slow"]
            fn solver_keeps_the_relations_at_full_size() {
                agrees::<P>(Size::Max, 5, paths());
            }

            #[test]
            #[ignore = "slow"]
            fn print_and_parse_round_trip() {
                Property::<P>::new().tests(300).holds(round_trips::<P>).unwrap();
            }

            #[test]
            fn generated_instances_are_valid() {
                Property::<P>::new()
                    .size(Size::Medium)
                    .tests(500)
                    .holds(valid_by_the_reference::<P>)
                    .unwrap();
                any_bytes_give_a_valid_instance::<P>();
            }

            #[test]
            #[ignore = "slow"]
            fn shrunk_instances_are_valid_and_smaller() {
                Property::<P>::new()
                    .size(Size::Tiny)
                    .holds(shrinks_to_valid_and_smaller::<P>)
                    .unwrap();
            }

            #[test]
            fn a_corrupted_plan_is_rejected() {
                let corruptions: &[fn(&mut Answer)] = &$corrupt;
                let claim = |instance: &_| {
                    let right = solve(instance);
                    corruptions.iter().try_for_each(|corrupt| {
                        let mut answer = right.clone();
                        corrupt(&mut answer);
                        ensure(
                            answer == right || $module::replay(instance, &answer).is_err(),
                            "it is rejected",
                        )
                    })
                };
                Property::<P>::new().holds(claim).unwrap();
            }

            #[test]
            fn plain_quickcheck_takes_the_same_instances() {
                let property: fn(gainsay::Tiny<P>) = |case| case.assert_solved_on(&paths());
                let seeded = quickcheck::Gen::from_size_and_seed(100, 1);
                assert_eq!(
                    quickcheck::QuickCheck::new().rng(seeded).tests(50).quicktest(property).ok(),
                    Some(50)
                );
            }
        }
    };
}

properties!(
    of_fund,
    fund::Fund,
    [
        |answer| answer.cash.0 += 1,
        |answer| answer.plan.push(fund::Action::Hold),
        |answer| answer.plan[0] = fund::Action::Sell(0),
        |answer| answer
            .plan
            .iter_mut()
            .rfind(|action| **action != fund::Action::Hold)
            .into_iter()
            .for_each(|sale| *sale = fund::Action::Hold),
    ]
);
properties!(
    of_exams,
    exams::Exams,
    [|answer| answer.total.0 += 1, |answer| answer.hours.push(0), |answer| answer.hours[0] += 101]
);
properties!(
    of_robbery,
    robbery::Robbery,
    [
        |answer| answer.kept += 1,
        |answer| answer.raids.extend(answer.raids.last().copied()),
        |answer| answer.raids.iter_mut().for_each(|raid| raid.people += 1000),
        |answer| answer.raids.iter_mut().for_each(|raid| raid.dollars += 20),
    ]
);

#[test]
fn a_claim_that_fails_only_once_is_called_flaky() {
    let has_failed = AtomicBool::new(false);
    let claim = move |_: &_| ensure(has_failed.swap(true, Relaxed), "it is not the first");
    let falsified = Property::<exams::Exams>::new().holds(claim).unwrap_err();
    assert!(falsified.reason.starts_with("the same input also passed"), "{falsified}");
    assert!(falsified.reason.ends_with("it is not the first"), "{falsified}");
}
