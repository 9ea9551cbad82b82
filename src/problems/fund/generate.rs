//! Generates valid fund instances from any bytes.
//!
//! It asks the solver how much cash is needed, and whether the optimum is within the statement's
//! bound. The properties check that bound with the reference, so a wrong solver cannot hide.

use std::collections::HashSet;

use arbitrary::Unstructured;

use super::instance::{
    ALL_PORTFOLIOS, MAX_CASH, MAX_DAYS, MAX_FINAL_CASH, MAX_LOT_SIZE, MAX_LOTS, MAX_STOCKS,
};
use super::{Amount, Cents, Instance, Stock, names, optimum, prices, seams};
use crate::choice::draw::Draw;
use crate::choice::size::Size;

/// For one to eight stocks: the days within which there are at most a few thousand plans.
const TINY_DAYS: [usize; MAX_STOCKS] = [8, 6, 5, 4, 4, 4, 3, 3];
const MEDIUM_WORK: u64 = 60_000;

pub(super) fn generate(choices: &mut Unstructured<'_>, size: Size) -> Instance {
    let fund = match size {
        Size::Tiny => tiny(choices),
        Size::Medium if choices.chance(1, 48) => every_portfolio(choices, false),
        Size::Medium => medium(choices, |fund| fund.work() > MEDIUM_WORK),
        Size::Max => every_portfolio(choices, true),
    };
    fill(choices, fund)
}

/// An instance that costs about `budget` at most, in the microseconds of `Problem::cost`.
pub(super) fn within_budget(choices: &mut Unstructured<'_>, budget: u64) -> Instance {
    let affords =
        |days: usize| budget >= ALL_PORTFOLIOS[MAX_LOTS] * (days * MAX_STOCKS) as u64 / 256;
    let fund = if affords(2 * MAX_LOTS) && choices.chance(2, 3) {
        every_portfolio(choices, affords(MAX_DAYS))
    } else {
        medium(choices, |fund| {
            // A solver may lay its tables out for eight stocks, however few there are.
            let tables = ALL_PORTFOLIOS[fund.max_lots.min(fund.days() / 2)] * fund.days() as u64;
            (fund.work() + 2 * tables) / 256 > budget
        })
    };
    fill(choices, fund)
}

/// Draws the prices, lot sizes, cash and names of an instance whose dimensions are set.
fn fill(choices: &mut Unstructured<'_>, mut fund: Instance) -> Instance {
    // Large instances are rare, so most get a planted best plan that really uses their size.
    let planted = choices.chance(if fund.work() > MEDIUM_WORK { 3 } else { 2 }, 5);
    prices::draw(choices, &mut fund, planted);
    if choices.chance(1, 4) {
        seams::scale_to_seam(choices, &mut fund);
        bound_optimum(&mut fund);
    } else {
        set_cash(choices, &mut fund, planted);
    }

    for (stock, name) in fund.stocks.iter_mut().zip(names::draw(choices, MAX_STOCKS)) {
        stock.name = name;
    }
    names::distinguish(&mut fund.stocks, &mut HashSet::new());
    let spellings: &[u8] = choices.pick(&[&[0][..], &[2], &[0, 1, 2]]);
    for amount in fund.stocks.iter_mut().flat_map(|stock| &mut stock.prices).chain([&mut fund.cash])
    {
        *amount = Amount::new(amount.cents(), choices.pick(spellings));
    }
    fund
}

/// Sets the cash, often to just what the best plan needs, and may scale the whole fund up.
fn set_cash(choices: &mut Unstructured<'_>, fund: &mut Instance, planted: bool) {
    let cash = if planted && choices.chance(2, 3) { MAX_CASH.0 } else { cash(choices, fund) };
    fund.cash.set(cash);
    bound_optimum(fund);

    let tight = choices.chance(1, 2);
    if tight {
        let needed = fund.cash_needed(&optimum(fund).plan);
        fund.cash.set(if needed == 0 { fund.cash.cents().0 } else { needed });
    }
    if choices.chance(1, 4) {
        scale_up(choices, fund);
    }
    if tight && choices.chance(1, 3) {
        fund.cash.set((fund.cash.cents().0 - 1).max(1));
    }
}

fn tiny(choices: &mut Unstructured<'_>) -> Instance {
    let count = choices.pick(&[1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4, 5, 6, 7, 8]);
    let most = TINY_DAYS[count - 1];
    let days = choices.range(1..=most).max(choices.range(1..=most));
    let max_lots = choices.pick(&[1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 7, 8]);
    blank(choices, [count, max_lots, days], 2)
}

