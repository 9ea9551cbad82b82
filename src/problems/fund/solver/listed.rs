//! The dynamic programme over a list of just the allowed portfolios, for when those are few.

use super::super::Cents;
use super::{Action, Answer, BUY, HOLD, Instance, MOVE_BITS, SELL, action, most_lots};

/// The cash, with the day's move in its low bits so that one `max` also records the move. It is
/// negative for an unreachable portfolio.
type CashMove = i64;

const MOVE_MASK: CashMove = (1 << MOVE_BITS) - 1;
/// Far enough below zero that no sale lifts it, and no purchase overflows it.
const IMPOSSIBLE: CashMove = CashMove::MIN / 2;

/// Four bits for each stock's lots.
type PackedLots = u32;

/// Two portfolios that differ by one lot of a stock.
struct Trade {
    fewer: u16,
    more: u16,
    stock: u8,
}

fn score(cents: u64) -> CashMove {
    (cents << MOVE_BITS) as CashMove
}

fn cash(score: CashMove) -> Cents {
    Cents((score >> MOVE_BITS) as u64)
}

fn one_lot(stock: usize) -> PackedLots {
    1 << (4 * stock)
}

fn lots_of(portfolio: PackedLots, stock: usize) -> usize {
    (portfolio >> (4 * stock) & 0xF) as usize
}

pub(super) fn solve(instance: &Instance) -> Answer {
    let days = instance.days();
    let (portfolios, trades, trades_within) = list(instance);
    let mut before = vec![IMPOSSIBLE; portfolios];
    before[0] = score(instance.cash.cents().0);
    let mut after = before.clone();
    let mut moves = Vec::with_capacity(days * portfolios);
    let mut prices = [0; 8];

    for day in 0..days {
        for (price, stock) in prices.iter_mut().zip(&instance.stocks) {
            *price = score(stock.lot_price(day));
        }
        for (after, before) in after.iter_mut().zip(&before) {
            *after = before + CashMove::from(HOLD);
        }
        let lots = most_lots(instance, day).max(most_lots(instance, day + 1));
        for &Trade { fewer, more, stock } in &trades[..trades_within[lots]] {
            let (fewer, more, price) =
                (usize::from(fewer), usize::from(more), prices[usize::from(stock)]);
            after[more] = after[more].max(before[fewer] - price + CashMove::from(BUY + stock));
            after[fewer] = after[fewer].max(before[more] + price + CashMove::from(SELL + stock));
        }
        moves.extend(after.iter().map(|best| (best & MOVE_MASK) as u8));
        for (before, &best) in before.iter_mut().zip(&after) {
            *before = if best < 0 { IMPOSSIBLE } else { best & !MOVE_MASK };
        }
    }

    let mut held = 0;
    let mut undo = |moves: &[u8]| {
        let action = action(moves[usize::from(held)]);
        let mut of_stock = trades.iter().filter(|trade| action.stock() == Some(trade.stock.into()));
        held = match action {
            Action::Hold => None,
            Action::Buy(_) => of_stock.find(|trade| trade.more == held).map(|trade| trade.fewer),
            Action::Sell(_) => of_stock.find(|trade| trade.fewer == held).map(|trade| trade.more),
        }
        .unwrap_or(held);
        action
    };
    let mut plan: Vec<_> = moves.rchunks(portfolios).map(&mut undo).collect();
    plan.reverse();
    Answer { cash: cash(before[0]), plan }
}

/// The number of portfolios, the trades between them, and for each number of lots how many of
/// the first trades stay within it. The empty portfolio is number 0.
fn list(instance: &Instance) -> (usize, Vec<Trade>, Vec<usize>) {
    let mut portfolios: Vec<PackedLots> = vec![0];
    let (mut trades, mut trades_within) = (Vec::new(), vec![0]);
    let (mut level, mut purchases) = (0..1, Vec::new());
    for _ in 0..most_lots(instance, instance.days() / 2) {
        for fewer in level.clone() {
            for (index, stock) in instance.stocks.iter().enumerate() {
                if lots_of(portfolios[fewer], index) < stock.max_lots {
                    purchases.push((portfolios[fewer] + one_lot(index), fewer as u16, index as u8));
                }
            }
        }
        purchases.sort_unstable();
        for (portfolio, fewer, stock) in purchases.drain(..) {
            if portfolios.last() != Some(&portfolio) {
                portfolios.push(portfolio);
            }
            trades.push(Trade { fewer, more: (portfolios.len() - 1) as u16, stock });
        }
        trades_within.push(trades.len());
        level = level.end..portfolios.len();
    }
    (portfolios.len(), trades, trades_within)
}
