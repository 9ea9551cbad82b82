//! Fund management as a spec, a plain solver, a replay and a brute force.
//!
//!     cargo test --example fund_management
//!     cargo run --example fund_management    # a finding for each planted mistake
//!
//! A fund knows the prices of `n` stocks for `m` days. On each day it may buy one lot or sell one
//! lot. It holds at most `k_i` lots of a stock and `k` in all, and none in the end. What is the
//! most cash that it can end with?

use std::collections::HashMap;

use gainsay::{Decimal, Test};
use serde::Deserialize;

const SPEC: &str = "
Input
c m n k
repeat n:
    NAME s k_i
    price_1 ... price_m

Constraints
0.01 <= c <= 10^8
1 <= m <= 100
1 <= n, k <= 8
NAME is a string of A-Z
1 <= |NAME| <= 5
NAME is distinct
1 <= s <= 10^6
1 <= k_i <= k
0.01 <= price <= 999.99
c, price have up to 2 decimals
";

type Money = Decimal<2>;

#[derive(Deserialize)]
struct Fund {
    #[serde(rename = "c")]
    cash: Money,
    #[serde(rename = "m")]
    days: usize,
    #[serde(rename = "k")]
    most_lots: i8,
    stocks: Vec<Stock>,
}

#[derive(Deserialize)]
struct Stock {
    name: String,
    #[serde(rename = "s")]
    lot_size: i64,
    #[serde(rename = "k_i")]
    most_lots: i8,
    price: Vec<Money>,
}

#[derive(Clone, Copy, Debug)]
struct Trade {
    day: usize,
    stock: usize,
    /// 1 buys a lot, and -1 sells one.
    lots: i8,
}

