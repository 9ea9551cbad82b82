//! Final Exams (Baekjoon 11019): study hours split among courses, for the best mean grade.

mod format;
mod generate;
mod instance;
mod relations;
mod replay;
mod shrink;
mod situations;
mod solver;

use std::error::Error;

use arbitrary::Unstructured;
use gainsay_oracles::{Best, exams as oracles};

pub use instance::{Answer, Course, Instance, Tenths};
pub use replay::{Violation, replay};
pub use solver::{paths, solve};

use crate::choice::edits::Edits;
use crate::choice::size::Size;
use crate::harness::problem::judge::Rejection;
use crate::harness::problem::{Framing, Problem, Relation, Situation};
use crate::text::{ReadError, Tokens};

/// The exams problem.
pub struct Exams;

impl Problem for Exams {
    const NAME: &'static str = "exams";
    const FRAMING: Framing = Framing::Counted(instance::MAX_DATASETS);
    const SAMPLE: Option<&'static str> = Some(include_str!("sample.in"));
    const SITUATIONS: &'static [Situation<Self>] = situations::ALL;

    type Instance = Instance;
    type Answer = Answer;

    fn read(tokens: &mut Tokens<'_>) -> Result<Instance, ReadError> {
        format::read(tokens)
    }

    fn write(exams: &Instance, out: &mut String) {
        format::write(exams, out);
    }

    fn write_answer(exams: &Instance, answer: &Answer, number: usize, out: &mut String) {
        format::write_answer(exams, answer, number, out);
    }

    fn judge(
        exams: &Instance,
        expected: &Answer,
        number: usize,
        output: &mut Tokens<'_>,
    ) -> Result<(), Rejection> {
        format::judge(exams, expected, number, output)
    }

    fn explain(exams: &Instance, answer: &Answer) -> String {
        format::explain(exams, answer)
    }

    fn generate(choices: &mut Unstructured<'_>, size: Size) -> Instance {
        generate::generate(choices, size)
    }

    fn generate_within(choices: &mut Unstructured<'_>, budget: u64) -> Option<Instance> {
        Some(generate::within_budget(choices, budget))
    }

    fn simplify(exams: &Instance, edits: &mut Edits<'_, Instance>) {
        shrink::simplify(exams, edits);
    }

    fn oracle(exams: &Instance, budget: u64) -> Option<Answer> {
        oracles::exhaustive(&to_oracle(exams), budget).ok().map(from_oracle)
    }

    fn reference(exams: &Instance) -> Option<Answer> {
        Some(from_oracle(oracles::reference(&to_oracle(exams))))
    }

    fn expected(exams: &Instance) -> Option<Answer> {
        Some(solve(exams))
    }

    fn replay(exams: &Instance, answer: &Answer) -> Option<Result<(), Box<dyn Error>>> {
        Some(replay(exams, answer).map(drop).map_err(Into::into))
    }

    fn same_value(first: &Answer, second: &Answer) -> bool {
        first.total == second.total
    }

    fn relations(exams: &Instance) -> Vec<Relation<Self>> {
        relations::relations(exams)
    }

    fn cost(exams: &Instance) -> u64 {
        2 * exams.courses.len() as u64
    }

    fn readings(file: &[Instance], _output: &[u8]) -> Vec<&'static str> {
        let any = |test: fn(u32, u32) -> bool| {
            file.iter()
                .any(|exams| exams.thresholds().any(|threshold| test(exams.hours, threshold)))
        };
        let readings = [
            (any(|hours, threshold| hours == 0 || threshold == 0), "H and the thresholds may be 0"),
            (any(|hours, threshold| threshold > hours), "a threshold may exceed H, up to 10^9"),
        ];
        readings.into_iter().filter_map(|(applies, reading)| applies.then_some(reading)).collect()
    }
}

fn optimum(instance: &Instance) -> Answer {
    super::optimum::optimum::<Exams>(instance, solve)
}

fn to_oracle(exams: &Instance) -> oracles::Exams {
    oracles::Exams { hours: exams.hours, courses: exams.courses.clone() }
}

fn from_oracle(best: Best<Vec<u32>>) -> Answer {
    Answer { total: Tenths(best.value as u32), hours: best.plan }
}
