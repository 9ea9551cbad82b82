//! What a finding says about a function from judge input to judge output.

use std::io::Write;
use std::time::Duration;

use gainsay::problems::{exams::Exams, fund::Fund};
use gainsay::{Audit, Counterexample, Problem, Verdict};

use crate::solved;

const TWO_DAYS: &str = "1 2 1 1\nA 1 1\n1 2\n";
const OTHER_NAME: &str = "1 2 1 1\nB 1 1\n1 3\n";

/// The finding on this very input.
fn unshrunk<P: Problem>(
    input: &str,
    function: impl Fn(&str) -> String + Sync,
) -> (Verdict, Counterexample) {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(input.as_bytes()).unwrap();
    let audit = Audit::new().input(file.path()).shrink_time(Duration::ZERO);
    let report = audit.function::<P>(function).unwrap();
    (report.verdict, report.counterexample.unwrap())
}

#[test]
fn a_finding_names_its_dataset_only_among_several() {
    let spoiled = |input: &str| solved::<Fund>(input).replace("3.00", "3.01");
    let (verdict, alone) = unshrunk::<Fund>(OTHER_NAME, spoiled);
    assert_eq!(verdict, Verdict::WrongAnswer);
    assert_eq!(alone.confirmed_by.unwrap(), "the exhaustive oracle");
    let second = unshrunk::<Fund>(&[TWO_DAYS, OTHER_NAME].concat(), spoiled).1;
    assert_eq!(second.reason, format!("dataset 2: {}", alone.reason));
}

#[test]
fn a_given_file_keeps_its_repeated_names() {
    let input = TWO_DAYS.repeat(2);
    assert_eq!(unshrunk::<Fund>(&input, |_| panic!("no")).1.input, input);
}

#[test]
fn only_a_program_that_stops_after_the_first_dataset_is_told_so() {
    let is_told = |function: &(dyn Fn(&str) -> String + Sync)| {
        !unshrunk::<Fund>(&[TWO_DAYS, OTHER_NAME].concat(), function).1.notes.is_empty()
    };
    let first_only = |input: &str| solved::<Fund>(&input[..TWO_DAYS.len()]);
    assert!(is_told(&first_only));
    assert!(!is_told(&|_| solved::<Fund>(TWO_DAYS)));
    assert!(!is_told(&|input| solved::<Fund>(input).replace("\n\n", "\nx")));
    assert!(!is_told(&|input| if input == OTHER_NAME { first_only(input) } else { String::new() }));
}

#[test]
fn a_finding_of_over_a_hundred_datasets_says_so() {
    for (datasets, notes) in [(100, 0), (101, 1), (102, 1)] {
        let input = format!("{datasets}\n{}", "1 1\n1 1 1 1 1 1 1 1 1 1\n".repeat(datasets));
        assert_eq!(unshrunk::<Exams>(&input, |_| String::new()).1.notes.len(), notes);
    }
}

#[test]
fn a_pass_counts_its_datasets_and_their_situations() {
    let report = Audit::new().seed(1).cases(5).function::<Exams>(solved::<Exams>).unwrap();
    assert_eq!((report.verdict, report.datasets, report.skipped), (Verdict::Pass, 9, 0));
    assert_eq!(report.situations.len(), Exams::SITUATIONS.len());
    assert!(report.situations.iter().any(|situation| situation.count > 1));
}

#[test]
fn whole_turns_of_a_wrapping_counter_are_dropped() {
    let dataset = |hours| format!("1 {hours}\n1 1 1 1 1 1 1 1 1 1\n");
    let mut file = tempfile::NamedTempFile::new().unwrap();
    write!(file, "768\n{}{}", dataset(1).repeat(767), dataset(7)).unwrap();
    let wraps = |input: &str| {
        assert!(input.lines().skip(511).step_by(512).all(|line| line != "1 7"));
        solved::<Exams>(input)
    };
    let audit = Audit::new().input(file.path()).shrink_time(Duration::MAX);
    let example = audit.function::<Exams>(wraps).unwrap().counterexample.unwrap();
    assert_eq!(example.input.lines().next(), Some("256"));
}
