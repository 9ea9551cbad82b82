//! The exact text that is written, and that each source of answers is wired to it.

use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Problem, is_valid, parse, print};

use crate::{dataset, solved};

/// The two datasets of `input` have different optima.
fn assert_format<P: Problem>(input: &str, output: &str) {
    let file = parse::<P>(input).unwrap();
    assert_eq!(print::<P>(&file), input);
    assert_eq!(solved::<P>(input), output);
    let answers: Vec<_> = file.iter().map(|instance| P::expected(instance).unwrap()).collect();
    assert!(!P::same_value(&answers[0], &answers[1]));
    for (instance, answer) in file.iter().zip(&answers) {
        assert!(is_valid::<P>(instance));
        for trusted in [P::oracle(instance, 100_000), P::reference(instance)].map(Option::unwrap) {
            assert!(
                P::same_value(&trusted, answer) && P::replay(instance, &trusted).unwrap().is_ok()
            );
        }
    }
    assert!(P::replay(&file[0], &answers[1]).unwrap().is_err());
}

#[test]
fn fund() {
    let input = "3.5 3 2 1\nA 2 1\n1.00 1.0 0.75\nBC 3 1\n1 1.05 1.10\n7 1 1 2\nA 1 2\n9\n";
    assert_format::<Fund>(input, "3.80\nBUY BC\nHOLD\nSELL BC\n\n7.00\nHOLD\n");
}

#[test]
fn exams() {
    let input = "2\n2 5\n9 8 7 6 5 4 3 2 1 0\n1000 2 2 2 2 2 2 2 2 2\n1 0\n1 1 1 1 1 1 1 1 1 1\n";
    assert_format::<Exams>(input, "Data Set 1:\n2.85\n\nData Set 2:\n0.00\n\n");
}

#[test]
fn robbery() {
    assert_format::<Robbery>("2\n2 3 2 10\n1 2 3 4\n2 1 1 17\n1 1 1 9\n1 1 1 7\n", "15\n3\n");
}

#[test]
fn an_instance_that_does_not_read_back_as_itself_is_invalid() {
    let mut fund = dataset::<Fund>("1 1 1 1 A 1 1 1");
    fund.stocks[0].name = " A".to_owned();
    assert!(!is_valid::<Fund>(&fund));
    fund.stocks.clear();
    assert!(!is_valid::<Fund>(&fund));
}
