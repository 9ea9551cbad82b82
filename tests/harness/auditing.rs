//! The campaign: what it tries, and what it will not call a verdict.

use std::collections::BTreeSet;
use std::marker::PhantomData;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{
    Audit, AuditError, Draw, Edits, Fault, Layout, OutputError, Problem, ReadError, Size, Tokens,
    Unstructured, Verdict,
};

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
trait Flaw: 'static {
    const OFF_BY: [Option<u32>; 3];
}

macro_rules! flaws {
    ($($name:ident $off_by:expr),*) => { $(struct $name; impl Flaw for $name { const OFF_BY: [Option<u32>; 3] = $off_by; })* };
}

flaws!(Sound[Some(0), None, Some(0)], NoOracle[None; 3], WrongExpected[Some(0), None, Some(1)], WrongReference[Some(0), Some(1), Some(1)]);

/// The answer is the input.
struct Echo<F>(PhantomData<F>);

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
        Some(number + F::OFF_BY[0]?)
    }

    fn reference(number: &u32) -> Option<u32> {
        Some(number + F::OFF_BY[1]?)
    }

    fn expected(number: &u32) -> Option<u32> {
        Some(number + F::OFF_BY[2]?)
    }
}