/// All stocks and lots, with all days or just enough to buy and sell any portfolio.
fn every_portfolio(choices: &mut Unstructured<'_>, has_every_day: bool) -> Instance {
    let days = if has_every_day { MAX_DAYS } else { 2 * MAX_LOTS + choices.range(0..=1) };
    blank(choices, [MAX_STOCKS, MAX_LOTS, days], 5)
}

/// Draws the dimensions, then lowers them, from a random one on, until the cost is acceptable.
fn medium(choices: &mut Unstructured<'_>, is_costly: impl Fn(&Instance) -> bool) -> Instance {
    let (count, max_lots) = (choices.edgy(1..=MAX_STOCKS), choices.edgy(1..=MAX_LOTS));
    let just_enough = 2 * max_lots + choices.range(0..=3);
    let days = if choices.chance(2, 5) { just_enough } else { choices.edgy(1..=MAX_DAYS) };
    let mut fund = blank(choices, [count, max_lots, days], 2);

    let favourite = choices.edgy(0..=count - 1);
    let first_cut = choices.range(0..=3);
    for cut in first_cut..first_cut + 4 {
        while is_costly(&fund) {
            let loose = (0..fund.stocks.len())
                .find(|&index| index != favourite && fund.stocks[index].max_lots > 1);
            let enough_days = 2 * fund.max_lots;
            match (cut % 4, loose) {
                (0, Some(index)) => fund.stocks[index].max_lots = 1,
                (1, _) if fund.days() > enough_days => fund.keep_days(|day| day < enough_days),
                (2, _) if fund.stocks.len() > 1 => drop(fund.stocks.pop()),
                (3, _) if fund.max_lots > 1 => fund.limit_lots(fund.max_lots - 1),
                _ => break,
            }
        }
    }
    fund
}

/// An instance with placeholder values. With odds `unlimited` in 6, every `k_i` equals `k`.
fn blank(
    choices: &mut Unstructured<'_>,
    [count, max_lots, days]: [usize; 3],
    unlimited: u32,
) -> Instance {
    let unlimited = choices.chance(unlimited, 6);
    let cent = Amount::new(Cents(1), 0);
    let stock = |_| Stock {
        name: String::new(),
        lot_size: 1,
        max_lots: if unlimited { max_lots } else { choices.edgy(1..=max_lots) },
        prices: vec![cent; days],
    };
    Instance { cash: cent, max_lots, stocks: (0..count).map(stock).collect() }
}

fn cash(choices: &mut Unstructured<'_>, fund: &Instance) -> u64 {
    let stock = &fund.stocks[choices.range(0..=fund.stocks.len() - 1)];
    let lot = stock.lot_price(choices.magnitude(0..=fund.days() - 1));
    let cash = match choices.range(0..=9) {
        0 => choices.edgy(1..=MAX_CASH.0),
        1 | 2 => lot,
        3..=5 => choices.range(lot / 2..=lot * (fund.max_lots as u64 + 1)),
        6 => choices.range(1..=MAX_CASH.0),
        7 => lot * 100,
        _ => MAX_CASH.0,
    };
    cash.clamp(1, MAX_CASH.0)
}

/// Lowers lot sizes until the optimum is within the statement's bound, as it is with lots of 1.
fn bound_optimum(fund: &mut Instance) {
    while !fund.surely_keeps_promise() {
        let best = optimum(fund).cash.0;
        if best <= MAX_FINAL_CASH.0 {
            return;
        }
        for stock in &mut fund.stocks {
            stock.lot_size = (stock.lot_size * (MAX_FINAL_CASH.0 - MAX_CASH.0) / best).max(1);
        }
    }
}

/// Multiplies the cash and every lot size. The best plan stays, and tight cash stays tight.
fn scale_up(choices: &mut Unstructured<'_>, fund: &mut Instance) {
    let (cash, best) = (fund.cash.cents().0, optimum(fund).cash.0);
    let room = fund.stocks.iter().map(|stock| MAX_LOT_SIZE / stock.lot_size);
    let most = room.fold((MAX_CASH.0 / cash).min(MAX_FINAL_CASH.0 / best), u64::min);
    let factor = if choices.chance(2, 3) { most } else { choices.range(1..=most) };
    fund.scale_lots(factor);

    // Spare cash then lifts the optimum exactly to its bound, unless it allows a better plan.
    let topped_up = cash * factor + (MAX_FINAL_CASH.0 - best * factor);
    fund.cash.set(topped_up);
    if topped_up > MAX_CASH.0 || choices.chance(1, 3) || optimum(fund).cash > MAX_FINAL_CASH {
        fund.cash.set(cash * factor);
    }
}
