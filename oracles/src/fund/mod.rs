//! Fund Management: buy a lot, sell a lot or hold each day, and end with the most cash.
//!
//! Money is in cents. The value is the final cash, and a plan has one [`Action`] per day.

mod exhaustive;
mod reference;

pub use exhaustive::exhaustive;
pub use reference::reference;

/// A stock whose prices are known in advance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stock {
    /// Shares in a lot, 1 to 10^6.
    pub lot_size: u64,
    /// The most lots of this stock held at any time, 1 to [`Fund::max_lots`].
    pub max_lots: usize,
    /// The price of a share on each day, 1 to 99,999 cents.
    pub prices: Vec<u64>,
}

/// An instance. The fund starts with no shares and must end with none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fund {
    /// The starting cash, 1 to 10^10 cents.
    pub cash: u64,
    /// The number of days, 1 to 100. Every stock has this many prices.
    pub days: usize,
    /// The most lots held at any time over all stocks, 1 to 8.
    pub max_lots: usize,
    /// The stocks, 1 to 8 of them.
    pub stocks: Vec<Stock>,
}

/// What the fund does on one day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Do nothing.
    Hold,
    /// Buy one lot of the stock with this index, from 0.
    Buy(usize),
    /// Sell one lot of the stock with this index, from 0.
    Sell(usize),
}

impl Stock {
    fn lot_price(&self, day: usize) -> u64 {
        self.lot_size * self.prices[day]
    }
}