#[derive(Debug)]
struct Plan {
    cash: Money,
    trades: Vec<Trade>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mistake {
    LotTooManyOfAStock,
    LotTooManyInAll,
    TwoTradesADay,
    /// It tells its cash in whole dollars.
    RoundedCash,
}

/// Numbers the portfolios that may be held, from 0 for the empty one. Lists each way to add a lot
/// as the portfolio before, the stock, and the portfolio after.
fn purchases(fund: &Fund, mistake: Option<Mistake>) -> (usize, Vec<[usize; 3]>) {
    let excess = |of| i8::from(mistake == Some(of));
    let (mut portfolios, mut numbers) = (vec![[0; 8]], HashMap::new());
    let (mut purchases, mut before) = (Vec::new(), 0);
    while let Some(&held) = portfolios.get(before) {
        for (index, stock) in fund.stocks.iter().enumerate() {
            let mut more = held;
            more[index] += 1;
            if more[index] <= stock.most_lots + excess(Mistake::LotTooManyOfAStock)
                && more.iter().sum::<i8>() <= fund.most_lots + excess(Mistake::LotTooManyInAll)
            {
                let after = *numbers.entry(more).or_insert_with(|| {
                    portfolios.push(more);
                    portfolios.len() - 1
                });
                purchases.push([before, index, after]);
            }
        }
        before += 1;
    }
    (portfolios.len(), purchases)
}

/// The most cash for each portfolio, after each chance to trade.
fn solve(fund: &Fund, mistake: Option<Mistake>) -> Plan {
    let (portfolios, purchases) = purchases(fund, mistake);
    let chances = if mistake == Some(Mistake::TwoTradesADay) { 2 } else { 1 };
    let mut cash = vec![-1; portfolios];
    cash[0] = fund.cash.0;
    // For each chance and portfolio, the best trade that leads to it, and from where.
    let mut history = Vec::new();
    for day in (0..fund.days * chances).map(|chance| chance / chances) {
        let (old, mut best) = (cash.clone(), vec![None; portfolios]);
        for &[fewer, stock, more] in &purchases {
            let cost = fund.stocks[stock].lot_size * fund.stocks[stock].price[day].0;
            for (from, to, lots) in [(fewer, more, 1), (more, fewer, -1)] {
                let left = old[from] - i64::from(lots) * cost;
                if old[from] >= 0 && left > cash[to] {
                    (cash[to], best[to]) = (left, Some((from, Trade { day, stock, lots })));
                }
            }
        }
        history.push(best);
    }
    let (mut held, mut trades) = (0, Vec::new());
    for best in history.iter().rev() {
        if let Some((from, trade)) = best[held] {
            held = from;
            trades.insert(0, trade);
        }
    }
    let lost = if mistake == Some(Mistake::RoundedCash) { cash[0] % 100 } else { 0 };
    Plan { cash: Decimal(cash[0] - lost), trades }
}

/// Makes the trades by the rules, and returns the cash that they really leave.
fn replay(fund: &Fund, plan: &Plan) -> Result<Money, String> {
    let (mut cash, mut held, mut next_day) = (fund.cash.0, vec![0; fund.stocks.len()], 0);
    for &Trade { day, stock: index, lots } in &plan.trades {
        let stock = &fund.stocks[index];
        cash -= stock.price[day].0 * stock.lot_size * i64::from(lots);
        held[index] += lots;
        let rules = [
            (day >= next_day && lots.abs() == 1, "the daily limit of one lot"),
            (held[index] <= stock.most_lots, "the lot limit"),
            (held.iter().sum::<i8>() <= fund.most_lots, "the overall limit"),
            (held[index] >= 0, "the ban on short sales"),
            (cash >= 0, "the ban on debts"),
        ];
        if let Some((_, rule)) = rules.iter().find(|(is_kept, _)| !is_kept) {
            return Err(format!("on day {}, a trade of {} breaks {rule}", day + 1, stock.name));
        }
        next_day = day + 1;
    }
    match Decimal(cash) {
        _ if held.iter().any(|&lots| lots != 0) => Err("it ends with shares".to_owned()),
        cash if cash != plan.cash => Err(format!("the final cash is {cash}, not {}", plan.cash)),
        cash => Ok(cash),
    }
}

/// Tries every trade on every day.
fn brute(fund: &Fund) -> Money {
    fn best(fund: &Fund, day: usize, cash: i64, held: &mut Vec<usize>) -> Option<i64> {
        if held.len() > fund.days - day || cash < 0 {
            return None;
        } else if day == fund.days {
            return Some(cash);
        }
        let mut most = best(fund, day + 1, cash, held);
        for (index, stock) in fund.stocks.iter().enumerate() {
            let (cost, own) = (
                stock.lot_size * stock.price[day].0,
                held.iter().filter(|&&it| it == index).count(),
            );
            if own < stock.most_lots as usize && held.len() < fund.most_lots as usize {
                held.push(index);
                most = most.max(best(fund, day + 1, cash - cost, held));
                held.pop();
            }
            if let Some(place) = held.iter().position(|&it| it == index) {
                held.remove(place);
                most = most.max(best(fund, day + 1, cash + cost, held));
                held.insert(place, index);
            }
        }
        most
    }
    Decimal(best(fund, 0, fund.cash.0, &mut Vec::new()).expect("a fund may do nothing"))
}

fn test(mistake: Option<Mistake>) -> Test<Fund, Money> {
    Test::new(SPEC).solver(move |fund| solve(fund, mistake)).replay(replay).oracle(brute)
}

/// Each with the words of the replay that catch it.
const MISTAKES: [(Mistake, &str); 4] = [
    (Mistake::LotTooManyOfAStock, "breaks the lot limit"),
    (Mistake::LotTooManyInAll, "breaks the overall limit"),
    (Mistake::TwoTradesADay, "breaks the daily limit"),
    (Mistake::RoundedCash, "the final cash is"),
];

#[test]
fn the_solver_ends_with_the_most_cash() {
    test(None).assert();
}

#[test]
fn the_replay_catches_each_mistake_on_a_small_fund() {
    for (mistake, words) in MISTAKES {
        let found = test(Some(mistake)).report().unwrap().counterexample.unwrap();
        assert!(
            found.reason.contains(words) && found.tokens <= 18,
            "{mistake:?}: {}\n{}",
            found.reason,
            found.input
        );
    }
}

fn main() -> Result<(), gainsay::AuditError> {
    for (mistake, _) in MISTAKES {
        println!("{mistake:?}\n{}", test(Some(mistake)).report()?);
    }
    Ok(())
}
