//! The harness's power: one seed of every planted fault. `benches/power` runs ten, and times them.

mod programs;

use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;

use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Audit, Layout, OutputError, Problem, Verdict, check_output, is_valid, parse};
use programs::Planted;

/// In cases, not seconds, so that a slow machine gives the same result.
const BUDGET: u64 = 2000;

fn faults<P: Problem>() -> Vec<Planted> {
    let faults: Vec<_> =
        programs::all().into_iter().filter(|fault| fault.problem == P::NAME).collect();
    assert!(faults.len() >= 15);
    faults
}

fn fails_on<P: Problem>(fault: &Planted, input: &str) -> bool {
    let Ok(output) = panic::catch_unwind(AssertUnwindSafe(|| (fault.run)(input))) else {
        return true;
    };
    matches!(
        check_output::<P>(input, output, Layout::Lenient),
        Err(OutputError::Wrong(_) | OutputError::Malformed(_))
    )
}

fn every_fault_is_found_and_shrunk<P: Problem>() {
    for fault in faults::<P>() {
        let name = fault.name;
        assert!(fails_on::<P>(&fault, &fault.witness()), "{name} passes its witness");
        let audit = Audit::new().seed(1).cases(BUDGET).jobs(1).shrink_time(Duration::MAX);
        let example = audit
            .function::<P>(&*fault.run)
            .unwrap()
            .counterexample
            .unwrap_or_else(|| panic!("{name} escaped"));
        assert!(
            parse::<P>(&example.input).unwrap().iter().all(is_valid::<P>)
                && fails_on::<P>(&fault, &example.input)
        );
        let witness = fault.witness().split_ascii_whitespace().count();
        assert!(
            4 * example.tokens <= 5 * witness,
            "{name} has a witness of {witness} tokens, but shrank to\n{}",
            example.input
        );
    }
}

fn the_program_without_a_fault_passes<P: Problem>() {
    let report = Audit::new()
        .seed(1)
        .cases(40)
        .function::<P>(|input| programs::correct(P::NAME, input))
        .unwrap();
    assert_eq!(report.verdict, Verdict::Pass, "{report}");
}

#[cfg(feature = "cli")]
fn the_exported_set_catches_every_fault<P: Problem>() {
    let folder = tempfile::tempdir().unwrap();
    let mut export = std::process::Command::new(env!("CARGO_BIN_EXE_gainsay"));
    assert!(
        export
            .args(["gen", P::NAME, "--out"])
            .arg(folder.path())
            .output()
            .unwrap()
            .status
            .success()
    );
    let read = |path: std::path::PathBuf| std::fs::read_to_string(path).unwrap();
    for situation in P::SITUATIONS {
        let input = read(folder.path().join(format!("{}.in", situation.name())));
        assert!(
            parse::<P>(input)
                .unwrap()
                .iter()
                .all(|instance| situation.holds(instance, &P::expected(instance).unwrap()))
        );
    }
    let mut tests = Vec::new();
    for path in folder
        .path()
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "ans")
    {
        let input = read(path.with_extension("in"));
        check_output::<P>(&input, read(path), Layout::Strict).unwrap();
        tests.push(input);
    }
    tests.sort_by_cached_key(|input| parse::<P>(input).unwrap().iter().map(P::cost).sum::<u64>());
    let mut escaped = faults::<P>();
    escaped.retain(|fault| !tests.iter().any(|input| fails_on::<P>(fault, input)));
    assert_eq!(escaped.iter().map(|fault| fault.name).collect::<Vec<_>>(), [""; 0]);
}

macro_rules! for_each_problem {
    ($($module:ident::$problem:ident),*) => {$(
        mod $module {
            #[test]
            #[ignore = "slow"]
            fn every_fault_is_found_and_shrunk() {
                super::every_fault_is_found_and_shrunk::<super::$problem>();
            }

            #[test]
            fn the_program_without_a_fault_passes() {
                super::the_program_without_a_fault_passes::<super::$problem>();
            }

            #[test]
            #[cfg(feature = "cli")]
            #[ignore = "slow"]
            fn the_exported_set_catches_every_fault() {
                super::the_exported_set_catches_every_fault::<super::$problem>();
            }
        }
    )*};
}

for_each_problem!(fund::Fund, exams::Exams, robbery::Robbery);
