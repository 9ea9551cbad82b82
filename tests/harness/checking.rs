//! The output checkers: all that is right passes, and each way of being wrong is told apart.

use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Layout, OutputError, Problem, check_output};

fn verdict<P: Problem>(input: &str, output: &str) -> String {
    check_output::<P>(input, output, Layout::Lenient)
        .map_or_else(|error| error.to_string(), |_| "ok".to_owned())
}

#[track_caller]
fn assert_verdicts<P: Problem>(input: &str, cases: &[(&str, &str)]) {
    for (output, start) in cases {
        let verdict = verdict::<P>(input, output);
        assert!(verdict.starts_with(start), "{output:?} got: {verdict}");
    }
}

#[test]
fn fund_outputs() {
    assert_verdicts::<Fund>(
        "1 3 2 1\nA 1 1\n1 1 2.5\nHOLD 1 1\n1 2.5 1\n",
        &[
            ("2.50\nBUY A\nHOLD\nSELL A\n", "ok"),
            ("2.5 HOLD BUY A SELL A", "ok"),
            ("\u{FEFF}02.50\r\nBUY HOLD\r\nSELL HOLD\r\nHOLD\r\n\r\n", "ok"),
            (
                "1 HOLD HOLD HOLD",
                "wrong answer: dataset 1: the plan is legal and ends with 1.00, but 2.50 is possible",
            ),
            (
                "2.50 HOLD HOLD HOLD",
                "wrong answer: dataset 1: the final cash is given as 2.50, but the plan ends with 1.00",
            ),
            (
                "2.50 HOLD BUY B SELL B",
                "wrong answer: dataset 1: day 2: there is no such stock: `B`",
            ),
            (
                "2.50 BUY A BUY A SELL A",
                "wrong answer: dataset 1: day 2: the lot costs 1.00, and the cash is 0.00",
            ),
            (
                "2.50 BUY HOLD SELL HOLD",
                "malformed output: dataset 1: line 1: expected BUY, SELL or HOLD for day 3 of 3",
            ),
            (
                "2.50 HOLD BUY A SELL A HOLD",
                "malformed output: dataset 1: line 1, column 24: expected the end of the file",
            ),
            ("2.500 HOLD BUY A SELL A", "malformed output"),
            ("2.50 hold BUY A SELL A", "malformed output"),
            ("", "malformed output"),
        ],
    );
}

fn exams(courses: &[&str]) -> String {
    format!("1\n{} 1\n{}\n", courses.len(), courses.join("\n"))
}

const C_MINUS: &str = "9 9 9 9 9 9 9 1 1 1";
const FAILED: &str = "9 9 9 9 9 9 9 9 9 9";

#[test]
fn either_rounding_passes_at_an_exact_tie_and_only_there() {
    let passing = |courses: &[&str]| -> Vec<_> {
        let passes = |mean: &u32| {
            verdict::<Exams>(
                &exams(courses),
                &format!("Data Set 1: {}.{:02}", mean / 100, mean % 100),
            ) == "ok"
        };
        (0..=400).filter(passes).collect()
    };
    assert_eq!(passing(&[C_MINUS, FAILED, FAILED, FAILED]), [42, 43]);
    assert_eq!(passing(&[&["9 9 9 9 9 9 9 9 9 1"], &[FAILED; 7][..]].concat()), [12, 13]);
    assert_eq!(passing(&[C_MINUS, FAILED, FAILED]), [57]);
    assert_eq!(passing(&[C_MINUS, FAILED, FAILED, FAILED, FAILED, FAILED]), [28]);
    assert_eq!(passing(&[C_MINUS]), [170]);
    let wrong = "wrong answer: dataset 1: the mean is given as 0.44, but the best is 0.42 or 0.43";
    assert_eq!(
        verdict::<Exams>(&exams(&[C_MINUS, FAILED, FAILED, FAILED]), "Data Set 1: 0.44"),
        wrong
    );
}

#[test]
fn exams_outputs() {
    assert_verdicts::<Exams>(
        &exams(&[C_MINUS]),
        &[
            ("Data Set 1:\n1.70\n\n", "ok"),
            (
                "Data Set 1: 1.69",
                "wrong answer: dataset 1: the mean is given as 1.69, but the best is 1.70",
            ),
            ("Data Set 0: 1.70", "malformed output"),
            ("Case 1: 1.70", "malformed output"),
            ("Data Set 1: 1.7", "malformed output"),
            ("Data Set 1: 1.070", "malformed output"),
            ("Data Set 1: +1.70", "malformed output"),
            ("Data Set 1: 1.+7", "malformed output"),
            ("Data Set 1: 1.70 1.70", "malformed output"),
        ],
    );
}

