//! Fund Management (UVa 1412, NEERC 2007): one lot bought or sold a day, for the most final cash.

mod explain;
mod format;
mod generate;
mod instance;
mod money;
mod names;
mod prices;
mod relations;
mod replay;
mod seams;
mod shrink;
mod situations;
mod solver;

use std::collections::HashSet;
use std::error::Error;

use arbitrary::Unstructured;
use gainsay_oracles::{Best, fund as oracles};

pub use instance::{Action, Answer, Instance, Stock};
pub use money::{Amount, Cents};
pub use replay::{Rule, Violation, replay};
pub use solver::{paths, solve};

use crate::choice::edits::Edits;
use crate::choice::size::Size;
use crate::harness::problem::judge::Rejection;
use crate::harness::problem::{Framing, Problem, Relation, Situation};
use crate::text::{ReadError, Tokens};

/// The fund problem.
pub struct Fund;

impl Problem for Fund {
    const NAME: &'static str = "fund";
    const FRAMING: Framing = Framing::UntilEnd;
    const SAMPLE: Option<&'static str> = Some(include_str!("sample.in"));
    const SITUATIONS: &'static [Situation<Self>] = situations::ALL;

    type Instance = Instance;
    type Answer = Answer;

    fn generate(choices: &mut Unstructured<'_>, size: Size) -> Instance {
        generate::generate(choices, size)
    }

    fn generate_within(choices: &mut Unstructured<'_>, budget: u64) -> Option<Instance> {
        Some(generate::within_budget(choices, budget))
    }

    fn simplify(instance: &Instance, edits: &mut Edits<'_, Instance>) {
        shrink::simplify(instance, edits);
    }

    fn read(tokens: &mut Tokens<'_>) -> Result<Instance, ReadError> {
        format::read(tokens)
    }

    fn write(instance: &Instance, out: &mut String) {
        format::write(instance, out);
    }

    fn write_answer(instance: &Instance, answer: &Answer, number: usize, out: &mut String) {
        format::write_answer(instance, answer, number, out);
    }

    fn oracle(instance: &Instance, budget: u64) -> Option<Answer> {
        oracles::exhaustive(&to_oracle(instance), budget).ok().map(from_oracle)
    }

    fn reference(instance: &Instance) -> Option<Answer> {
        Some(from_oracle(oracles::reference(&to_oracle(instance))))
    }

    fn expected(instance: &Instance) -> Option<Answer> {
        Some(solve(instance))
    }

    fn replay(instance: &Instance, answer: &Answer) -> Option<Result<(), Box<dyn Error>>> {
        Some(replay(instance, answer).map(drop).map_err(Into::into))
    }

    fn same_value(first: &Answer, second: &Answer) -> bool {
        first.cash == second.cash
    }

    fn relations(instance: &Instance) -> Vec<Relation<Self>> {
        relations::relations(instance)
    }

    fn judge(
        instance: &Instance,
        expected: &Answer,
        number: usize,
        output: &mut Tokens<'_>,
    ) -> Result<(), Rejection> {
        if number > 1 {
            output.end_line();
        }
        let printed = format::read_answer(instance, output)?;
        let cash = replay(instance, &printed)
            .map_err(|violation| Rejection::Wrong(violation.to_string()))?;
        let best = expected.cash;
        match cash.cmp(&best) {
            std::cmp::Ordering::Equal => Ok(()),
            std::cmp::Ordering::Less => Err(Rejection::Wrong(format!(
                "the plan is legal and ends with {cash}, but {best} is possible"
            ))),
            std::cmp::Ordering::Greater => Err(Rejection::BeatsOptimum(format!(
                "a legal plan ends with {cash}, more than our {best}"
            ))),
        }
    }

    fn broken_promise(instance: &Instance, answer: Option<&Answer>) -> Option<String> {
        let best = match answer {
            Some(answer) => answer.cash,
            None if instance.surely_keeps_promise() => return None,
            None => optimum(instance).cash,
        };
        let most = instance::MAX_FINAL_CASH;
        (best > most)
            .then(|| format!("the optimum is {best}, and the statement promises at most {most}"))
    }

    fn distinguish(instance: &mut Instance, taken: &mut HashSet<String>) {
        names::distinguish(&mut instance.stocks, taken);
    }

    fn cost(instance: &Instance) -> u64 {
        instance.work() / 256 + 5
    }

    fn explain(instance: &Instance, answer: &Answer) -> String {
        explain::explain(instance, answer)
    }

    fn contrast(instance: &Instance, expected: &Answer, output: &mut Tokens<'_>) -> Option<String> {
        Some(explain::contrast(instance, &format::read_answer(instance, output).ok()?, expected))
    }

    fn readings(file: &[Instance], _output: &[u8]) -> Vec<&'static str> {
        let names = || file.iter().flat_map(|instance| &instance.stocks).map(|stock| &*stock.name);
        let mut seen = HashSet::new();
        let readings = [
            (
                file.len() > 1,
                "a file may hold several datasets (some judges give only one: see --datasets)",
            ),
            (
                file.len() > 1 && !names().all(|name| seen.insert(name)),
                "a later dataset may use a name again",
            ),
            (
                names().any(|name| names::KEYWORDS.contains(&name)),
                "a stock may be named BUY, SELL or HOLD",
            ),
        ];
        readings.into_iter().filter_map(|(applies, reading)| applies.then_some(reading)).collect()
    }
}

fn optimum(instance: &Instance) -> Answer {
    super::optimum::optimum::<Fund>(instance, solve)
}

fn to_oracle(instance: &Instance) -> oracles::Fund {
    let stock = |stock: &Stock| oracles::Stock {
        lot_size: stock.lot_size,
        max_lots: stock.max_lots,
        prices: stock.prices.iter().map(|price| price.cents().0).collect(),
    };
    oracles::Fund {
        cash: instance.cash.cents().0,
        days: instance.days(),
        max_lots: instance.max_lots,
        stocks: instance.stocks.iter().map(stock).collect(),
    }
}

fn from_oracle(best: Best<Vec<oracles::Action>>) -> Answer {
    let action = |action| match action {
        oracles::Action::Hold => Action::Hold,
        oracles::Action::Buy(stock) => Action::Buy(stock),
        oracles::Action::Sell(stock) => Action::Sell(stock),
    };
    Answer { cash: Cents(best.value), plan: best.plan.into_iter().map(action).collect() }
}
