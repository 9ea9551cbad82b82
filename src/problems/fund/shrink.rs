//! Shrink candidates for a fund.

use super::instance::{MAX_CASH, MAX_LOTS};
use super::{Action, Amount, Cents, Instance, Stock, names, optimum};
use crate::choice::edits::Edits;

/// With more prices than this, they are simplified only in ranges, and not one by one.
const FEW_PRICES: usize = 40;
const DOLLAR: u64 = 100;

pub(super) fn simplify(fund: &Instance, edits: &mut Edits<'_, Instance>) {
    let plan = optimum(fund).plan;
    let shortfall = shortfall(fund, &plan);
    // If the cash is exactly enough, or a cent short, also try each edit with that preserved.
    for shortfall in [None].into_iter().chain(shortfall.map(Some)) {
        let refit =
            |fund: &mut Instance| shortfall.into_iter().for_each(|cents| refit_cash(fund, cents));
        drop_parts(fund, &plan, edits, refit);
    }
    // A fault that needs many portfolios may survive fewer stocks and days if limits are raised.
    drop_parts(fund, &plan, edits, widen_limits);
    trade_a_stock_for_days(fund, edits);
    lower_limits(fund, edits);
    edits.edit(|fund| {
        fund.stocks.iter_mut().enumerate().for_each(|(index, stock)| stock.name = names::nth(index))
    });
    edits.edit(|fund| {
        let amounts =
            fund.stocks.iter_mut().flat_map(|stock| &mut stock.prices).chain([&mut fund.cash]);
        amounts.for_each(|amount| *amount = Amount::new(amount.cents(), 0));
    });
    for shortfall in shortfall.map(Some).into_iter().chain([None]) {
        let refit =
            |fund: &mut Instance| shortfall.into_iter().for_each(|cents| refit_cash(fund, cents));
        lower_numbers(fund, edits, refit);
    }
    lower_amount(edits, fund.cash, |fund, cash| fund.cash = cash);
    for (index, stock) in fund.stocks.iter().enumerate() {
        for letter in ["A", "B", "C"] {
            edits.edit(|fund| fund.stocks[index].name = letter.to_owned());
        }
        edits.runs(stock.name.len(), |fund, letters| {
            fund.stocks[index].name.replace_range(letters, "")
        });
    }
}

fn widen_limits(fund: &mut Instance) {
    fund.max_lots = MAX_LOTS;
    fund.stocks.iter_mut().for_each(|stock| stock.max_lots = MAX_LOTS);
    fund.cash.set(MAX_CASH.0);
}

/// Drops a stock and repeats a day, which may keep as many portfolios in fewer tokens.
fn trade_a_stock_for_days(fund: &Instance, edits: &mut Edits<'_, Instance>) {
    let (days, count) = (fund.days(), fund.stocks.len());
    if count == 1 || days * count > 2 * FEW_PRICES {
        return;
    }
    // A stock is its prices and three more tokens.
    let most_repeats = ((days + 2) / (count - 1)).min(3);
    for (dropped, day) in (0..count).flat_map(|stock| (0..days).map(move |day| (stock, day))) {
        for repeats in 1..=most_repeats {
            edits.edit(|fund| {
                fund.stocks.remove(dropped);
                for Stock { prices, .. } in &mut fund.stocks {
                    prices.splice(day..day, vec![prices[day]; repeats]);
                }
                widen_limits(fund);
            });
        }
    }
}

/// 0 if the best plan needs all the cash, 1 if one more cent would pay for a better one.
fn shortfall(fund: &Instance, plan: &[Action]) -> Option<u64> {
    let cash = fund.cash.cents().0;
    let mut richer = fund.clone();
    richer.cash.set(cash + 1);
    if fund.cash_needed(plan) == cash {
        return Some(0);
    }
    (fund.cash_needed(&optimum(&richer).plan) > cash).then_some(1)
}

fn refit_cash(fund: &mut Instance, shortfall: u64) {
    fund.cash.set(MAX_CASH.0);
    fund.cash =
        Amount::new(Cents(fund.cash_needed(&optimum(fund).plan).saturating_sub(shortfall)), 0);
}

