//! The textbook solution: the most cash for each day and portfolio.

use std::num::Wrapping;
use std::ops::{Add, Sub};

use super::Mistake::{self, *};
use super::portfolios::Portfolio;
use super::{Dataset, Move, pruning};

/// A type in which a contestant might keep money.
pub trait Money: Copy + PartialOrd + Add<Output = Self> + Sub<Output = Self> {}

impl<T: Copy + PartialOrd + Add<Output = T> + Sub<Output = T>> Money for T {}

/// The final cash in cents and the plan, for the file's `number`th dataset.
pub fn solve(
    data: &Dataset,
    graph: &[Portfolio],
    number: usize,
    mistake: Mistake,
) -> (i64, Vec<Move>) {
    let search = Search { data, graph, mistake };
    let in_double = |slack: f64| {
        let cost = |price, size| price as f64 / 100.0 * size as f64;
        let (cash, plan) = search.run(data.cash as f64 / 100.0, None, slack, cost);
        ((cash * 100.0).round() as i64, plan)
    };
    match mistake {
        MoneyInDouble => in_double(0.0),
        EpsilonTooFine => in_double(1e-9),
        EpsilonOfOneCent => in_double(0.01),
        MoneyInFloat => {
            let dollars = |cents: i64| (cents as f64 / 100.0) as f32;
            let cost = |price, size| dollars(price) * size as f32;
            let (cash, plan) = search.run(dollars(data.cash), None, 0.0, cost);
            ((f64::from(cash) * 100.0).round() as i64, plan)
        }
        CentsIn32Bits => {
            let int = |cents: i64| Wrapping(cents as i32);
            let (cash, plan) = search.run(int(data.cash), None, int(0), |p, size| int(p * size));
            (cash.0.into(), plan)
        }
        _ => in_cents(&search, number),
    }
}

fn in_cents(search: &Search, number: usize) -> (i64, Vec<Move>) {
    let blank = match search.mistake {
        MinusInfinityTooSmall => Some(-0x3f3f_3f3f),
        MinusInfinityIsOneBillion => Some(-100_000_000_000),
        StampWrapsAt256 if number.is_multiple_of(256) => Some(0),
        _ => None,
    };
    let slack = match search.mistake {
        ExactCashRefused => -1,
        CashNotChecked => i64::MAX / 2,
        _ => 0,
    };
    let cost = |price: i64, size: i64| match search.mistake {
        LotCostIn32Bits => i64::from((price * size) as i32),
        LotCostUnsigned => i64::from((price * size) as u32),
        _ => price * size,
    };
    let (cash, plan) = search.run(search.data.cash, blank, slack, cost);
    (if search.mistake == CashPackedIn36Bits { cash % (1 << 36) } else { cash }, plan)
}

/// How a cell was reached: the previous day's portfolio, and the move made from it.
type Step = (u16, Move);

struct Search<'a> {
    data: &'a Dataset<'a>,
    graph: &'a [Portfolio],
    mistake: Mistake,
}

impl Search<'_> {
    /// Cells start as `blank`, a purchase may be short by `slack`, and `cost` prices a lot from
    /// the price of a share in cents and the lot size.
    fn run<T: Money>(
        &self,
        start: T,
        blank: Option<T>,
        slack: T,
        cost: impl Fn(i64, i64) -> T,
    ) -> (T, Vec<Move>) {
        let Self { data, graph, mistake } = *self;
        let days = if mistake == HundredthDayLost { data.days.min(99) } else { data.days };
        let mut row = vec![blank; graph.len()];
        row[0] = Some(start);
        let (mut steps, mut costs) = (Vec::with_capacity(days), Vec::new());
        for day in 0..days {
            costs.clear();
            costs.extend(data.stocks.iter().map(|stock| cost(stock.prices[day], stock.lot_size)));
            let mut next = vec![blank; graph.len()];
            steps.push(self.advance(day, &row, &mut next, &costs, slack));
            pruning::thin(&mut next, graph, &costs, mistake);
            row = next;
        }
        let (end, cash) = match mistake {
            SharesKeptAtEnd => pruning::by_worth(&row, graph, &costs)[0],
            _ => (0, row[0].expect("holding throughout is always possible")),
        };
        (cash, self.trace(&steps, end))
    }

    /// Fills `next` from `row` with one day's moves.
    fn advance<T: Money>(
        &self,
        day: usize,
        row: &[Option<T>],
        next: &mut [Option<T>],
        costs: &[T],
        slack: T,
    ) -> Vec<Step> {
        let mistake = self.mistake;
        let mut steps = vec![(0, Move::Hold); row.len()];
        for (from, portfolio) in self.graph.iter().enumerate() {
            let in_place = mistake == SeveralTradesPerDay && next[from] > row[from];
            let Some(cash) = (if in_place { next[from] } else { row[from] }) else { continue };
            let mut offer = |to: usize, cash: T, action: Move| {
                if next[to].is_none_or(|old| cash > old) {
                    let forgets = mistake == MoveNotUpdated
                        || mistake == HoldNotRecorded && action == Move::Hold;
                    if !forgets || next[to].is_none() {
                        steps[to] = (from as u16, action);
                    }
                    next[to] = Some(cash);
                }
            };
            if mistake != NoHoldWithShares || from == 0 {
                offer(from, cash, Move::Hold);
            }
            for &(trade, to) in &portfolio.trades {
                match trade {
                    _ if pruning::skips_trade(self.data, day, trade, mistake) => {}
                    Move::Buy(stock) if cash + slack >= costs[usize::from(stock)] => {
                        offer(to.into(), cash - costs[usize::from(stock)], trade);
                    }
                    Move::Sell(stock) => offer(to.into(), cash + costs[usize::from(stock)], trade),
                    _ => {}
                }
            }
        }
        steps
    }

    fn trace(&self, steps: &[Vec<Step>], mut at: usize) -> Vec<Move> {
        let mut plan = vec![Move::Hold; self.data.days];
        for (day, row) in steps.iter().enumerate().rev() {
            let (from, action) = row[at];
            plan[day] = action;
            at = usize::from(if self.mistake == BackPointerIn8Bits { from & 0xff } else { from });
        }
        plan
    }
}
