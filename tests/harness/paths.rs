//! A solver's list of code paths: each is run, counted and named, in every way of testing.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use gainsay::problems::fund::{self, Fund};
use gainsay::problems::{exams, robbery};
use gainsay::{Audit, Fault, Large, Paths, Problem, Property, Report, Rung, Size, Tiny, Verdict};

use crate::rungs::{Echo, NoOracle, ShortReach, Sound};

fn panic_of(test: impl FnOnce()) -> String {
    *catch_unwind(AssertUnwindSafe(test)).unwrap_err().downcast().unwrap()
}

/// `solve` never chooses the faulty path for an instance that the oracle reaches.
fn with_a_hidden_fault() -> Paths<Fund> {
    let solve = |fund: &fund::Instance| match fund.days() {
        ..100 => fund::solve(fund),
        _ => crate::idle(fund),
    };
    Paths::new().path("plain", fund::solve).path("tuned", crate::idle).path("solve", solve)
}

fn counts(report: &Report) -> Vec<(&str, [u64; 3])> {
    report
        .paths
        .iter()
        .map(|path| (&*path.name, [path.answered, path.skipped, path.oracle]))
        .collect()
}

#[test]
#[ignore = "slow"]
fn every_way_of_testing_names_the_path_that_fails() {
    const REASON: &str =
        "on the code path `tuned`, the solver's value differs from that of the exhaustive oracle";
    let (paths, instance) = (with_a_hidden_fault(), crate::dataset::<Fund>("1 2 1 1 A 1 1 1 2"));
    let Err(Fault::OnPaths { paths: failing, fault, .. }) = paths.check(&instance) else {
        panic!()
    };
    assert_eq!((failing, *fault), (vec!["tuned".to_owned()], Fault::WrongValue(Rung::Oracle)));

    let shown = format!("{REASON}\n1 2 1 1\nA 1 1\n1 2\n");
    assert_eq!(panic_of(|| Tiny::<Fund>(instance.clone()).assert_solved_on(&paths)), shown);
    assert_eq!(panic_of(|| Large::<Fund>(instance.clone()).assert_solved_on(&paths)), shown);

    let falsified = Property::new().size(Size::Tiny).paths(&paths).unwrap_err();
    assert_eq!((&*falsified.reason, falsified.input.split_whitespace().count()), (REASON, 9));

    let report = Audit::new().seed(1).cases(20).paths(&paths).unwrap();
    assert!(report.to_json().contains(r#""failed_paths":["tuned"]"#));
    let example = report.counterexample.unwrap();
    assert_eq!(
        (report.verdict, &*example.reason, example.tokens),
        (Verdict::WrongAnswer, REASON, 9)
    );
    assert!(example.output.ends_with(b"HOLD\nHOLD\n") && example.expected.ends_with(b"SELL A\n"));
}

#[test]
fn a_finding_lists_every_path_that_fails_and_escapes_their_names() {
    let paths = Paths::<Echo<Sound>>::new()
        .path("right", |number| *number)
        .path_if("\x1b[2J", |_| panic!("in the guard"), |number| *number)
        .path("solve", |number| number + 1);
    let report = Audit::new().cases(1).paths(&paths).unwrap();
    assert_eq!(report.verdict, Verdict::Crash);
    assert_eq!(report.counterexample.as_ref().unwrap().failed_paths, ["\x1b[2J", "solve"]);
    let shown = report.to_string();
    assert!(shown.contains("path `\\u{1b}[2J`, the solver panicked: in the guard"), "{shown}");
    assert!(shown.contains("\nFailing too: `solve`\n") && !shown.contains('\x1b'), "{shown}");
}

#[test]
fn each_path_is_counted_on_just_the_instances_that_it_takes() {
    let is_even = |number: &u32| number.is_multiple_of(2);
    let paths = Paths::<Echo<ShortReach>>::new()
        .path_if("even", is_even, |number| number / 2 * 2)
        .path("any", |number| *number);
    let folder = tempfile::tempdir().unwrap();
    // The oracle does not reach the last two.
    for number in ["2", "4", "7", "60", "61"] {
        std::fs::write(folder.path().join(format!("{number}.in")), number).unwrap();
    }
    let report = Audit::new().input(folder.path()).paths(&paths).unwrap();
    assert_eq!(counts(&report), [("even", [2, 3, 2]), ("any", [3, 2, 3])]);
    assert_eq!((report.datasets, report.skipped, report.warnings.len()), (3, 2, 0));
    assert!(report.to_string().contains("\n    even       2         3        2\n"), "{report}");
    assert!(report.to_json().contains(r#"{"name":"any","answered":3,"skipped":2,"oracle":3}"#));
}

#[test]
fn a_path_that_takes_nothing_is_not_passed_in_silence() {
    let never = Paths::<Echo<Sound>>::new().path_if("never", |_| false, |number| number + 1);
    let paths = never.clone().path("solve", |number| *number);
    let report = Audit::new().cases(5).paths(&paths).unwrap();
    assert_eq!(counts(&report), [("never", [0, 5, 0]), ("solve", [5, 0, 5])]);
    assert!(report.warnings[0].starts_with("the code path `never` was not tested"));
    assert!(panic_of(|| drop(Property::new().paths(&paths))).contains("`never` was not tested"));

    for nothing in [never, Paths::new()] {
        assert_eq!(
            Audit::new().cases(5).paths(&nothing).unwrap_err(),
            gainsay::AuditError::NoCases
        );
        assert!(catch_unwind(AssertUnwindSafe(|| Property::new().paths(&nothing))).is_err());
        assert!(panic_of(|| Tiny(1).assert_solved_on(&nothing)).contains("no code path takes"));
    }
    let even = Paths::<Echo<Sound>>::new().path_if("even", |number| number % 2 == 0, |_| 0);
    Tiny(1).assert_solved_on(&even);
    assert_eq!(even.check(&1).unwrap().oracle.skipped, 1);
    assert!(panic_of(|| drop(even.path("even", |_| 0))).contains("two code paths are named"));
}

#[test]
fn paths_must_agree_where_no_rung_reaches() {
    let paths =
        Paths::<Echo<NoOracle>>::new().path("first", |number| *number).path("second", |_| 3);
    assert_eq!(paths.check(&3).unwrap().oracle.checked, 0);
    let fault = paths.check(&4).unwrap_err().to_string();
    assert!(fault.contains("path `second`, the solver's value differs from that on `first`"));
}

#[test]
fn the_relations_are_checked_on_the_last_path() {
    let one_stock_only = |fund: &fund::Instance| {
        assert_eq!(fund.stocks.len(), 1);
        fund::solve(fund)
    };
    let instance = crate::dataset::<Fund>("1 1 1 1 A 1 1 1");
    let paths = Paths::<Fund>::new().path("plain", fund::solve);
    let fault = paths.clone().path("solve", one_stock_only).check(&instance).unwrap_err();
    assert!(
        fault.to_string().starts_with("on the code path `solve`, the solver breaks a relation")
    );
    let guarded = paths.path_if("one", |fund| fund.stocks.len() == 1, one_stock_only);
    assert_eq!(guarded.check(&instance).unwrap().relations.checked, 1);
}

#[test]
#[ignore = "slow"]
fn a_finding_that_needs_stale_state_holds_the_dataset_that_leaves_it() {
    fn stale(fund: &fund::Instance) -> fund::Answer {
        thread_local!(static HAS_SEEN_SEVEN_DAYS: Cell<bool> = const { Cell::new(false) });
        HAS_SEEN_SEVEN_DAYS.set(HAS_SEEN_SEVEN_DAYS.get() || fund.days() == 7);
        if HAS_SEEN_SEVEN_DAYS.get() && fund.days() == 2 {
            crate::idle(fund)
        } else {
            fund::solve(fund)
        }
    }
    let report = Audit::new().seed(1).cases(200).paths(&Paths::<Fund>::new().path("stale", stale));
    let file = gainsay::parse::<Fund>(report.unwrap().counterexample.unwrap().input).unwrap();
    assert_eq!(Vec::from_iter(file.iter().map(fund::Instance::days)), [7, 2]);
}

fn the_oracle_sees_every_path<P: Problem>(paths: Paths<P>, names: &[&str]) {
    let report = Audit::new().seed(1).cases(7).paths(&paths).unwrap();
    assert_eq!(report.verdict, Verdict::Pass, "{report}");
    #[cfg(target_arch = "x86_64")]
    let has_avx2 = is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    let has_avx2 = false;
    let runnable = names.iter().filter(|name| has_avx2 || !name.ends_with("avx2"));
    assert!(report.paths.iter().map(|path| &path.name).eq(runnable), "{report}");
    assert!(report.paths.iter().all(|path| path.oracle > 0), "{report}");
}

#[test]
fn the_built_in_solvers_list_every_method_width_and_instruction_set() {
    the_oracle_sees_every_path(
        fund::paths(),
        &[
            "listed",
            "rotated/i32/baseline",
            "rotated/i64/baseline",
            "rotated/i32/avx2",
            "rotated/i64/avx2",
            "solve",
        ],
    );
    the_oracle_sees_every_path(exams::paths(), &["baseline", "avx2", "solve"]);
    the_oracle_sees_every_path(robbery::paths(), &["baseline", "avx2", "solve"]);
}

/// Every day gains or loses a whole lot, at prices on either side of the narrow lanes' reach.
#[test]
fn no_path_of_fund_overflows_where_its_lanes_widen() {
    let paths = fund::paths();
    for (lots, shares) in [1, 2, 8]
        .into_iter()
        .flat_map(|lots| (1_500..22_000).step_by(250).map(move |shares| (lots, shares)))
    {
        let prices = [" 0.01".repeat(lots), " 999.99".repeat(lots)].concat().repeat(2);
        let (days, dear) = (4 * lots, " 999.99".repeat(4 * lots));
        let input =
            format!("100000000 {days} 2 {lots} A {shares} {lots}{prices} B {shares} 1{dear}");
        let instance = crate::dataset::<Fund>(&input);
        assert_eq!(
            fund::solve(&instance).cash.0,
            10_000_000_000 + 2 * lots as u64 * shares * 99_998
        );
        Large(instance).assert_solved_on(&paths);
    }
}

#[test]
#[ignore = "slow"]
fn a_path_that_hangs_or_aborts_is_stopped_named_and_shrunk() {
    let faults: [(fn(), _); 2] = [
        (|| while std::hint::black_box(true) {}, Verdict::Timeout),
        (|| std::process::abort(), Verdict::Crash),
    ];
    for (fault, verdict) in faults {
        let faulty = move |exams: &exams::Instance| {
            (exams.courses.len() >= 6 && exams.hours > 20).then(fault);
            exams::solve(exams)
        };
        let paths = exams::paths().path("faulty", faulty);
        let audit = Audit::new().seed(1).jobs(1).timeout(Duration::from_millis(250));
        let report = audit.paths(&paths).unwrap();
        let example = report.counterexample.unwrap();
        assert_eq!(
            (report.verdict, &example.failed_paths[..]),
            (verdict, &["faulty".to_owned()][..])
        );
        // A relation adds a course.
        assert!(example.input.starts_with("1\n5 21\n"), "{}", example.input);
        assert!(example.reason.contains("below\n    1\n    6 21\n"), "{}", example.reason);
    }
}
