//! Generates prices and lot sizes. Each instance uses one style of each (swarm testing).

use arbitrary::Unstructured;

use super::Instance;
use super::instance::{MAX_LOT_SIZE, MAX_PRICE};
use crate::choice::draw::Draw;

const TOP: u64 = MAX_PRICE.0;

/// Fills in the prices and lot sizes of an instance whose dimensions are set.
pub(super) fn draw(choices: &mut Unstructured<'_>, fund: &mut Instance, is_planted: bool) {
    let high = match choices.range(0..=3) {
        0 => choices.range(2..=30),
        1 => choices.magnitude(2..=TOP),
        _ => choices.range(TOP / 2..=2 * TOP).min(TOP),
    };
    let low = match choices.range(0..=2) {
        0 => 1,
        1 => choices.range(1..=high - 1),
        _ => high - choices.magnitude(1..=high - 1),
    };
    let is_busy = is_planted && fund.stocks.len() > 1 && fund.max_lots > 1 && choices.chance(1, 4);
    let style = match (is_busy, is_planted) {
        (true, _) => busy,
        (false, true) => planted,
        (false, false) => independent,
    };
    let mut prices = style(choices, fund, low, high);
    if !is_busy && choices.chance(1, 5) {
        leave_one_profitable(choices, &mut prices);
    }

    let grains: &[u64] = choices.pick(&[&[1][..], &[1], &[1], &[1, 10, 100], &[10], &[100]]);
    let lot_style = choices.range(0..=6);
    let shared_lot = choices.edgy(1..=MAX_LOT_SIZE);
    for (stock, row) in fund.stocks.iter_mut().zip(prices) {
        for (price, cents) in stock.prices.iter_mut().zip(row) {
            let rounded = cents - cents % choices.pick(grains);
            price.set(if rounded == 0 { cents } else { rounded });
        }
        stock.lot_size = match lot_style {
            0 => 1,
            1 | 2 => choices.range(1..=12),
            3 => shared_lot,
            4 => choices.range(1..=shared_lot),
            5 => choices.magnitude(1..=MAX_LOT_SIZE),
            _ => choices.edgy(1..=MAX_LOT_SIZE),
        };
    }
}

/// Each stock moves on its own.
fn independent(
    choices: &mut Unstructured<'_>,
    fund: &Instance,
    low: u64,
    high: u64,
) -> Vec<Vec<u64>> {
    let shared_style = choices.chance(2, 3).then(|| choices.range(0..=7));
    let row = |_| {
        let style = shared_style.unwrap_or_else(|| choices.range(0..=8));
        let step = choices.magnitude(1..=high - low);
        let mut last = choices.range(low..=high);
        let price = |day: usize| {
            last = match style {
                0 => choices.pick(&[low, high]),
                1 => choices.pick(&[low, (low + high) / 2, high]),
                2 => choices.range(last.saturating_sub(step).max(low)..=high.min(last + step)),
                3 if day.is_multiple_of(2) => low + choices.range(0..=step / 4),
                3 => high - choices.range(0..=step / 4),
                4 => choices.magnitude(low..=high),
                _ => choices.range(low..=high),
            };
            last
        };
        let mut row: Vec<_> = (0..fund.days()).map(price).collect();
        match style {
            7 => row.sort_unstable(),
            8 => row.sort_unstable_by(|first, second| second.cmp(first)),
            _ => {}
        }
        row
    };
    fund.stocks.iter().map(row).collect()
}

/// Plants a best plan that builds a chosen portfolio and sells it off, perhaps many times. Random
/// prices almost never make a full portfolio, or one particular day, necessary.
fn planted(choices: &mut Unstructured<'_>, fund: &Instance, low: u64, high: u64) -> Vec<Vec<u64>> {
    let days = fund.days();
    let middle = choices.range(low..=high);
    let mut prices = vec![vec![middle; days]; fund.stocks.len()];
    let (plateaus, jitter) = (choices.chance(1, 2), choices.magnitude(0..=(high - low) / 3));
    let mut end = days;
    while end >= 2 {
        let mut lots = portfolio(choices, fund);
        lots.truncate(end / 2);
        let spare = end - 2 * lots.len();
        let start = choices.pick(&[0, spare, spare, spare.saturating_sub(1), spare / 2]);
        for (place, &stock) in lots.iter().enumerate() {
            let (bought, sold) = (start + place, end - 1 - place);
            // With flat prices any day would do, so only a limit stops the buying.
            let turn = (start + end) / 2;
            let (cheap, dear) = if plateaus {
                (start..turn, turn..end)
            } else {
                (bought..bought + 1, sold..sold + 1)
            };
            cheap.for_each(|day| prices[stock][day] = low + choices.range(0..=jitter));
            dear.for_each(|day| prices[stock][day] = high - choices.range(0..=jitter));
        }
        end = if choices.chance(1, 2) { start } else { 0 };
    }
    prices
}

/// One stock pays for a round trip every two days, which leaves no day free. Another pays more, but
/// only on the last day, so it must be bought long before and perhaps not at its lowest.
fn busy(choices: &mut Unstructured<'_>, fund: &Instance, low: u64, high: u64) -> Vec<Vec<u64>> {
    let (days, count) = (fund.days(), fund.stocks.len());
    let held = choices.range(0..=count - 1);
    let traded = (held + choices.range(1..=count - 1)) % count;
    let dip = choices.pick(&[0, 1]);
    let swing = choices.range(1..=(high - low).div_ceil(2)) + dip;
    let bought = days % 2 + 2 * choices.pick(&[0, 0, 0, 1, days / 4]);
    let mut prices = vec![vec![low + 1; days]; count];
    for (day, price) in prices[traded].iter_mut().enumerate() {
        let is_dear = (day + bought).is_multiple_of(2) == (day >= bought);
        *price = TOP.min(low + if is_dear { swing } else { 0 });
    }
    for (day, price) in prices[held].iter_mut().enumerate() {
        *price = match day.cmp(&bought) {
            std::cmp::Ordering::Less => high,
            std::cmp::Ordering::Equal => low + dip,
            std::cmp::Ordering::Greater => low,
        };
    }
    prices[held][days - 1] = TOP.min(high + swing);
    prices
}

/// The stock of each lot in a portfolio that is as full as the limits allow.
fn portfolio(choices: &mut Unstructured<'_>, fund: &Instance) -> Vec<usize> {
    let count = fund.stocks.len();
    let style = choices.range(0..=4);
    let mut lots = Vec::new();
    for place in 0..fund.max_lots {
        let wanted = match style {
            0 => count - 1,
            1 => 0,
            2 => place % count,
            3 if place > 0 => lots[0],
            _ => choices.range(0..=count - 1),
        };
        let has_room = |stock: &usize| {
            lots.iter().filter(|held| *held == stock).count() < fund.stocks[*stock].max_lots
        };
        let stock = (wanted..count).chain((0..wanted).rev()).find(has_room);
        lots.extend(stock);
    }
    lots
}

/// Makes the prices of all stocks but one fall, so that the answer depends on that one.
fn leave_one_profitable(choices: &mut Unstructured<'_>, prices: &mut [Vec<u64>]) {
    let profitable = choices.edgy(0..=prices.len() - 1);
    for (_, row) in prices.iter_mut().enumerate().filter(|(stock, _)| *stock != profitable) {
        row.sort_unstable_by(|first, second| second.cmp(first));
    }
}
