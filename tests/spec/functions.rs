//! Two functions as a property, a fuzz target and an audit. Each must be able to fail.

use std::collections::HashSet;
use std::panic::catch_unwind;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use gainsay::{Audit, AuditError, FuzzTarget, Layout, Property, Spec, Verdict};

use crate::{numbers, spec};

fn subsets() -> Spec {
    spec("N;;A_1 ... A_N", "1 <= N <= 2000;;|A_i| <= 10^9")
}

/// The largest sum of a subset that is not empty.
fn brute(input: &str) -> String {
    let row = &numbers(input)[1..];
    let sum = |mask: u128| {
        (0..row.len()).filter(|at| mask >> at & 1 == 1).map(|at| row[at]).sum::<i128>()
    };
    (1..1 << row.len()).map(sum).max().unwrap().to_string()
}

fn right(input: &str) -> String {
    let row = &numbers(input)[1..];
    row.iter()
        .copied()
        .filter(|value| *value > 0)
        .reduce(|sum, value| sum + value)
        .or(row.iter().copied().max())
        .unwrap()
        .to_string()
}

fn allows_nothing(input: &str) -> String {
    numbers(&right(input))[0].max(0).to_string()
}

fn panic_message(work: impl FnOnce() + std::panic::UnwindSafe) -> String {
    *catch_unwind(work).unwrap_err().downcast().unwrap()
}

#[test]
fn a_property_holds_or_gives_the_least_input() {
    Property::new().spec(&subsets(), right, brute).unwrap();
    let falsified = Property::new().spec(&subsets(), allows_nothing, brute).unwrap_err();
    assert_eq!(falsified.input, "1\n-1\n");
    assert!(falsified.reason.contains("expected `-1`, found `0`"), "{falsified}");
}

#[test]
fn a_fuzz_target_panics_with_the_least_input() {
    let fuzz = |solve: fn(&str) -> String| {
        let (target, mut rng) =
            (FuzzTarget::new(&subsets(), solve, brute), fastrand::Rng::with_seed(1));
        (0..3_000)
            .for_each(|length| target.check(&Vec::from_iter((0..length % 90).map(|_| rng.u8(..)))));
    };
    fuzz(right);
    assert!(panic_message(|| fuzz(allows_nothing)).ends_with("judge input:\n1\n-1\n"));
}

#[test]
fn an_audit_keeps_a_brute_force_within_its_reach_and_runs_the_rest_alone() {
    let audit = Audit::new().seed(1).cases(200);
    let extent = audit.spec(&subsets(), right, brute).unwrap().extent.unwrap();
    assert!(
        extent.compared > 100 && extent.alone > 0 && extent.compared + extent.alone == 200,
        "{extent:?}"
    );
    assert_eq!(
        (extent.largest_alone.as_deref(), &extent.unreached[..]),
        (Some("N = 2000, 2001 tokens"), &[][..])
    );

    let overflows =
        |input: &str| right(input) + &" ".repeat([0; 100][numbers(input)[0] as usize - 1]);
    let report = audit.spec(&subsets(), overflows, brute).unwrap();
    let example = report.counterexample.unwrap();
    assert_eq!((report.verdict, example.tokens, example.confirmed_by), (Verdict::Crash, 102, None));
}

#[test]
fn an_oracle_that_counts_up_to_a_value_gets_no_huge_one() {
    let spec = spec("N", "1 <= N <= 10^18");
    let counts = |input: &str| {
        (0..numbers(input)[0]).filter(|at| std::hint::black_box(at) % 2 == 0).count().to_string()
    };
    let report = Audit::new()
        .seed(1)
        .cases(150)
        .spec(&spec, |input| ((numbers(input)[0] + 1) / 2).to_string(), counts)
        .unwrap();
    assert!(report.verdict == Verdict::Pass && report.extent.unwrap().alone > 0);
}

#[test]
fn a_condition_keeps_inputs_from_the_oracle() {
    let spec = subsets().oracle_where("N <= 3").unwrap().oracle_where("A_i >= 0").unwrap();
    let narrow =
        |input: &str| if numbers(input)[0] > 3 { "wrong".to_owned() } else { brute(input) };
    let report = Audit::new().seed(1).cases(100).spec(&spec, allows_nothing, narrow).unwrap();
    assert!(report.verdict == Verdict::Pass && report.extent.unwrap().compared > 60);
    assert!(
        subsets()
            .oracle_where("M <= 3")
            .unwrap_err()
            .to_string()
            .starts_with("column 1: `M` is not")
    );
}

#[test]
fn the_search_starts_with_the_least_input_repeats_none_and_ends_when_all_are_tried() {
    let (spec, seen) = (spec("A B", "1 <= A <= B <= 6"), Mutex::new(Vec::new()));
    let noting = |input: &str| {
        seen.lock().unwrap().push(input.to_owned());
        input.to_owned()
    };
    let report =
        Audit::new().seed(1).jobs(1).cases(500).spec(&spec, noting, str::to_owned).unwrap();
    let seen = seen.into_inner().unwrap();
    assert_eq!(
        (&*seen[0], seen.len(), HashSet::<_>::from_iter(&seen).len(), report.runs),
        ("1 1\n", 21, 21, 21)
    );
    assert!(report.notes[0].contains("ended early"));
}

