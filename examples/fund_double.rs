//! A fund solution with the usual mistake: it keeps money in `f64`. It passes the sample.
//!
//!     gainsay audit fund examples/fund_double.rs

use std::collections::BTreeMap;
use std::io;

struct Stock<'a> {
    name: &'a str,
    max_lots: u8,
    lot_prices: Vec<f64>,
}

/// For each portfolio: the most cash, and the portfolio of the day before.
type Day = BTreeMap<[u8; 8], (f64, [u8; 8])>;

fn main() -> io::Result<()> {
    let input = io::read_to_string(io::stdin())?;
    let mut tokens = input.split_ascii_whitespace();
    let number = |token: Option<&str>| token.unwrap().parse::<f64>().unwrap();
    while let Some(cash) = tokens.next() {
        let [days, count, max_lots] = [(); 3].map(|()| number(tokens.next()) as u8);
        let stock = |_| {
            let (name, size, max_lots) =
                (tokens.next().unwrap(), number(tokens.next()), number(tokens.next()) as u8);
            Stock {
                name,
                max_lots,
                lot_prices: (0..days).map(|_| size * number(tokens.next())).collect(),
            }
        };
        let stocks: Vec<_> = (0..count).map(stock).collect();

        let mut history = vec![Day::from([([0; 8], (number(Some(cash)), [0; 8]))])];
        for day in 0..usize::from(days) {
            history.push(trade(&history[day], &stocks, max_lots, day));
        }
        print_plan(&history, &stocks);
    }
    Ok(())
}

fn trade(before: &Day, stocks: &[Stock<'_>], max_lots: u8, day: usize) -> Day {
    let mut after = Day::new();
    for (&held, &(cash, _)) in before {
        let mut offer = |stock: usize, lots: u8, cash: f64| {
            let mut portfolio = held;
            portfolio[stock] = lots;
            let best = after.entry(portfolio).or_insert((cash, held));
            if cash > best.0 {
                *best = (cash, held);
            }
        };
        offer(0, held[0], cash);
        for (index, stock) in stocks.iter().enumerate() {
            let price = stock.lot_prices[day];
            // The mistake: 3 * 0.28 is a little more than 0.84 here.
            if cash >= price && held[index] < stock.max_lots && held.iter().sum::<u8>() < max_lots {
                offer(index, held[index] + 1, cash - price);
            }
            if held[index] > 0 {
                offer(index, held[index] - 1, cash + price);
            }
        }
    }
    after
}

fn print_plan(history: &[Day], stocks: &[Stock<'_>]) {
    let (mut held, mut plan) = ([0; 8], Vec::new());
    for day in history[1..].iter().rev() {
        let earlier = day[&held].1;
        plan.push(match (0..stocks.len()).find(|&stock| held[stock] != earlier[stock]) {
            Some(stock) if held[stock] > earlier[stock] => format!("BUY {}", stocks[stock].name),
            Some(stock) => format!("SELL {}", stocks[stock].name),
            None => "HOLD".to_owned(),
        });
        held = earlier;
    }
    plan.reverse();
    println!("{:.2}\n{}\n", history[history.len() - 1][&held].0, plan.join("\n"));
}
