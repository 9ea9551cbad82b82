//! Textbook programs against the output checker, which must accept them. With
//! `GAINSAY_PLANTED=problem/name` it hunts for that planted fault, for the benchmark of power.

#![no_main]

#[path = "../../tests/planted/programs/mod.rs"]
#[allow(dead_code)]
mod programs;

use std::sync::LazyLock;

use gainsay::problems::{exams::Exams, fund::Fund, robbery::Robbery};
use gainsay::{Draw, Large, Layout, Problem, Tiny, Unstructured};
use libfuzzer_sys::arbitrary::{Arbitrary, Result};

static FAULT: LazyLock<Option<programs::Planted>> = LazyLock::new(|| {
    let wanted = std::env::var("GAINSAY_PLANTED").ok()?;
    let is_wanted =
        |fault: &programs::Planted| wanted.split_once('/') == Some((fault.problem, fault.name));
    Some(
        programs::all()
            .into_iter()
            .find(is_wanted)
            .expect("GAINSAY_PLANTED names no planted fault"),
    )
});

struct Case {
    problem: &'static str,
    input: String,
    check: fn(&str, &str),
}

impl Case {
    fn of<P: Problem>(choices: &mut Unstructured<'_>) -> Result<Self> {
        // By the length, so that most mutations choose again and tiny instances get their turn.
        let instance = if choices.len() % 8 == 7 {
            Large::<P>::arbitrary(choices)?.0
        } else {
            Tiny::<P>::arbitrary(choices)?.0
        };
        let input = gainsay::print::<P>(&[instance]);
        let check = |input: &str, output: &str| {
            _ = gainsay::check_output::<P>(input, output, Layout::Lenient).unwrap()
        };
        Ok(Self { problem: P::NAME, input, check })
    }
}

impl Arbitrary<'_> for Case {
    fn arbitrary(choices: &mut Unstructured<'_>) -> Result<Self> {
        let any = choices.pick(&[Fund::NAME, Exams::NAME, Robbery::NAME]);
        match FAULT.as_ref().map_or(any, |fault| fault.problem) {
            Fund::NAME => Self::of::<Fund>(choices),
            Exams::NAME => Self::of::<Exams>(choices),
            _ => Self::of::<Robbery>(choices),
        }
    }
}

impl std::fmt::Debug for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.input)
    }
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let output = match &*FAULT {
        Some(fault) => (fault.run)(&case.input),
        None => programs::correct(case.problem, &case.input),
    };
    (case.check)(&case.input, &output);
});
