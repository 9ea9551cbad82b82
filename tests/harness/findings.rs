//! What a finding says about a function from judge input to judge output.

use std::io::Write;
use std::time::Duration;

use gainsay::problems::exams::Exams;
use gainsay::problems::fund::{self, Fund};
use gainsay::{Audit, Counterexample, Problem, Verdict, parse};
use tempfile::NamedTempFile;

use crate::{idle, solved};

const TWO_DAYS: &str = "1 2 1 1\nA 1 1\n1 2\n";
const OTHER_NAME: &str = "1 2 1 1\nB 1 1\n1 3\n";

fn saved(input: &str) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(input.as_bytes()).unwrap();
    file
}

fn shrunk<P: Problem>(input: &str, function: impl Fn(&str) -> String + Sync) -> Counterexample {
    let file = saved(input);
    let audit = Audit::new().seed(1).input(file.path()).shrink_time(Duration::MAX);
    audit.function::<P>(function).unwrap().counterexample.unwrap()
}

/// The finding on this very input.
fn unshrunk<P: Problem>(
    input: &str,
    function: impl Fn(&str) -> String + Sync,
) -> (Verdict, Counterexample) {
    let file = saved(input);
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
fn a_given_file_keeps_its_spelling_until_it_is_edited() {
    let seen = |input: &str| unshrunk::<Exams>(input, |_| panic!("no")).1.input;
    let (usual, odd) = ("1 1\n1 1 1 1 1 1 1 1 1 1\n", "01 1 1 1 1 1 1 1 1 1 1 1");
    for input in
        [format!("02\n{usual}{usual}"), format!("2\n{usual} {odd}"), format!("2\n{odd} {odd}")]
    {
        assert_eq!(seen(&input), input);
    }
    assert_eq!(seen(&format!("1\u{A0}{odd}")), format!("1 {odd}"));

    let octal =
        |input: &str| if input.contains("01 ") { panic!("octal") } else { solved::<Exams>(input) };
    let example = shrunk::<Exams>(&format!("03\n{usual}{usual}{odd}"), octal);
    assert_eq!(example.input, format!("1\n{odd}"));
    assert!(example.notes[0].contains("its usual spelling"));
    assert_eq!(
        shrunk::<Exams>(&format!("1\n{odd} \n\n"), |_| panic!("no")).input.lines().count(),
        3
    );
}

#[test]
fn a_spelled_file_stays_valid_while_it_shrinks() {
    let input = "02\n1 1\n9 9 9 9 9 9 9 9 9 9\n1 2\n1 1 1 1 1 1 1 1 1 1\n";
    let on_nines =
        |input: &str| if input.contains('9') { panic!("nine") } else { solved::<Exams>(input) };
    assert_eq!(parse::<Exams>(shrunk::<Exams>(input, on_nines).input).unwrap().len(), 1);

    // Shrinking calls the first stock A, and the second must then give up that name.
    let repeats = std::sync::OnceLock::new();
    shrunk::<Fund>("7 1 1 1\nLONG 1 1\n1\n010 1 1 1\nA 1 1\n1\n", |input| {
        if input.matches("\nA ").count() > 1 {
            repeats.get_or_init(|| input.to_owned());
        }
        assert!(!(input.starts_with('7') && input.contains("010")));
        solved::<Fund>(input)
    });
    assert_eq!(repeats.get(), None);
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
    let input = format!("768\n{}{}", dataset(1).repeat(767), dataset(7));
    let wraps = |input: &str| {
        assert!(input.lines().skip(511).step_by(512).all(|line| line != "1 7"));
        solved::<Exams>(input)
    };
    assert_eq!(shrunk::<Exams>(&input, wraps).input.lines().next(), Some("256"));
}

#[test]
fn shrinking_neither_repeats_a_name_nor_tries_an_invalid_input() {
    let saw_invalid = std::sync::OnceLock::new();
    let silent_on_two = |input: &str| match parse::<Fund>(input) {
        Ok(file) if file.len() == 1 => solved::<Fund>(input),
        Ok(_) => String::new(),
        Err(_) => saw_invalid.get_or_init(|| input.to_owned()).clone(),
    };
    let example = shrunk::<Fund>(&[TWO_DAYS, OTHER_NAME].concat(), silent_on_two);
    let file = parse::<Fund>(&example.input).unwrap();
    assert_ne!(file[0].stocks[0].name, file[1].stocks[0].name);
    assert!(matches!(example.readings[..], [reading] if reading.contains("several datasets")));

    // Cheaper lots would take the optimum past the statement's promise.
    let at_the_promise = "100000000 2 1 1\nA 1000000 1\n99.99 999.99\n";
    let wrong_near_it = |input: &str| match silent_on_two(input) {
        output if output.starts_with("1000000000") => String::new(),
        output => output,
    };
    shrunk::<Fund>(at_the_promise, wrong_near_it);
    assert_eq!(saw_invalid.get(), None);
}

#[test]
fn a_failure_that_no_edit_keeps_is_found_again_in_a_smaller_input() {
    let given = format!("1\n2 3\n{}", "1 1 1 1 1 1 1 1 1 1\n".repeat(2));
    let apart = |input: &str| {
        let is_long = |exams: &gainsay::problems::exams::Instance| exams.hours > 50;
        assert!(input != given && !parse::<Exams>(input).unwrap().iter().any(is_long));
        solved::<Exams>(input)
    };
    assert_eq!(shrunk::<Exams>(&given, apart).tokens, 13);
}

#[test]
fn plans_are_contrasted_only_for_a_wrong_answer() {
    let file = saved(TWO_DAYS);
    let audit = Audit::new().input(file.path()).shrink_time(Duration::ZERO);
    let has_table = |output: &'static str| {
        audit.function::<Fund>(|_| output.into()).unwrap().to_string().contains("final ")
    };
    assert!(has_table("1.00 HOLD HOLD") && !has_table("2.00 BUY A SELL A HOLD"));
}

#[test]
fn a_solvers_finding_shows_the_dataset_that_failed() {
    let file = saved(&[TWO_DAYS, "7 1 1 1\nB 1 1\n1\n"].concat());
    let audit = Audit::new().input(file.path()).shrink_time(Duration::ZERO);
    let report = audit.solver::<Fund>(idle).unwrap();
    assert!(report.to_string().contains("BUY A   0.00"), "{report}");
    let example = report.counterexample.unwrap();
    assert_eq!(example.output, b"1.00\nHOLD\nHOLD\n");
    assert_eq!(example.expected, b"2.00\nBUY A\nSELL A\n");
}

#[test]
fn a_wrong_value_is_not_shrunk_to_a_broken_relation() {
    let file = saved("1 2 2 1\nA 1 1\n1 2\nB 1 1\n1 1\n");
    let one_stock_only =
        |fund: &fund::Instance| if fund.stocks.len() == 1 { fund::solve(fund) } else { idle(fund) };
    let audit = Audit::new().seed(1).input(file.path()).datasets(1).shrink_time(Duration::MAX);
    let example = audit.solver::<Fund>(one_stock_only).unwrap().counterexample.unwrap();
    assert_eq!(parse::<Fund>(example.input).unwrap()[0].stocks.len(), 2);
}