#[test]
fn robbery_outputs() {
    assert_verdicts::<Robbery>(
        "2\n1 1 1 9\n1 1 1 5\n1 1 1 9\n1 1 1 7\n",
        &[
            ("2\n3\n", "ok"),
            ("2 4", "wrong answer: dataset 2: the maximum is given as 4, but it is 3"),
            ("-2 4", "wrong answer: dataset 1: the maximum is given as -2, but it is 2"),
            ("2", "malformed output: dataset 2"),
            ("2 3.0", "malformed output: dataset 2"),
            ("2 3 3", "malformed output: dataset 2"),
        ],
    );
}

#[test]
fn a_bad_input_voids_the_verdict_even_after_a_wrong_answer() {
    let checked = check_output::<Robbery>("2\n1 1 1 9\n1 1 1 5\n0", "7", Layout::Lenient);
    assert!(matches!(checked, Err(OutputError::BadInput(_))));
    assert!(
        verdict::<Fund>("20000.01 2 1 1 B 1000000 1 0.01 999.99", "1 HOLD HOLD")
            .starts_with("invalid input")
    );
}

#[test]
fn layout_is_judged_only_when_strict() {
    let (input, right) = ("1 1 1 1 A 1 1 1  2 1 1 1 B 1 1 1", "1.00\nHOLD\n\n2.00\nHOLD\n");
    assert_eq!(check_output::<Fund>(input, right, Layout::Strict), Ok(2));
    for loose in [
        right.replace("\n\n", "\n"),
        format!("\n{right}"),
        format!("{right}\n"),
        right.replace("0\n", "0 "),
    ] {
        assert_eq!(check_output::<Fund>(input, &loose, Layout::Lenient), Ok(2));
        assert!(
            matches!(
                check_output::<Fund>(input, &loose, Layout::Strict),
                Err(OutputError::Malformed(_))
            ),
            "{loose:?}"
        );
    }
    assert!(
        check_output::<Exams>(exams(&[C_MINUS]), "Data Set 1:\n1.70\n", Layout::Strict).is_err()
    );
}

#[test]
fn a_legal_plan_that_beats_the_expected_one_is_no_wrong_answer() {
    use gainsay::problems::fund::{Action, Answer, Cents};
    let fund = crate::dataset::<Fund>("1 2 1 1 A 1 1 1 2");
    let idle = Answer { cash: Cents(100), plan: vec![Action::Hold; 2] };
    let judged =
        Fund::judge(&fund, &idle, 1, &mut gainsay::Tokens::of("2 BUY A SELL A", Layout::Lenient));
    assert!(matches!(judged, Err(gainsay::Rejection::BeatsOptimum(_))));
}

#[test]
fn readings_are_named_only_where_a_finding_rests_on_them() {
    fn readings<P: Problem>(input: &str, output: &str) -> String {
        P::readings(&gainsay::parse::<P>(input).unwrap(), output.as_bytes()).join("; ")
    }
    assert_eq!(readings::<Exams>("1 1 9 9 9 9 9 9 9 9 9 9 1", ""), "");
    assert_eq!(readings::<Exams>("1 1 9 9 9 9 9 9 9 9 9 9 0", ""), "H and the thresholds may be 0");
    assert_eq!(
        readings::<Exams>("1 1 8 9 9 9 9 9 9 9 9 9 1", ""),
        "a threshold may exceed H, up to 10^9"
    );
    assert_eq!(readings::<Fund>("1 1 1 1 A 1 1 1", ""), "");
    assert!(!readings::<Fund>("1 1 1 1 A 1 1 1 1 1 1 1 B 1 1 1", "").contains("name"));
    assert!(
        readings::<Fund>("1 1 1 1 A 1 1 1 1 1 1 1 A 1 1 1", "")
            .ends_with("a later dataset may use a name again")
    );
    // The loot is 5 and two share it.
    assert!(readings::<Robbery>("1 1 1 1 9 1 1 1 5", "3").contains("rounding to nearest"));
    assert_eq!(readings::<Robbery>("1 1 1 1 9 1 1 1 5", "4"), "");
}
