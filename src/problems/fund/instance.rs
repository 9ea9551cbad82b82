//! An instance, an answer, and the limits.

use super::{Amount, Cents};

pub(super) const MAX_CASH: Cents = Cents(100_000_000 * 100);
pub(super) const MAX_FINAL_CASH: Cents = Cents(1_000_000_000 * 100);
pub(super) const MAX_PRICE: Cents = Cents(99_999);
pub(super) const MAX_DAYS: usize = 100;
pub(super) const MAX_STOCKS: usize = 8;
pub(super) const MAX_LOTS: usize = 8;
pub(super) const MAX_LOT_SIZE: u64 = 1_000_000;
pub(super) const LONGEST_NAME: usize = 5;
/// For each number of lots, the portfolios of eight stocks with at most that many.
pub(super) const ALL_PORTFOLIOS: [u64; MAX_LOTS + 1] =
    [1, 9, 45, 165, 495, 1287, 3003, 6435, 12_870];

/// One dataset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// The cash at the start, `c`.
    pub cash: Amount,
    /// The most lots held in all, `k`.
    pub max_lots: usize,
    /// The stocks. Each has one price for every day.
    pub stocks: Vec<Stock>,
}

/// One stock.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stock {
    /// One to five capital letters.
    pub name: String,
    /// The shares in a lot, `s_i`.
    pub lot_size: u64,
    /// The most lots held of this stock, `k_i`.
    pub max_lots: usize,
    /// The price of one share, day by day.
    pub prices: Vec<Amount>,
}

/// What the fund does on one day. A stock is named by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// No trade.
    Hold,
    /// Buys one lot.
    Buy(usize),
    /// Sells one lot.
    Sell(usize),
}

/// The final cash, and a plan that reaches it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The cash after the last day.
    pub cash: Cents,
    /// One action for each day.
    pub plan: Vec<Action>,
}

impl Action {
    pub(super) fn stock(self) -> Option<usize> {
        match self {
            Self::Hold => None,
            Self::Buy(stock) | Self::Sell(stock) => Some(stock),
        }
    }
}

impl Stock {
    pub(super) fn lot_price(&self, day: usize) -> u64 {
        self.lot_size * self.prices[day].cents().0
    }
}

impl Instance {
    /// The number of days, `m`.
    pub fn days(&self) -> usize {
        self.stocks.first().map_or(0, |stock| stock.prices.len())
    }

    /// Sets `k`, and lowers each `k_i` that is above it.
    pub(super) fn limit_lots(&mut self, max_lots: usize) {
        self.max_lots = max_lots;
        for stock in &mut self.stocks {
            stock.max_lots = stock.max_lots.min(max_lots);
        }
    }

    pub(super) fn keep_days(&mut self, keep: impl Fn(usize) -> bool) {
        for stock in &mut self.stocks {
            let mut day = 0..;
            stock.prices.retain(|_| day.next().is_some_and(&keep));
        }
    }

    pub(super) fn scale_lots(&mut self, factor: u64) {
        self.stocks.iter_mut().for_each(|stock| stock.lot_size *= factor);
    }

    /// How many portfolios keep every `k_i` and have at most `lots` lots.
    pub(super) fn portfolios(&self, lots: usize) -> u64 {
        let mut with_total = [0; MAX_LOTS + 1];
        with_total[0] = 1;
        for stock in &self.stocks {
            for total in (1..=lots).rev() {
                with_total[total] =
                    with_total[total.saturating_sub(stock.max_lots)..=total].iter().sum();
            }
        }
        with_total.iter().sum()
    }

    /// The steps of the textbook solution: days, times portfolios, times stocks.
    pub(super) fn work(&self) -> u64 {
        self.portfolios(self.max_lots) * (self.days() * self.stocks.len()) as u64
    }

    /// The least starting cash with which a plan can pay for every purchase.
    pub(super) fn cash_needed(&self, plan: &[Action]) -> u64 {
        let (mut spent, mut earned, mut needed) = (0u64, 0, 0);
        for (day, action) in plan.iter().enumerate() {
            match *action {
                Action::Hold => {}
                Action::Buy(stock) => spent += self.stocks[stock].lot_price(day),
                Action::Sell(stock) => earned += self.stocks[stock].lot_price(day),
            }
            needed = spent.saturating_sub(earned).max(needed);
        }
        needed
    }

    pub(super) fn dearest_lot(&self) -> u64 {
        let lots =
            self.stocks.iter().flat_map(|stock| (0..self.days()).map(|day| stock.lot_price(day)));
        lots.max().unwrap_or(0)
    }

    /// True if even the dearest lot, sold every other day, leaves the optimum within its bound.
    pub(super) fn surely_keeps_promise(&self) -> bool {
        self.cash.cents().0 + self.dearest_lot() * (self.days() as u64 / 2) <= MAX_FINAL_CASH.0
    }
}
