//! Walks a plan day by day, with the rules in the order that the statement gives them.
//!
//! This shows that a value can be reached, not that it is the best. It shares no arithmetic with
//! the solver.

use super::{Action, Answer, Cents, Instance};

/// How a plan breaks the rules. Days count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// The plan does not have one action for each day.
    #[error("the plan has {actions} actions for {days} days")]
    Length {
        /// The actions in the plan.
        actions: usize,
        /// The days in the instance.
        days: usize,
    },
    /// One day's action is not allowed.
    #[error("day {day}: {rule}")]
    Action {
        /// The day.
        day: usize,
        /// What forbids it.
        rule: Rule,
    },
    /// Shares of this stock are left after the last day.
    #[error("{0} is still held after the last day")]
    StillHeld(String),
    /// The plan is legal, and does not end with the cash that is claimed.
    #[error("the final cash is given as {claimed}, but the plan ends with {actual}")]
    WrongCash {
        /// The answer's value.
        claimed: Cents,
        /// What the plan reaches.
        actual: Cents,
    },
}

/// The rule that an action breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rule {
    /// The instance has no such stock.
    #[error("there is no such stock")]
    UnknownStock,
    /// A purchase needs the whole price in cash.
    #[error("the lot costs {price}, and the cash is {cash}")]
    NotEnoughCash {
        /// The price of the lot.
        price: Cents,
        /// The cash before the purchase.
        cash: Cents,
    },
    /// There are no short sales.
    #[error("it sells a stock that is not held")]
    NotHeld,
    /// The purchase goes past this `k_i`.
    #[error("it goes past the stock's limit, k_i = {0}")]
    StockLimit(usize),
    /// The purchase goes past this `k`.
    #[error("it goes past the limit on all lots, k = {0}")]
    OverallLimit(usize),
}

/// What the fund has between two days.
pub(super) struct Holdings {
    pub cash: Cents,
    pub lots: Vec<usize>,
}

impl Holdings {
    pub(super) fn start(instance: &Instance) -> Self {
        Self { cash: instance.cash.cents(), lots: vec![0; instance.stocks.len()] }
    }

    /// `day` counts from 0.
    pub(super) fn act(
        &mut self,
        instance: &Instance,
        day: usize,
        action: Action,
    ) -> Result<(), Rule> {
        let Some(index) = action.stock() else { return Ok(()) };
        let stock = instance.stocks.get(index).ok_or(Rule::UnknownStock)?;
        let price = Cents(stock.prices[day].cents().0 * stock.lot_size);
        if action == Action::Sell(index) {
            self.lots[index] = self.lots[index].checked_sub(1).ok_or(Rule::NotHeld)?;
            self.cash.0 += price.0;
        } else if price > self.cash {
            return Err(Rule::NotEnoughCash { price, cash: self.cash });
        } else if self.lots[index] >= stock.max_lots {
            return Err(Rule::StockLimit(stock.max_lots));
        } else if self.lots.iter().sum::<usize>() >= instance.max_lots {
            return Err(Rule::OverallLimit(instance.max_lots));
        } else {
            self.lots[index] += 1;
            self.cash.0 -= price.0;
        }
        Ok(())
    }
}

/// The final cash of a plan that keeps every rule and reaches the claimed value.
pub fn replay(instance: &Instance, answer: &Answer) -> Result<Cents, Violation> {
    if answer.plan.len() != instance.days() {
        return Err(Violation::Length { actions: answer.plan.len(), days: instance.days() });
    }
    let mut holdings = Holdings::start(instance);
    for (day, &action) in answer.plan.iter().enumerate() {
        holdings
            .act(instance, day, action)
            .map_err(|rule| Violation::Action { day: day + 1, rule })?;
    }
    if let Some(held) = holdings.lots.iter().position(|&lots| lots > 0) {
        return Err(Violation::StillHeld(instance.stocks[held].name.clone()));
    }
    if holdings.cash != answer.cash {
        return Err(Violation::WrongCash { claimed: answer.cash, actual: holdings.cash });
    }
    Ok(holdings.cash)
}
