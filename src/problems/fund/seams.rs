//! Generates funds in which a sum or a product lies at a seam, such as 2^31.
//!
//! The best plan is found for small lots. Multiplying the cash and every lot size keeps that plan
//! the best, and moves one of its amounts to the seam.

use arbitrary::Unstructured;

use super::instance::{MAX_CASH, MAX_FINAL_CASH, MAX_LOT_SIZE};
use super::{Action, Answer, Instance, optimum};
use crate::choice::draw::Draw;

/// Sets the cash and the lot sizes. The optimum may then exceed the statement's bound.
pub(super) fn scale_to_seam(choices: &mut Unstructured<'_>, fund: &mut Instance) {
    let largest_lot = choices.pick(&[1, 1, 2, 12]);
    for stock in &mut fund.stocks {
        stock.lot_size = 1 + (stock.lot_size - 1) % largest_lot;
    }
    if choices.chance(1, 2) {
        cap_prices(choices, fund);
    }
    let lots = fund.max_lots as u64;
    let ample = lots * fund.dearest_lot();
    fund.cash.set(if choices.chance(1, 4) { choices.range(1..=ample) } else { ample });
    let best = optimum(fund);
    let (profit, needed) = (best.cash.0 - fund.cash.cents().0, fund.cash_needed(&best.plan).max(1));

    let flow = CashFlow::of(fund, &best);
    let dearest = fund.dearest_lot();
    let amount = choices.pick(&[
        dearest,
        dearest,
        lots * dearest,
        lots * dearest,
        fund.days() as u64 / 2 * dearest,
        flow.dearest_purchase,
        flow.dearest_sale,
        flow.deepest_fall,
        flow.steepest_rise,
        flow.sales,
        profit,
        needed,
        needed + profit,
    ]);
    let room = fund.stocks.iter().map(|stock| MAX_LOT_SIZE / stock.lot_size);
    let most = room.fold((MAX_CASH.0 / needed).min(MAX_FINAL_CASH.0 / (needed + profit)), u64::min);
    let factor = choices.seam(1..=most, |factor| u128::from(factor) * u128::from(amount));
    let factor = factor.unwrap_or(1);
    fund.scale_lots(factor);

    // The cash moves cent by cent, so a sum with it can land on the seam exactly.
    let needed = needed * factor;
    let added = factor * choices.pick(&[0, profit, profit, dearest, lots * dearest]);
    let cash = match choices.range(0..=5) {
        0 | 1 => None,
        2 => Some(MAX_CASH.0),
        _ => choices.seam(needed..=MAX_CASH.0, |cash| (cash + added).into()),
    };
    fund.cash.set(cash.unwrap_or(needed));
}

/// Caps prices so that the highest, or its lead over the lowest, is at or next to a power of two.
/// Only then can a price times a lot size hit a seam exactly, or miss it by one.
fn cap_prices(choices: &mut Unstructured<'_>, fund: &mut Instance) {
    let prices = || fund.stocks.iter().flat_map(|stock| &stock.prices).map(|price| price.cents().0);
    let (lowest, highest) = (prices().min().unwrap_or(1), prices().max().unwrap_or(1));
    let base = choices.pick(&[0, 0, lowest]);
    let Some(bits) = (highest - base).checked_ilog2() else { return };
    let cap = base + (1 << bits) + choices.pick(&[1, 1, 0, 2]) - 1;
    if cap > lowest {
        for price in fund.stocks.iter_mut().flat_map(|stock| &mut stock.prices) {
            price.set(price.cents().0.min(cap));
        }
    }
}

/// What a plan does to the cash.
#[derive(Default)]
struct CashFlow {
    dearest_purchase: u64,
    dearest_sale: u64,
    /// From a peak of the cash down to a later low, and from a low up to a later peak.
    deepest_fall: u64,
    steepest_rise: u64,
    sales: u64,
}

impl CashFlow {
    fn of(fund: &Instance, best: &Answer) -> Self {
        let mut flow = Self::default();
        let (mut fall, mut rise) = (0u64, 0u64);
        for (day, action) in best.plan.iter().enumerate() {
            let Some(stock) = action.stock() else { continue };
            let price = fund.stocks[stock].lot_price(day);
            if let Action::Buy(_) = action {
                flow.dearest_purchase = flow.dearest_purchase.max(price);
                (fall, rise) = (fall + price, rise.saturating_sub(price));
            } else {
                flow.dearest_sale = flow.dearest_sale.max(price);
                flow.sales += price;
                (fall, rise) = (fall.saturating_sub(price), rise + price);
            }
            flow.deepest_fall = flow.deepest_fall.max(fall);
            flow.steepest_rise = flow.steepest_rise.max(rise);
        }
        flow
    }
}
