//! Solutions that never look at portfolios.

use super::{Dataset, Move};

/// One lot, bought on one day and sold on a later one.
#[derive(Clone, Copy)]
struct Trip {
    stock: u8,
    bought: usize,
    sold: usize,
    gain: i64,
}

impl Trip {
    fn record(self, plan: &mut [Move]) {
        plan[self.bought] = Move::Buy(self.stock);
        plan[self.sold] = Move::Sell(self.stock);
    }
}

/// The best trip between two days that `cash` can pay for, if any gains.
fn best_trip(data: &Dataset, cash: i64, bought: usize, sold: usize) -> Option<Trip> {
    let affordable = data.stocks.iter().zip(0..).filter(|(s, _)| s.lot_cost(bought) <= cash);
    affordable
        .map(|(s, stock)| Trip { stock, bought, sold, gain: s.lot_cost(sold) - s.lot_cost(bought) })
        .filter(|trip| trip.gain > 0)
        .max_by_key(|trip| trip.gain)
}

pub fn single_trade(data: &Dataset) -> (i64, Vec<Move>) {
    let spans = (0..data.days).flat_map(|sold| (0..sold).map(move |bought| (bought, sold)));
    let trips = spans.filter_map(|(bought, sold)| best_trip(data, data.cash, bought, sold));
    let (mut cash, mut plan) = (data.cash, vec![Move::Hold; data.days]);
    if let Some(trip) = trips.max_by_key(|trip| trip.gain) {
        cash += trip.gain;
        trip.record(&mut plan);
    }
    (cash, plan)
}

pub fn one_lot_at_once(data: &Dataset) -> (i64, Vec<Move>) {
    // The most cash before each day, with its plan.
    let mut before = vec![(data.cash, vec![Move::Hold; data.days])];
    for sold in 0..data.days {
        let mut best = before[sold].clone();
        for (bought, (cash, plan)) in before[..sold].iter().enumerate() {
            let trip = best_trip(data, *cash, bought, sold);
            if let Some(trip) = trip.filter(|trip| cash + trip.gain > best.0) {
                best = (cash + trip.gain, plan.clone());
                trip.record(&mut best.1);
            }
        }
        before.push(best);
    }
    before.swap_remove(data.days)
}
