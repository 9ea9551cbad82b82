//! Plausible ways to make the search smaller, all of them unsound.

use std::cmp::{Ordering, Reverse};

use super::Mistake::{self, *};
use super::portfolios::Portfolio;
use super::solver::Money;
use super::{Dataset, Move};

/// Whether a stock is left out before the search starts.
pub fn drops_stock(data: &Dataset, index: usize, mistake: Mistake) -> bool {
    let stock = &data.stocks[index];
    match mistake {
        DearStocksDropped => (0..data.days).all(|day| stock.lot_cost(day) > data.cash),
        FallingStocksDropped => stock.prices.last() <= stock.prices.first(),
        OnlyBestStocksKept => {
            let mut ranking: Vec<usize> = (0..data.stocks.len()).collect();
            ranking.sort_by_cached_key(|&other| Reverse(best_round_trip(data, other)));
            !ranking.iter().take(data.cap.into()).any(|&kept| kept == index)
        }
        _ => false,
    }
}

fn best_round_trip(data: &Dataset, stock: usize) -> i64 {
    let (mut cheapest, mut best) = (i64::MAX, 0);
    for cost in (0..data.days).map(|day| data.stocks[stock].lot_cost(day)) {
        cheapest = cheapest.min(cost);
        best = best.max(cost - cheapest);
    }
    best
}

/// Whether a trade is not even tried on this day.
pub fn skips_trade(data: &Dataset, day: usize, trade: Move, mistake: Mistake) -> bool {
    let rises = |stock: u8| {
        let prices = &data.stocks[usize::from(stock)].prices;
        prices.get(day + 1).is_some_and(|&tomorrow| tomorrow > prices[day])
    };
    match (mistake, trade) {
        (BuysOnlyBeforeRise, Move::Buy(stock)) => !rises(stock),
        (SellsOnlyAtPeak, Move::Sell(stock)) => rises(stock),
        _ => false,
    }
}

/// Forgets the portfolios that look unpromising at the end of a day.
pub fn thin<T: Money>(row: &mut [Option<T>], graph: &[Portfolio], costs: &[T], mistake: Mistake) {
    if mistake == BeamOf100 {
        for (number, _) in by_worth(row, graph, costs).into_iter().skip(100) {
            if number != 0 {
                row[number] = None;
            }
        }
    } else if mistake == RichestPerLotCount {
        let mut richest = [(0, None); 9];
        for (number, portfolio) in graph.iter().enumerate() {
            let rival = &mut richest[usize::from(portfolio.lots.iter().sum::<u8>())];
            let cash = row[number].take();
            if cash > rival.1 {
                *rival = (number, cash);
            }
        }
        for (number, cash) in richest.into_iter().filter(|(_, cash)| cash.is_some()) {
            row[number] = cash;
        }
    }
}

/// The reached portfolios with their cash plus market value, the greatest first.
pub fn by_worth<T: Money>(row: &[Option<T>], graph: &[Portfolio], costs: &[T]) -> Vec<(usize, T)> {
    let worth = |(number, portfolio): (usize, &Portfolio)| {
        let holdings = costs.iter().zip(portfolio.lots);
        let lots = holdings.flat_map(|(&cost, held)| std::iter::repeat_n(cost, held.into()));
        Some((number, lots.fold(row[number]?, |sum, cost| sum + cost)))
    };
    let mut ranking: Vec<_> = graph.iter().enumerate().filter_map(worth).collect();
    ranking.sort_by(|a, b| b.1.partial_cmp(&a.1).unwrap_or(Ordering::Equal));
    ranking
}