fn drop_parts(
    fund: &Instance,
    plan: &[Action],
    edits: &mut Edits<'_, Instance>,
    refit: impl Fn(&mut Instance),
) {
    let (days, count) = (fund.days(), fund.stocks.len());
    let mut propose = |edit: &dyn Fn(&mut Instance)| {
        edits.edit(|fund| {
            edit(fund);
            if fund.days() > 0 {
                refit(fund);
            }
        });
    };
    for stock in 0..count {
        propose(&|fund| fund.stocks = vec![fund.stocks.swap_remove(stock)]);
    }
    propose(&|fund| fund.keep_days(|day| day == 0));
    propose(&|fund| fund.keep_days(|day| plan[day] != Action::Hold));
    // A purchase and its sale go together: keep only that pair here, and drop it further down.
    for (bought, sold) in round_trips(plan) {
        propose(&|fund| fund.keep_days(|day| day == bought || day == sold));
    }
    edits.runs(count, |fund, stocks| {
        fund.stocks.drain(stocks);
        refit(fund);
    });
    edits.runs(days, |fund, run| {
        fund.keep_days(|day| !run.contains(&day));
        refit(fund);
    });
    for (bought, sold) in round_trips(plan).filter(|_| days > 2) {
        for fewer_lots in [0, 1] {
            edits.edit(|fund| {
                fund.keep_days(|day| day != bought && day != sold);
                let stock = &mut fund.stocks[plan[bought].stock().unwrap_or(0)];
                stock.max_lots = (stock.max_lots - fewer_lots).max(1);
                fund.limit_lots((fund.max_lots - fewer_lots).max(1));
                refit(fund);
            });
        }
    }
    // Two stocks become one that has the first's prices until some day, then the second's.
    for second in (1..count).filter(|_| days * count <= FEW_PRICES) {
        for day in 1..days {
            edits.edit(|fund| {
                let later = fund.stocks.remove(second);
                fund.stocks[second - 1].prices[day..].copy_from_slice(&later.prices[day..]);
                refit(fund);
            });
        }
    }
}

/// Each purchase's day, with the day of the next sale of that stock.
fn round_trips(plan: &[Action]) -> impl Iterator<Item = (usize, usize)> {
    plan.iter().enumerate().filter_map(|(bought, &action)| {
        let Action::Buy(stock) = action else { return None };
        Some((bought, (bought..plan.len()).find(|&day| plan[day] == Action::Sell(stock))?))
    })
}

fn lower_limits(fund: &Instance, edits: &mut Edits<'_, Instance>) {
    edits.lower(fund.max_lots, 1, Instance::limit_lots);
    edits.edit(|fund| {
        fund.stocks.iter_mut().for_each(|stock| stock.max_lots = (stock.max_lots - 1).max(1));
        fund.limit_lots((fund.max_lots - 1).max(1));
    });
    for (index, stock) in fund.stocks.iter().enumerate() {
        edits.lower(stock.max_lots, 1, |fund, lots| fund.stocks[index].max_lots = lots);
    }
}

fn lower_numbers(fund: &Instance, edits: &mut Edits<'_, Instance>, refit: impl Fn(&mut Instance)) {
    let largest_lot = fund.stocks.iter().map(|stock| stock.lot_size).max().unwrap_or(1);
    edits.lower(largest_lot, 1, |fund, lowered| {
        fund.stocks
            .iter_mut()
            .for_each(|stock| stock.lot_size = (stock.lot_size * lowered).div_ceil(largest_lot));
        fund.cash.set((fund.cash.cents().0 * lowered).div_ceil(largest_lot));
        refit(fund);
    });
    // Replaces the prices by their ranks.
    edits.edit(|fund| {
        for stock in &mut fund.stocks {
            let mut levels: Vec<_> = stock.prices.iter().map(|price| price.cents()).collect();
            levels.sort_unstable();
            levels.dedup();
            for price in &mut stock.prices {
                let rank = levels.partition_point(|&level| level <= price.cents());
                *price = Amount::new(Cents(rank as u64 * DOLLAR), 0);
            }
        }
        refit(fund);
    });
    for (index, stock) in fund.stocks.iter().enumerate() {
        edits.lower(stock.lot_size, 1, |fund, lot_size| {
            fund.stocks[index].lot_size = lot_size;
            refit(fund);
        });
        let mut flatten = |fund: &mut Instance, days: std::ops::Range<usize>| {
            fund.stocks[index].prices[days].fill(Amount::new(Cents(DOLLAR), 0));
            refit(fund);
        };
        edits.edit(|fund| flatten(fund, 0..stock.prices.len()));
        edits.runs(stock.prices.len(), &mut flatten);
        let has_few_prices = fund.days() * fund.stocks.len() <= FEW_PRICES;
        for (day, &price) in stock.prices.iter().enumerate().filter(|_| has_few_prices) {
            lower_amount(edits, price, |fund, price| {
                fund.stocks[index].prices[day] = price;
                refit(fund);
            });
        }
    }
}

/// Tries whole dollars first, then cents with the amount's own number of decimals.
fn lower_amount(
    edits: &mut Edits<'_, Instance>,
    amount: Amount,
    set: impl Fn(&mut Instance, Amount),
) {
    let cents = amount.cents().0;
    edits.lower((cents / DOLLAR + 2).max(4), 1, |fund, dollars| {
        set(fund, Amount::new(Cents(dollars * DOLLAR), 0))
    });
    edits.edit(|fund| set(fund, Amount::new(Cents(cents - cents % 10), 0)));
    edits.lower(cents, 1, |fund, cents| set(fund, Amount::new(Cents(cents), amount.decimals())));
}
