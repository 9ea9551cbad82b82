//! The edge cases that generated funds should reach. "Needed": the optimum falls without it.
//!
//! Each test looks at the plan first, which can rule a situation out without another solve.

use super::instance::{
    ALL_PORTFOLIOS, LONGEST_NAME, MAX_CASH, MAX_DAYS, MAX_FINAL_CASH, MAX_LOT_SIZE, MAX_LOTS,
    MAX_PRICE, MAX_STOCKS,
};
use super::names::KEYWORDS;
use super::{Action, Amount, Answer, Cents, Fund, Instance, Stock, optimum};

type Situation = crate::harness::problem::Situation<Fund>;

pub(super) const ALL: &[Situation] = &[
    Situation::new("no-trade-pays", |fund, best| best.cash == fund.cash.cents()),
    Situation::new("trade-every-day", |_, best| !best.plan.contains(&Action::Hold)),
    Situation::new("plans-tie", plans_tie),
    Situation::new("cash-falls-to-zero", cash_falls_to_zero),
    Situation::new("cash-one-cent-short", |fund, best| {
        after(fund, |fund| fund.cash.set(fund.cash.cents().0 + 1)).0 > best.cash.0 + 1
    }),
    Situation::new("profit-is-reinvested", |fund, best| {
        let is_purchase = |day: usize| matches!(best.plan[day], Action::Buy(_));
        trades(fund, best)
            .any(|(day, stock)| is_purchase(day) && stock.lot_price(day) > fund.cash.cents().0)
    }),
    Situation::new("lot-held-through-64-busy-days", |fund, best| {
        let (start, end) =
            (best.plan.iter().position(|action| *action != Action::Hold), fund.days() - 1);
        start.is_some_and(|start| {
            let busy = &best.plan[start..=end];
            let uses = busy.iter().filter(|action| action.stock() == busy[0].stock()).count();
            busy.len() > 65
                && !busy.contains(&Action::Hold)
                && uses == 2
                && busy[0].stock() == best.plan[end].stock()
        })
    }),
    Situation::new("first-day-needed", |fund, best| day_needed(fund, best, 0)),
    Situation::new("last-day-needed", last_day_needed),
    Situation::new("last-stock-needed", last_stock_needed),
    Situation::new("stock-limit-filled", |fund, best| stock_limit_filled(fund, best, 2)),
    Situation::new("overall-limit-filled", overall_limit_filled),
    Situation::new("stock-limit-binds", |fund, best| {
        let loosen = |fund: &mut Instance| {
            fund.stocks.iter_mut().for_each(|stock| stock.max_lots = fund.max_lots)
        };
        fund.stocks.iter().any(|stock| stock.max_lots < fund.max_lots)
            && after(fund, loosen) > best.cash
    }),
    Situation::new("overall-limit-binds", |fund, best| {
        fund.max_lots < MAX_LOTS && after(fund, |fund| fund.max_lots += 1) > best.cash
    }),
    Situation::new("keyword-name-traded", |fund, best| {
        trades(fund, best).any(|(_, stock)| KEYWORDS.contains(&stock.name.as_str()))
    }),
    Situation::new("longest-name-traded", |fund, best| {
        trades(fund, best).any(|(_, stock)| stock.name.len() == LONGEST_NAME)
    }),
    Situation::new("price-without-decimals", |fund, best| {
        traded_at(fund, best, |price| price.decimals() == 0)
    }),
    Situation::new("price-with-one-decimal", |fund, best| {
        traded_at(fund, best, |price| price.decimals() == 1)
    }),
    Situation::new("lowest-price-traded", |fund, best| {
        traded_at(fund, best, |price| price.cents() == Cents(1))
    }),
    Situation::new("highest-price-traded", |fund, best| {
        traded_at(fund, best, |price| price.cents() == MAX_PRICE)
    }),
    Situation::new("largest-lot-traded", |fund, best| {
        trades(fund, best).any(|(_, stock)| stock.lot_size == MAX_LOT_SIZE)
    }),
    Situation::new("lot-past-32-bits", |fund, best| {
        trades(fund, best).any(|(day, stock)| stock.lot_price(day) > u32::MAX.into())
    }),
    Situation::new("least-cash-grows", |fund, best| {
        fund.cash.cents() == Cents(1) && best.cash > Cents(1)
    }),
    Situation::new("most-cash-grows", |fund, best| {
        fund.cash.cents() == MAX_CASH && best.cash > MAX_CASH
    }),
    Situation::new("large-cash-falls-to-zero", |fund, best| {
        fund.cash.cents().0 > MAX_CASH.0 / 10 && cash_falls_to_zero(fund, best)
    }),
    Situation::new("answer-near-bound", |_, best| best.cash.0 > MAX_FINAL_CASH.0 / 10 * 9),
    Situation::new("answer-at-bound", |_, best| best.cash == MAX_FINAL_CASH),
    Situation::new("stock-8-needed", |fund, best| {
        fund.stocks.len() == MAX_STOCKS && last_stock_needed(fund, best)
    }),
    Situation::new("day-100-needed", |fund, best| {
        fund.days() == MAX_DAYS && last_day_needed(fund, best)
    }),
    Situation::new("8-lots-needed", |fund, best| {
        fund.max_lots == MAX_LOTS && overall_limit_filled(fund, best)
    }),
    Situation::new("8-lots-of-one-stock-needed", |fund, best| {
        stock_limit_filled(fund, best, MAX_LOTS)
    }),
    Situation::new("8-stocks-held-at-once", |fund, best| {
        ever_holds(fund, best, |lots| lots.iter().filter(|&&held| held > 0).count() == MAX_STOCKS)
    }),
    Situation::new("8-lots-of-an-outer-stock-of-8", |fund, best| {
        fund.portfolios(fund.max_lots) == ALL_PORTFOLIOS[MAX_LOTS]
            && ever_holds(fund, best, |lots| {
                lots[0] == MAX_LOTS || lots[MAX_STOCKS - 1] == MAX_LOTS
            })
    }),
    Situation::new("every-limit-needed", |fund, best| {
        (fund.days(), fund.stocks.len(), fund.max_lots) == (MAX_DAYS, MAX_STOCKS, MAX_LOTS)
            && overall_limit_filled(fund, best)
            && last_day_needed(fund, best)
            && last_stock_needed(fund, best)
    }),
];

