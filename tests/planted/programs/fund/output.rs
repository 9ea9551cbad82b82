//! Printing the cash and the plan.

use super::super::text::six_digits;
use super::Mistake::{self, *};
use super::Move;

pub fn answer(cents: i64, mut plan: Vec<Move>, names: &[&str], mistake: Mistake) -> String {
    let mut text = match mistake {
        CentsNotPadded => format!("{}.{}", cents / 100, cents % 100),
        OneDecimalPrinted => format!("{:.1}", cents as f64 / 100.0),
        SixDigitsPrinted => six_digits(cents as f64 / 100.0),
        _ => format!("{}.{:02}", cents / 100, cents % 100),
    };
    if mistake == PlanReversed {
        plan.reverse();
    } else if mistake == TrailingHoldsOmitted {
        plan.truncate(
            plan.iter().rposition(|&action| action != Move::Hold).map_or(0, |day| day + 1),
        );
    }
    for action in plan {
        text.push('\n');
        text += &line(action, names, mistake);
    }
    text + "\n"
}

fn line(action: Move, names: &[&str], mistake: Mistake) -> String {
    let (verb, stock) = match action {
        Move::Hold => return "HOLD".into(),
        Move::Buy(stock) => ("BUY", usize::from(stock)),
        Move::Sell(stock) => ("SELL", usize::from(stock)),
    };
    let name = spell(names, stock, mistake);
    match mistake {
        FirstStockLooksLikeHold if stock == 0 => "HOLD".into(),
        StockNamedHold if name == "HOLD" => "HOLD".into(),
        StockNamedBuy if name.contains("BUY") => format!("BUY {name}"),
        StockNamedSell if name.contains("SELL") => format!("SELL {name}"),
        _ => format!("{verb} {name}"),
    }
}

fn spell<'a>(names: &[&'a str], stock: usize, mistake: Mistake) -> &'a str {
    let name = names[stock];
    match mistake {
        NameCutToFourLetters => &name[..name.len().min(4)],
        NameMatchedByPrefix => names.iter().find(|other| other.starts_with(name)).unwrap_or(&name),
        NameLosesLeadingA => &name[name.find(|letter| letter != 'A').unwrap_or(name.len() - 1)..],
        NamesSorted => {
            let mut sorted = names.to_vec();
            sorted.sort_unstable();
            sorted[stock]
        }
        _ => name,
    }
}
