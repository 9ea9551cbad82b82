//! The judge's input and output.

use super::instance::{
    LONGEST_NAME, MAX_CASH, MAX_DAYS, MAX_LOT_SIZE, MAX_LOTS, MAX_PRICE, MAX_STOCKS,
};
use super::{Action, Amount, Answer, Cents, Instance, Rule, Stock, Violation};
use crate::harness::problem::judge::Rejection;
use crate::text::{ReadError, Tokens, push_hundredths, push_line, quoted};

const LONGEST_TOKEN: usize = 64;
const SPELLING: &str = "with a dot and at most two decimals";

pub(super) fn read(tokens: &mut Tokens<'_>) -> Result<Instance, ReadError> {
    let cash = amount(tokens, "the cash c", MAX_CASH)?;
    let days = tokens.integer("the number of days m", 1..=MAX_DAYS)?;
    let count = tokens.integer("the number of stocks n", 1..=MAX_STOCKS)?;
    let max_lots = tokens.integer("the limit on lots k", 1..=MAX_LOTS)?;
    tokens.end_line();
    let mut stocks: Vec<Stock> = Vec::with_capacity(count);
    for _ in 0..count {
        let name =
            tokens.parse("a stock's name (1 to 5 letters A to Z)", LONGEST_NAME, |name| {
                name.bytes().all(|letter| letter.is_ascii_uppercase()).then(|| name.to_owned())
            })?;
        if stocks.iter().any(|stock| stock.name == name) {
            return Err(tokens.error(format_args!(
                "expected a name that is new in this dataset, found `{name}` again"
            )));
        }
        let lot_size = tokens.integer("the lot size s_i", 1..=MAX_LOT_SIZE)?;
        let max_lots = tokens.integer("the stock's limit on lots k_i", 1..=max_lots)?;
        tokens.end_line();
        let mut prices = Vec::with_capacity(days);
        for _ in 0..days {
            prices.push(amount(tokens, "a price", MAX_PRICE)?);
        }
        tokens.end_line();
        stocks.push(Stock { name, lot_size, max_lots, prices });
    }
    Ok(Instance { cash, max_lots, stocks })
}

fn amount(tokens: &mut Tokens<'_>, what: &str, most: Cents) -> Result<Amount, ReadError> {
    tokens.parse(format_args!("{what} (0.01 to {most}, {SPELLING})"), LONGEST_TOKEN, |text| {
        Amount::parse(text).filter(|amount| (Cents(1)..=most).contains(&amount.cents()))
    })
}

pub(super) fn write(instance: &Instance, out: &mut String) {
    instance.cash.write(out);
    out.push(' ');
    push_line(out, [instance.days(), instance.stocks.len(), instance.max_lots]);
    for stock in &instance.stocks {
        out.extend([&stock.name, " "]);
        push_line(out, [stock.lot_size, stock.max_lots as u64]);
        for price in &stock.prices {
            price.write(out);
            out.push(' ');
        }
        out.pop();
        out.push('\n');
    }
}

pub(super) fn write_answer(instance: &Instance, answer: &Answer, number: usize, out: &mut String) {
    if number > 1 {
        out.push('\n');
    }
    push_hundredths(out, answer.cash.0);
    out.push('\n');
    for &action in &answer.plan {
        out.extend(words(instance, action));
        out.push('\n');
    }
}

/// An action as the output has it: the verb, and the stock's name.
pub(super) fn words(instance: &Instance, action: Action) -> [&str; 2] {
    let name = |index: usize| instance.stocks.get(index).map_or("?", |stock| &stock.name);
    match action {
        Action::Hold => ["HOLD", ""],
        Action::Buy(stock) => ["BUY ", name(stock)],
        Action::Sell(stock) => ["SELL ", name(stock)],
    }
}

pub(super) fn read_answer(
    instance: &Instance,
    output: &mut Tokens<'_>,
) -> Result<Answer, Rejection> {
    let cash = output.parse(
        format_args!("the final cash (digits, {SPELLING})"),
        LONGEST_TOKEN,
        Amount::parse,
    )?;
    output.end_line();
    let days = instance.days();
    let mut plan = Vec::with_capacity(days);
    for day in 1..=days {
        let trade =
            output.parse(format_args!("BUY, SELL or HOLD for day {day} of {days}"), 4, |verb| {
                match verb {
                    "HOLD" => Some(None),
                    "BUY" => Some(Some(Action::Buy as fn(usize) -> Action)),
                    "SELL" => Some(Some(Action::Sell as fn(usize) -> Action)),
                    _ => None,
                }
            })?;
        plan.push(match trade {
            None => Action::Hold,
            Some(trade) => trade(output.parse("a stock's name", LONGEST_TOKEN, |name| {
                let known = instance.stocks.iter().position(|stock| stock.name == name);
                Some(known.ok_or_else(|| {
                    let unknown = Violation::Action { day, rule: Rule::UnknownStock };
                    Rejection::Wrong(format!("{unknown}: {}", quoted(name.as_bytes())))
                }))
            })??),
        });
        output.end_line();
    }
    Ok(Answer { cash: cash.cents(), plan })
}