/// The optimum after a change.
fn after(fund: &Instance, change: impl FnOnce(&mut Instance)) -> Cents {
    let mut changed = fund.clone();
    change(&mut changed);
    optimum(&changed).cash
}

fn trades<'a>(fund: &'a Instance, best: &'a Answer) -> impl Iterator<Item = (usize, &'a Stock)> {
    let days = best.plan.iter().enumerate();
    days.filter_map(|(day, action)| Some((day, &fund.stocks[action.stock()?])))
}

fn traded_at(fund: &Instance, best: &Answer, test: impl Fn(Amount) -> bool) -> bool {
    trades(fund, best).any(|(day, stock)| test(stock.prices[day]))
}

fn ever_holds(fund: &Instance, best: &Answer, test: impl Fn(&[usize]) -> bool) -> bool {
    let mut holdings = super::replay::Holdings::start(fund);
    let mut days = best.plan.iter().enumerate();
    days.any(|(day, &action)| holdings.act(fund, day, action).is_ok() && test(&holdings.lots))
}

/// Detects a tie by reversing the stocks, which may lead the solver to another plan.
fn plans_tie(fund: &Instance, best: &Answer) -> bool {
    if fund.stocks.len() == 1 || best.cash == fund.cash.cents() {
        return false;
    }
    let mut reversed = fund.clone();
    reversed.stocks.reverse();
    let other = optimum(&reversed);
    !trades(fund, best).eq(trades(&reversed, &other))
}

fn cash_falls_to_zero(fund: &Instance, best: &Answer) -> bool {
    let cash = fund.cash.cents().0;
    fund.cash_needed(&best.plan) == cash
        && after(fund, |fund| fund.cash.set(cash - 1)).0 + 1 < best.cash.0
}

fn day_needed(fund: &Instance, best: &Answer, day: usize) -> bool {
    best.plan[day] != Action::Hold
        && after(fund, |fund| fund.keep_days(|other| other != day)) < best.cash
}

fn last_day_needed(fund: &Instance, best: &Answer) -> bool {
    day_needed(fund, best, fund.days() - 1)
}

fn last_stock_needed(fund: &Instance, best: &Answer) -> bool {
    let last = fund.stocks.len() - 1;
    last > 0
        && best.plan.contains(&Action::Buy(last))
        && after(fund, |fund| fund.stocks.truncate(last)) < best.cash
}

fn overall_limit_filled(fund: &Instance, best: &Answer) -> bool {
    fund.max_lots > 1
        && ever_holds(fund, best, |lots| lots.iter().sum::<usize>() == fund.max_lots)
        && after(fund, |fund| fund.limit_lots(fund.max_lots - 1)) < best.cash
}

fn stock_limit_filled(fund: &Instance, best: &Answer, least_limit: usize) -> bool {
    fund.stocks.iter().enumerate().any(|(index, stock)| {
        stock.max_lots >= least_limit
            && ever_holds(fund, best, |lots| lots[index] == stock.max_lots)
            && after(fund, |fund| fund.stocks[index].max_lots -= 1) < best.cash
    })
}
