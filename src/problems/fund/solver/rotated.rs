//! The dynamic programme with the eight rotations of a portfolio in vector lanes.
//!
//! No portfolio has more cash than the empty one, which is the same plan without some purchases.
//! And a portfolio that trails the empty one by more than `k` of the dearest lots can never catch
//! up. So cash is counted from a floor that follows the empty portfolio, a negative score marks a
//! portfolio that is impossible or useless, and 32 bits are enough unless lots cost millions.

use std::array::from_fn;
use std::cell::RefCell;

use super::super::Cents;
use super::lanes::{Score, Scores};
use super::orbits::{LANES, LaneIndex, Orbits, in_lane};
use super::{Action, Answer, BUY, HOLD, Instance, MOVE_BITS, SELL, action, most_lots};
use crate::problems::vectors::Vectors;

const MOVE_MASK: i8 = (1 << MOVE_BITS) - 1;

/// Reused between datasets, since fresh memory pages would cost as much as the solving.
struct Tables<S> {
    before: Box<Scores<S>>,
    after: Box<Scores<S>>,
    /// For each orbit: negative in each lane whose portfolio is past a stock's limit.
    forbidden: Vec<[i8; LANES]>,
    /// For each run of days and each orbit: the best moves, with stocks as the leader sees them.
    moves: Vec<[S; LANES]>,
}

pub(super) fn solve(instance: &Instance, vectors: Vectors) -> Answer {
    if fits_narrow_lanes(instance) {
        solve_in_narrow_lanes(instance, vectors)
    } else {
        solve_in_wide_lanes(instance, vectors)
    }
}

/// A score is at most `k + 1` lots above the floor, and an impossible one loses at most two lots
/// on top of half the range.
pub(super) fn fits_narrow_lanes(instance: &Instance) -> bool {
    (instance.max_lots as u64 + 3) * instance.dearest_lot() < i32::MAX as u64
}

pub(super) fn solve_in_narrow_lanes(instance: &Instance, vectors: Vectors) -> Answer {
    thread_local!(static NARROW: RefCell<Tables<i32>> = RefCell::new(Tables::new()));
    NARROW.with_borrow_mut(|tables| tables.solve(instance, vectors))
}

pub(super) fn solve_in_wide_lanes(instance: &Instance, vectors: Vectors) -> Answer {
    thread_local!(static WIDE: RefCell<Tables<i64>> = RefCell::new(Tables::new()));
    WIDE.with_borrow_mut(|tables| tables.solve(instance, vectors))
}

impl<S: Score> Tables<S> {
    /// A lane's moves are shifted into one word, since narrowing each to a byte costs more.
    const DAYS_PER_WORD: usize = 8 * size_of::<S>() / MOVE_BITS;

    fn new() -> Self {
        let scores = || Box::new(Scores([S::IMPOSSIBLE; _]));
        Self { before: scores(), after: scores(), forbidden: Vec::new(), moves: Vec::new() }
    }

    fn solve(&mut self, instance: &Instance, vectors: Vectors) -> Answer {
        let orbits = Orbits::get();
        self.reset(instance, orbits);
        let (cash, span) =
            (instance.cash.cents().0, instance.max_lots as u64 * instance.dearest_lot());
        let mut floor = cash.saturating_sub(span) as i64;
        self.before.set(0, [S::of(cash as i64 - floor); LANES]);
        vectors.run(
            #[inline(always)]
            || {
                for day in 0..instance.days() {
                    let rise = (self.before.0[0].into() - span as i64).max(0);
                    self.trade(instance, orbits, day, rise);
                    floor += rise;
                }
            },
        );
        Answer {
            cash: Cents((floor + self.before.0[0].into()) as u64),
            plan: self.plan(instance, orbits),
        }
    }

    fn reset(&mut self, instance: &Instance, orbits: &Orbits) {
        let lots = most_lots(instance, instance.days() / 2);
        let count = orbits
            .groups
            .iter()
            .take_while(|group| group.lots <= lots)
            .map(|group| group.orbits.len())
            .sum();
        for scores in [&mut self.before, &mut self.after] {
            scores.0[..count * LaneIndex::STRIDE].fill(S::IMPOSSIBLE);
        }
        let words = count * instance.days().div_ceil(Self::DAYS_PER_WORD);
        self.moves.resize(self.moves.len().max(words), [S::from(0); LANES]);

        // A byte's top bit survives the subtraction exactly if that stock is within its limit.
        const TOP_BITS: u64 = u64::from_le_bytes([0x80; LANES]);
        let limits =
            from_fn(|stock| instance.stocks.get(stock).map_or(0, |stock| stock.max_lots as u8));
        let limits = u64::from_le_bytes(limits) | TOP_BITS;
        let is_forbidden = |portfolio| (limits - portfolio) & TOP_BITS != TOP_BITS;
        let lanes = |leader| from_fn(|lane| -i8::from(is_forbidden(in_lane(leader, lane))));
        self.forbidden.clear();
        self.forbidden.extend(orbits.all[..count].iter().map(|orbit| lanes(orbit.leader)));
    }

