//! The dynamic programme with the eight rotations of a portfolio in vector lanes.

use std::array::from_fn;
use std::cell::RefCell;

use super::orbits::{LANES, Orbits, Place, in_lane};
use super::{
    Action, Answer, BUY, HOLD, IMPOSSIBLE, Instance, MOVE_MASK, SELL, Score, action, cash,
    most_lots, score,
};
use crate::problems::vectors::Vectors;

type Lanes = [Score; LANES];

/// The lanes twice over, so that any rotation of them is one contiguous load.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([Score; 2 * LANES]);

impl Row {
    #[inline(always)]
    fn of(lanes: Lanes) -> Self {
        Self(from_fn(|lane| lanes[lane % LANES]))
    }

    #[inline(always)]
    fn turned(&self, turn: u8) -> Lanes {
        from_fn(|lane| self.0[usize::from(turn) % LANES + lane])
    }
}

/// Kept from one dataset to the next, since fresh pages would cost as much as the solving.
#[derive(Default)]
struct Tables {
    before: Vec<Row>,
    after: Vec<Row>,
    /// Negative in each lane whose portfolio is past a stock's limit.
    forbidden: Vec<[i8; LANES]>,
    /// For each day and orbit: each lane's best move, with the stock as the leader sees it.
    moves: Vec<[u8; LANES]>,
}

pub(super) fn solve(instance: &Instance, vectors: Vectors) -> Answer {
    thread_local!(static TABLES: RefCell<Tables> = RefCell::default());
    let orbits = Orbits::get();
    let lots = most_lots(instance, instance.days() / 2);
    let count = orbits
        .groups
        .iter()
        .take_while(|group| group.lots <= lots)
        .map(|group| group.orbits.len())
        .sum();
    TABLES.with_borrow_mut(|tables| {
        tables.reset(instance, orbits, count);
        vectors.run(
            #[inline(always)]
            || {
                for day in 0..instance.days() {
                    tables.trade(instance, orbits, day);
                }
            },
        );
        Answer { cash: cash(tables.before[0].0[0]), plan: tables.plan(instance, orbits) }
    })
}

impl Tables {
    fn reset(&mut self, instance: &Instance, orbits: &Orbits, count: usize) {
        for rows in [&mut self.before, &mut self.after] {
            rows.clear();
            rows.resize(count, Row::of([IMPOSSIBLE; LANES]));
        }
        self.before[0] = Row::of([score(instance.cash.cents().0); LANES]);
        self.moves.resize(self.moves.len().max(count * instance.days()), [0; LANES]);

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

    #[inline(always)]
    fn trade(&mut self, instance: &Instance, orbits: &Orbits, day: usize) {
        let prices = Row::of(from_fn(|stock| {
            instance.stocks.get(stock).map_or(0, |stock| score(stock.lot_price(day)))
        }));
        let gains = |kind: u8, sign: Score| -> [Lanes; LANES] {
            from_fn(|stock| {
                prices
                    .turned(stock as u8)
                    .map(|price| sign * price + Score::from(kind + stock as u8))
            })
        };
        let (purchases, sales) = (gains(BUY, -1), gains(SELL, 1));
        let (before, count) = (&self.before[..], self.before.len());
        let moves = &mut self.moves[day * count..][..count];
        let improve = |best: &mut Lanes, from: Place, gain: &Lanes| {
            let start = before[usize::from(from.orbit)].turned(from.lane);
            *best = from_fn(|lane| best[lane].max(start[lane] + gain[lane]));
        };

        for group in
            orbits.groups.iter().take_while(|group| group.lots <= most_lots(instance, day + 1))
        {
            let can_come_from_a_sale = group.lots < most_lots(instance, day);
            for index in group.orbits.clone() {
                let orbit = &orbits.all[index];
                let mut best = before[index].turned(0).map(|score| score + Score::from(HOLD));
                for &(stock, from) in &orbit.fewer[..group.stocks_held] {
                    improve(&mut best, from, &purchases[usize::from(stock) % LANES]);
                }
                if can_come_from_a_sale {
                    for (&from, sale) in orbit.more.iter().zip(&sales) {
                        improve(&mut best, from, sale);
                    }
                }
                moves[index] = best.map(|score| score as u8);
                let forbidden = self.forbidden[index];
                self.after[index] = Row::of(from_fn(|lane| {
                    if best[lane] | Score::from(forbidden[lane]) < 0 {
                        IMPOSSIBLE
                    } else {
                        best[lane] & !MOVE_MASK
                    }
                }));
            }
        }
        std::mem::swap(&mut self.before, &mut self.after);
    }

    fn plan(&self, instance: &Instance, orbits: &Orbits) -> Vec<Action> {
        let mut plan = vec![Action::Hold; instance.days()];
        let (mut index, mut lane) = (0, 0);
        for (day, planned) in plan.iter_mut().enumerate().rev() {
            let orbit = &orbits.all[index];
            let from;
            (*planned, from) =
                match action(self.moves[day * self.before.len() + index][lane] & MOVE_MASK as u8) {
                    Action::Hold => continue,
                    Action::Sell(stock) => {
                        (Action::Sell((stock + lane) % LANES), orbit.more[stock])
                    }
                    Action::Buy(stock) => {
                        let bought =
                            orbit.fewer.iter().find(|(held, _)| usize::from(*held) == stock);
                        (Action::Buy((stock + lane) % LANES), bought.copied().unwrap_or_default().1)
                    }
                };
            (index, lane) = (from.orbit.into(), (lane + usize::from(from.lane)) % LANES);
        }
        plan
    }
}
