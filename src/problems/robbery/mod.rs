//! Robbery Plan (HDU, 2014 Multi-University Training): people and dollars sent to banks, for the
//! largest sum of the consultant's shares.

mod coefficients;
mod format;
mod generate;
mod instance;
mod relations;
mod replay;
mod rounding;
mod seams;
mod shrink;
mod situations;
mod solver;

use std::error::Error;

use arbitrary::Unstructured;
use gainsay_oracles::{Best, robbery as oracles};

pub use instance::{Answer, Bank, Instance, Raid};
pub use replay::{Rule, Violation, replay};
pub use solver::{paths, solve};

use crate::choice::edits::Edits;
use crate::choice::size::Size;
use crate::harness::problem::judge::Rejection;
use crate::harness::problem::{Framing, Problem, Relation, Situation};
use crate::text::{ReadError, Tokens};

/// The robbery problem.
pub struct Robbery;

impl Problem for Robbery {
    const NAME: &'static str = "robbery";
    const FRAMING: Framing = Framing::Counted(instance::MAX_DATASETS);
    const SAMPLE: Option<&'static str> = Some(include_str!("sample.in"));
    const SITUATIONS: &'static [Situation<Self>] = situations::ALL;

    type Instance = Instance;
    type Answer = Answer;

    fn oracle(robbery: &Instance, budget: u64) -> Option<Answer> {
        oracles::exhaustive(&to_oracle(robbery), budget).ok().map(from_oracle)
    }

    fn reference(robbery: &Instance) -> Option<Answer> {
        Some(from_oracle(oracles::reference(&to_oracle(robbery))))
    }

    fn expected(robbery: &Instance) -> Option<Answer> {
        Some(solve(robbery))
    }

    fn generate(choices: &mut Unstructured<'_>, size: Size) -> Instance {
        generate::generate(choices, size)
    }

    fn generate_within(choices: &mut Unstructured<'_>, budget: u64) -> Option<Instance> {
        Some(generate::within_budget(choices, budget))
    }

    fn simplify(robbery: &Instance, edits: &mut Edits<'_, Instance>) {
        shrink::simplify(robbery, edits);
    }

    fn relations(robbery: &Instance) -> Vec<Relation<Self>> {
        relations::relations(robbery)
    }

    fn replay(robbery: &Instance, answer: &Answer) -> Option<Result<(), Box<dyn Error>>> {
        Some(replay(robbery, answer).map(drop).map_err(Into::into))
    }

    fn same_value(first: &Answer, second: &Answer) -> bool {
        first.kept == second.kept
    }

    fn read(tokens: &mut Tokens<'_>) -> Result<Instance, ReadError> {
        format::read(tokens)
    }

    fn write(robbery: &Instance, out: &mut String) {
        format::write(robbery, out);
    }

    fn write_answer(_: &Instance, answer: &Answer, _: usize, out: &mut String) {
        crate::text::push_line(out, [answer.kept]);
    }

    fn judge(
        _: &Instance,
        expected: &Answer,
        _: usize,
        output: &mut Tokens<'_>,
    ) -> Result<(), Rejection> {
        format::judge(expected, output)
    }

    fn explain(robbery: &Instance, answer: &Answer) -> String {
        format::explain(robbery, answer)
    }

    fn cost(robbery: &Instance) -> u64 {
        robbery.work() / 300 + 5
    }

    fn readings(file: &[Instance], output: &[u8]) -> Vec<&'static str> {
        rounding::readings(file, output)
    }
}

fn optimum(instance: &Instance) -> Answer {
    super::optimum::optimum::<Robbery>(instance, solve)
}

fn to_oracle(robbery: &Instance) -> oracles::Robbery {
    let Instance { people, funds, modulus, .. } = *robbery;
    let banks = robbery.banks.iter().map(|&Bank { e, a, b, c }| oracles::Bank { e, a, b, c });
    oracles::Robbery { people, funds, modulus, banks: banks.collect() }
}

fn from_oracle(best: Best<Vec<oracles::Raid>>) -> Answer {
    let raid = |oracles::Raid { bank, people, dollars }| Raid { bank, people, dollars };
    Answer { kept: best.value, raids: best.plan.into_iter().map(raid).collect() }
}