#[test]
fn one_seed_gives_one_finding_on_any_number_of_jobs() {
    let rare = |input: &str| {
        if numbers(input)[1..].iter().filter(|value| *value % 7 == 3).count() == 3 {
            String::new()
        } else {
            right(input)
        }
    };
    let finding = |jobs| {
        Audit::new()
            .seed(5)
            .jobs(jobs)
            .spec(&subsets(), rare, right)
            .unwrap()
            .counterexample
            .unwrap()
    };
    let (one, four) = (finding(1), finding(4));
    assert_eq!((one.original_input, one.input), (four.original_input, four.input));
}

#[test]
fn a_broken_oracle_gives_no_verdict() {
    let oracles: [fn(&str) -> String; 2] = [|_| panic!("broken"), |_| String::new()];
    for oracle in oracles {
        for solve in [right, oracle] {
            let outcome = Audit::new().cases(20).spec(&subsets(), solve, oracle);
            assert!(matches!(outcome, Err(AuditError::Helper(_))), "{outcome:?}");
            assert!(
                panic_message(|| drop(Property::new().spec(&subsets(), solve, oracle)))
                    .contains("the oracle failed")
            );
            assert!(
                panic_message(|| drop(FuzzTarget::new(&subsets(), solve, oracle)))
                    .contains("the oracle failed")
            );
        }
    }
}

#[test]
fn an_oracle_may_run_out_of_an_array_on_larger_inputs_but_not_fail_an_unwrap() {
    let audit = |on_length: fn(usize)| {
        let oracle = |input: &str| {
            on_length(numbers(input)[0] as usize);
            right(input)
        };
        Audit::new().seed(1).cases(20).spec(&subsets(), right, oracle)
    };
    assert_eq!(audit(|length| _ = [0; 12][length]).unwrap().verdict, Verdict::Pass);
    let outcome = audit(|length| _ = [0; 12].get(length).unwrap());
    assert!(
        matches!(&outcome, Err(AuditError::Helper(why)) if why.contains("unwrap")),
        "{outcome:?}"
    );
}

#[test]
fn white_space_counts_only_under_a_strict_layout() {
    let verdict = |layout| {
        let (audit, padded) = (Audit::new().cases(3).layout(layout), |it: &str| format!(" {it}"));
        audit.spec(&spec("N", "1 <= N <= 9"), padded, str::to_owned).unwrap().verdict
    };
    assert_eq!(
        [Layout::Lenient, Layout::Strict].map(verdict),
        [Verdict::Pass, Verdict::MalformedOutput]
    );
}

#[test]
fn a_failure_that_does_not_repeat_is_called_so_by_every_way_in() {
    let wrong_once = || {
        let is_first = AtomicBool::new(true);
        move |input: &str| if is_first.swap(false, Relaxed) { String::new() } else { right(input) }
    };
    let report = Audit::new().seed(1).jobs(1).spec(&subsets(), wrong_once(), brute).unwrap();
    for reason in [
        report.counterexample.unwrap().reason,
        Property::new().spec(&subsets(), wrong_once(), brute).unwrap_err().reason,
        panic_message(|| drop(FuzzTarget::new(&subsets(), wrong_once(), brute))),
    ] {
        assert!(
            reason.starts_with("the same input also passed, after this wrong-answer"),
            "{reason}"
        );
    }
}

#[test]
fn a_report_asserts_that_it_passed() {
    let spec = spec("N;;A_1 ... A_N", "1 <= N <= 5;;|A_i| <= 9");
    let report = |solve| Audit::new().cases(20).spec(&spec, solve, brute).unwrap();
    report(right as fn(&str) -> String).assert_passed();
    assert!(
        panic_message(|| report(|_| "7".to_owned()).assert_passed())
            .starts_with("spec: wrong-answer")
    );
}

#[test]
#[ignore = "slow"]
fn an_abort_is_shrunk_by_every_way_in_and_a_hang_by_an_audit() {
    let failing = |fault: fn()| {
        move |input: &str| {
            (numbers(input)[0] > 2).then(fault);
            right(input)
        }
    };
    let (aborts, least) = (failing(|| std::process::abort()), "3\n0 0 0\n");
    assert_eq!(Property::new().spec(&subsets(), aborts, brute).unwrap_err().input, least);
    assert!(panic_message(|| drop(FuzzTarget::new(&subsets(), aborts, brute))).ends_with(least));
    let audit = Audit::new().seed(1).timeout(Duration::from_millis(250));
    let hangs = failing(|| while std::hint::black_box(true) {});
    for (solve, verdict) in [(aborts, Verdict::Crash), (hangs, Verdict::Timeout)] {
        let report = audit.spec(&subsets(), solve, brute).unwrap();
        assert_eq!((report.verdict, &*report.counterexample.unwrap().input), (verdict, least));
    }
}

#[test]
fn a_fuzzers_bytes_mean_the_same_input_however_slow_the_oracle_is() {
    let inputs = |quick_up_to: i128| {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let noted = seen.clone();
        let solve = move |input: &str| {
            noted.lock().unwrap().push(input.to_owned());
            right(input)
        };
        let target = FuzzTarget::new(&subsets(), solve, move |input| {
            (numbers(input)[0] > quick_up_to).then(|| std::thread::sleep(Duration::from_millis(3)));
            right(input)
        });
        let mut rng = fastrand::Rng::with_seed(1);
        (0..50).for_each(|_| target.check(&[(); 64].map(|()| rng.u8(..))));
        seen.lock().unwrap().split_off(21)
    };
    let quick = inputs(9);
    assert!(quick.len() == 50 && quick == inputs(2));
}
