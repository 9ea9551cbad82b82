//! Every sequence of legal actions.

use super::{Action, Fund};
use crate::budget::Budget;
use crate::{Best, TooLarge};

/// Finds the optimum by trying every legal action on every day.
///
/// # Errors
///
/// [`TooLarge`] if that takes more than `budget` steps. Which purchases are legal depends on the
/// cash, so an instance that is not plainly too large may use up the budget before it is refused.
pub fn exhaustive(fund: &Fund, budget: u64) -> Result<Best<Vec<Action>>, TooLarge> {
    // Every plan costs a step at least. Counting losing trades gives the better bound for a rich
    // fund, and leaving them out for one that they would ruin.
    Budget(budget).spend(plans_at_least(fund, 0).max(plans_at_least(fund, fund.cash)))?;

    let mut search = Search {
        fund,
        budget: Budget(budget),
        lots: vec![0; fund.stocks.len()],
        plan: vec![Action::Hold; fund.days],
        best: Best { value: fund.cash, plan: vec![Action::Hold; fund.days] },
    };
    search.try_day(0, fund.cash)?;
    Ok(search.best)
}

struct Search<'a> {
    fund: &'a Fund,
    budget: Budget,
    /// Lots held of each stock.
    lots: Vec<usize>,
    plan: Vec<Action>,
    best: Best<Vec<Action>>,
}

impl Search<'_> {
    fn try_day(&mut self, day: usize, cash: u64) -> Result<(), TooLarge> {
        let fund = self.fund;
        self.budget.spend(1 + fund.stocks.len() as u64 / 4)?;
        let lots_in_all: usize = self.lots.iter().sum();

        if day == fund.days {
            if lots_in_all == 0 && cash > self.best.value {
                self.best.value = cash;
                self.best.plan.copy_from_slice(&self.plan);
            }
            return Ok(());
        }

        self.plan[day] = Action::Hold;
        self.try_day(day + 1, cash)?;

        for (i, stock) in fund.stocks.iter().enumerate() {
            let price = stock.lot_price(day);
            if cash >= price && self.lots[i] < stock.max_lots && lots_in_all < fund.max_lots {
                self.plan[day] = Action::Buy(i);
                self.lots[i] += 1;
                self.try_day(day + 1, cash - price)?;
                self.lots[i] -= 1;
            }
            if self.lots[i] > 0 {
                self.plan[day] = Action::Sell(i);
                self.lots[i] -= 1;
                self.try_day(day + 1, cash + price)?;
                self.lots[i] += 1;
            }
        }
        Ok(())
    }
}

/// A lower bound on the number of plans, used only to refuse early.
///
/// It takes the days in pairs: hold on both, or buy a lot and sell it the next day. Such a trade
/// counts only if the poorest of these plans can afford it and has `reserve` in cash afterwards.
fn plans_at_least(fund: &Fund, reserve: u64) -> u64 {
    let mut plans = 1u64;
    let mut poorest = fund.cash;
    for day in (1..fund.days).step_by(2) {
        let cash = poorest;
        let mut choices = 1;
        for stock in &fund.stocks {
            if let Some(rest) = cash.checked_sub(stock.lot_price(day - 1))
                && rest + stock.lot_price(day) >= reserve
            {
                choices += 1;
                poorest = poorest.min(rest + stock.lot_price(day));
            }
        }
        plans = plans.saturating_mul(choices);
    }
    plans
}