    /// Where a day's moves start, and their place in each word.
    fn moves_of(&self, day: usize) -> (usize, usize) {
        (day / Self::DAYS_PER_WORD * self.forbidden.len(), day % Self::DAYS_PER_WORD * MOVE_BITS)
    }

    /// Computes one day, during which the floor goes up by `rise`.
    #[inline(always)]
    fn trade(&mut self, instance: &Instance, orbits: &Orbits, day: usize, rise: i64) {
        let prices: [_; LANES] = from_fn(|stock| {
            instance.stocks.get(stock).map_or(0, |stock| stock.lot_price(day) as i64)
        });
        let trades = |kind: u8, sign: i64| -> [_; LANES] {
            from_fn(|stock| {
                let gains: [_; LANES] =
                    from_fn(|lane| S::of(sign * prices[(stock + lane) % LANES] - rise));
                (gains, S::from((kind + stock as u8) as i8))
            })
        };
        let (purchases, sales) = (trades(BUY, -1), trades(SELL, 1));
        let (first, shift) = self.moves_of(day);
        let (before, after, moves) = (&*self.before, &mut *self.after, &mut self.moves[first..]);
        let other_days = !(S::from(MOVE_MASK) << shift);

        for group in
            orbits.groups.iter().take_while(|group| group.lots <= most_lots(instance, day + 1))
        {
            let can_come_from_a_sale = group.lots < most_lots(instance, day);
            let span = || group.orbits.clone();
            let rows =
                orbits.all[span()].iter().zip(&self.forbidden[span()]).zip(&mut moves[span()]);
            for (index, ((orbit, forbidden), moves)) in span().zip(rows) {
                let mut best =
                    before.lanes_from(index * LaneIndex::STRIDE).map(|score| score + S::of(-rise));
                let mut chosen = [S::from(HOLD as i8); LANES];
                let mut improve = |from: LaneIndex, &(gains, trade): &([S; LANES], S)| {
                    let start = before.lanes_from(from.index());
                    let offer: [S; LANES] = from_fn(|lane| start[lane] + gains[lane]);
                    let wins: [S; LANES] =
                        from_fn(|lane| S::from(-i8::from(offer[lane] > best[lane])));
                    chosen = from_fn(|lane| wins[lane] & trade | !wins[lane] & chosen[lane]);
                    best = from_fn(|lane| best[lane].max(offer[lane]));
                };
                for &(stock, from) in &orbit.fewer[..group.stocks_held] {
                    improve(from, &purchases[usize::from(stock) % LANES]);
                }
                if can_come_from_a_sale {
                    orbit.more.iter().zip(&sales).for_each(|(&from, sale)| improve(from, sale));
                }
                *moves = from_fn(|lane| moves[lane] & other_days | chosen[lane] << shift);
                let is_out = |lane: usize| best[lane] | S::from(forbidden[lane]) < S::from(0);
                after.set(
                    index,
                    from_fn(|lane| if is_out(lane) { S::IMPOSSIBLE } else { best[lane] }),
                );
            }
        }
        std::mem::swap(&mut self.before, &mut self.after);
    }

    fn plan(&self, instance: &Instance, orbits: &Orbits) -> Vec<Action> {
        let mut plan = vec![Action::Hold; instance.days()];
        let (mut index, mut lane) = (0, 0);
        for (day, planned) in plan.iter_mut().enumerate().rev() {
            let (orbit, (first, shift)) = (&orbits.all[index], self.moves_of(day));
            let word: i64 = self.moves[first + index][lane].into();
            let from;
            (*planned, from) = match action((word >> shift) as u8 & MOVE_MASK as u8) {
                Action::Hold => continue,
                Action::Sell(stock) => (Action::Sell((stock + lane) % LANES), orbit.more[stock]),
                Action::Buy(stock) => {
                    let bought = orbit.fewer.iter().find(|(held, _)| usize::from(*held) == stock);
                    (Action::Buy((stock + lane) % LANES), bought.copied().unwrap_or_default().1)
                }
            };
            (index, lane) = (from.index() / LaneIndex::STRIDE, (lane + from.index()) % LANES);
        }
        plan
    }
}
