//! The portfolios that the limits allow, and the trades that lead from one to another.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Mistake::{self, *};
use super::{Dataset, Move, pruning};

/// The number of lots held of each stock.
type Lots = [u8; 8];

pub struct Portfolio {
    pub lots: Lots,
    /// Each possible trade, with the number of the portfolio that it leads to.
    pub trades: Vec<(Move, u16)>,
}

/// All portfolios in lexicographic order, so the empty one is number 0.
pub fn build(data: &Dataset, mistake: Mistake) -> Vec<Portfolio> {
    let total_cap = match mistake {
        TotalCapAlwaysEight => 8,
        TotalCapOneMore => data.cap + 1,
        TotalCapOneLess => data.cap - 1,
        EighthLotLost => data.cap.min(7),
        _ => data.cap,
    };
    let cap_of = |stock: usize| match mistake {
        StockCapIgnored => data.cap,
        StockCapOneMore => data.stocks[stock].cap + 1,
        EighthStockLost if stock == 7 => 0,
        _ if pruning::drops_stock(data, stock, mistake) => 0,
        _ => data.stocks[stock].cap,
    };
    let caps: Vec<u8> = (0..data.stocks.len()).map(cap_of).collect();
    let mut all = enumerate(&caps, total_cap);
    match mistake {
        RoomFor10000Portfolios => all.truncate(10_000),
        LastPortfolioLost => all.truncate(12_869),
        OneStockAtOnce => all.retain(|lots| lots.iter().filter(|&&held| held > 0).count() < 2),
        _ => {}
    }

    let radix = match mistake {
        ThreeBitsPerStock => 8,
        RadixOneShort => u64::from(data.cap),
        _ => 16,
    };
    let pack =
        |lots: &Lots| lots.iter().rev().fold(0, |code, &held| code * radix + u64::from(held));
    let mut numbers = FxHashMap::with_capacity_and_hasher(all.len(), FxBuildHasher);
    for (lots, number) in all.iter().zip(0_u16..) {
        numbers.entry(pack(lots)).or_insert(number);
    }

    let link = |lots: Lots| {
        let mut trades = Vec::with_capacity(2 * caps.len());
        let has_room = lots.iter().sum::<u8>() < total_cap;
        for (stock, &cap) in caps.iter().enumerate() {
            let mut add = |trade, held| {
                let mut after = lots;
                after[stock] = held;
                trades.extend(numbers.get(&pack(&after)).map(|&number| (trade, number)));
            };
            if has_room && lots[stock] < cap {
                add(Move::Buy(stock as u8), lots[stock] + 1);
            }
            if lots[stock] > 0 {
                add(Move::Sell(stock as u8), lots[stock] - 1);
            }
        }
        Portfolio { lots, trades }
    };
    all.into_iter().map(link).collect()
}

fn enumerate(caps: &[u8], total_cap: u8) -> Vec<Lots> {
    let mut all = vec![Lots::default()];
    for (stock, &cap) in caps.iter().enumerate() {
        for mut lots in std::mem::take(&mut all) {
            for held in 0..=cap.min(total_cap - lots.iter().sum::<u8>()) {
                lots[stock] = held;
                all.push(lots);
            }
        }
    }
    all
}
