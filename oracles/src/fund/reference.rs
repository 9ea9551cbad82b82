//! Dynamic programming over days and portfolios.

use std::collections::HashMap;

use super::{Action, Fund};
use crate::Best;

/// The number of the portfolio with no shares.
const EMPTY: usize = 0;

/// An action that the limits on lots allow, between two numbered portfolios.
struct Move {
    from: usize,
    action: Action,
    to: usize,
}

/// Finds the optimum from the most cash that each portfolio can come with after each day.
///
/// More cash never forbids an action, so the most is all that matters. The optimum need not keep
/// the input's promise of at most 1,000,000,000.00: it is exact beyond that too.
pub fn reference(fund: &Fund) -> Best<Vec<Action>> {
    let (portfolios, moves) = portfolio_graph(fund);

    // most[day][portfolio] is the cash on that morning, or None if the portfolio is out of reach.
    let mut most = vec![vec![None; portfolios]; fund.days + 1];
    most[0][EMPTY] = Some(fund.cash);
    for day in 0..fund.days {
        for step in &moves {
            let cash = cash_after(fund, day, step.action, most[day][step.from]);
            most[day + 1][step.to] = most[day + 1][step.to].max(cash);
        }
    }

    let mut plan = vec![Action::Hold; fund.days];
    let mut portfolio = EMPTY;
    for day in (0..fund.days).rev() {
        let step = moves
            .iter()
            .filter(|step| step.to == portfolio)
            .find(|step| {
                cash_after(fund, day, step.action, most[day][step.from]) == most[day + 1][step.to]
            })
            .expect("some move gave this portfolio its cash");
        plan[day] = step.action;
        portfolio = step.from;
    }
    let value = most[fund.days][EMPTY].expect("holding every day is legal");
    Best { value, plan }
}

fn cash_after(fund: &Fund, day: usize, action: Action, cash: Option<u64>) -> Option<u64> {
    match action {
        Action::Hold => cash,
        Action::Buy(i) => cash?.checked_sub(fund.stocks[i].lot_price(day)),
        Action::Sell(i) => Some(cash? + fund.stocks[i].lot_price(day)),
    }
}

/// Numbers the portfolios breadth first. Returns how many there are and the moves between them.
fn portfolio_graph(fund: &Fund) -> (usize, Vec<Move>) {
    // A lot takes a day to buy and a day to sell, which keeps the graph of a short instance small.
    let max_lots = fund.max_lots.min(fund.days / 2);
    let mut portfolios = vec![vec![0; fund.stocks.len()]];
    let mut numbers = HashMap::new();
    let mut moves = Vec::new();
    let mut link = |from, action, to| moves.push(Move { from, action, to });

    let mut current = EMPTY;
    while current < portfolios.len() {
        link(current, Action::Hold, current);
        let lots_in_all: usize = portfolios[current].iter().sum();
        for (i, stock) in fund.stocks.iter().enumerate() {
            if lots_in_all < max_lots && portfolios[current][i] < stock.max_lots {
                let mut lots = portfolios[current].clone();
                lots[i] += 1;
                let larger = *numbers.entry(lots).or_insert_with_key(|lots| {
                    portfolios.push(lots.clone());
                    portfolios.len() - 1
                });
                link(current, Action::Buy(i), larger);
                link(larger, Action::Sell(i), current);
            }
        }
        current += 1;
    }
    (portfolios.len(), moves)
}
