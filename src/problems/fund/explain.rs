//! Shows plans as tables for reports: one alone, or a wrong one beside the right one.

use super::replay::Holdings;
use super::{Answer, Instance, format};
use crate::text::table;

/// A long plan is shown only around the day that matters.
const DAYS_SHOWN: usize = 12;

/// One day of a plan: the action, and the cash and lots after it or the rule that it breaks.
struct Day {
    action: String,
    after: Option<(String, Vec<usize>)>,
    broken: Option<String>,
}

fn walk(instance: &Instance, answer: &Answer) -> Vec<Day> {
    let mut holdings = Some(Holdings::start(instance));
    let step = |(day, &action)| {
        let broken =
            holdings.as_mut().and_then(|holdings| holdings.act(instance, day, action).err());
        holdings.take_if(|_| broken.is_some());
        Day {
            action: format::words(instance, action).concat(),
            after: holdings
                .as_ref()
                .map(|holdings| (holdings.cash.to_string(), holdings.lots.clone())),
            broken: broken.map(|rule| format!("<- {rule}")),
        }
    };
    answer.plan.iter().enumerate().map(step).collect()
}

pub(super) fn explain(instance: &Instance, answer: &Answer) -> String {
    let names = instance.stocks.iter().map(|stock| stock.name.as_str());
    let mut rows = vec![
        ["day", "action", "cash"].into_iter().chain(names).map(String::from).collect(),
        vec![String::new(), "start".to_owned(), instance.cash.cents().to_string()],
    ];
    for (number, day) in (1..).zip(walk(instance, answer)) {
        let (cash, lots) = day.after.unwrap_or_default();
        let cells = [format!("{number}"), day.action, cash].into_iter();
        rows.push(cells.chain(lots.iter().map(usize::to_string)).collect());
    }
    table(&rows) + &format!("final cash {}\n", answer.cash)
}

pub(super) fn contrast(instance: &Instance, printed: &Answer, right: &Answer) -> String {
    let days: Vec<_> = walk(instance, printed).into_iter().zip(walk(instance, right)).collect();
    let breaks = days.iter().position(|(printed, _)| printed.broken.is_some());
    let differs = days.iter().position(|(printed, right)| printed.action != right.action);
    let focus = breaks.or(differs).unwrap_or(0);
    let first = focus.saturating_sub(DAYS_SHOWN / 2).min(days.len().saturating_sub(DAYS_SHOWN));
    let shown = first..days.len().min(first + DAYS_SHOWN);

    let gap = |is_needed: bool| is_needed.then(|| vec!["...".to_owned()]);
    let mut rows = vec![["day", "printed", "cash", "right", "cash"].map(String::from).to_vec()];
    rows.extend(gap(shown.start > 0));
    for day in shown.clone() {
        let cells = |day: &Day| [day.action.clone(), day.after.clone().unwrap_or_default().0];
        let (printed, right) = &days[day];
        let row = [(day + 1).to_string()].into_iter().chain(cells(printed)).chain(cells(right));
        rows.push(row.chain(printed.broken.clone()).collect());
    }
    rows.extend(gap(shown.end < days.len()));
    let [printed, right] = [printed, right].map(|answer| answer.cash.to_string());
    rows.push(vec!["final".into(), String::new(), printed, String::new(), right]);
    table(&rows)
}
