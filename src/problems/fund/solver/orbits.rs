//! The portfolios of eight stocks, grouped by rotation of the stocks.
//!
//! An orbit is a portfolio and its rotations: lane `j` holds what the leader holds, `j` stocks
//! further on. Trading stock `i` in the leader is trading stock `i + j` in lane `j`, and leads to
//! the lanes of one other orbit, turned by a fixed amount. So a trade is the same few vector
//! instructions for all eight lanes.

use std::sync::OnceLock;

use super::super::instance::{MAX_LOTS, MAX_STOCKS};

pub(super) const LANES: usize = MAX_STOCKS;

/// One byte for each stock's lots.
pub(super) type Portfolio = u64;

/// A lane of an orbit, as an index into a row that stores each orbit's lanes twice in succession.
/// That makes any rotation of the lanes one contiguous load.
#[derive(Clone, Copy, Default)]
pub(super) struct LaneIndex(u16);

impl LaneIndex {
    pub(super) const STRIDE: usize = 2 * LANES;
    /// Every index is under this power of two.
    pub(super) const BOUND: usize = 1 << 15;

    pub(super) fn index(self) -> usize {
        self.0.into()
    }
}

/// The orbits whose portfolios have the same number of lots and of different stocks. Their loops
/// have the same length, which the processor can predict.
pub(super) struct Group {
    pub orbits: std::ops::Range<usize>,
    pub lots: usize,
    pub stocks_held: usize,
}

pub(super) struct Orbit {
    pub leader: Portfolio,
    /// The leader with one more lot of each stock, if it has room.
    pub more: [LaneIndex; LANES],
    /// Each stock that the leader holds, and the leader with one lot less of it.
    pub fewer: [(u8, LaneIndex); LANES],
}

pub(super) struct Orbits {
    pub all: Vec<Orbit>,
    /// In order of lots.
    pub groups: Vec<Group>,
}

pub(super) fn one_lot(stock: usize) -> Portfolio {
    1 << (8 * stock)
}

pub(super) fn in_lane(leader: Portfolio, lane: usize) -> Portfolio {
    leader.rotate_left(8 * lane as u32)
}

/// The leader of a portfolio's orbit, and the portfolio's lane in it.
fn leader_of(portfolio: Portfolio) -> (Portfolio, u8) {
    (0..LANES as u8)
        .map(|lane| (portfolio.rotate_right(8 * u32::from(lane)), lane))
        .min()
        .unwrap_or_default()
}

fn held(portfolio: Portfolio) -> impl Iterator<Item = usize> {
    (0..LANES).filter(move |&stock| portfolio.to_le_bytes()[stock] > 0)
}

impl Orbits {
    pub(super) fn get() -> &'static Self {
        static ORBITS: OnceLock<Orbits> = OnceLock::new();
        ORBITS.get_or_init(Self::build)
    }

    fn build() -> Self {
        let mut orbits = Self { all: Vec::new(), groups: Vec::new() };
        let mut numbers = std::collections::HashMap::new();
        let mut level = vec![0];
        for lots in 0..=MAX_LOTS {
            level.sort_by_cached_key(|&leader| (held(leader).count(), leader));
            level.dedup();
            for leaders in
                level.chunk_by(|first, second| held(*first).count() == held(*second).count())
            {
                let first = orbits.all.len();
                orbits.groups.push(Group {
                    orbits: first..first + leaders.len(),
                    lots,
                    stocks_held: held(leaders[0]).count(),
                });
                for &leader in leaders {
                    numbers.insert(leader, orbits.all.len() as u16);
                    orbits.all.push(Orbit {
                        leader,
                        more: Default::default(),
                        fewer: Default::default(),
                    });
                }
            }
            let purchases = level
                .iter()
                .flat_map(|leader| (0..LANES).map(move |stock| leader + one_lot(stock)));
            level = purchases
                .filter(|_| lots < MAX_LOTS)
                .map(|portfolio| leader_of(portfolio).0)
                .collect();
        }

        let place = |portfolio| {
            let (leader, lane) = leader_of(portfolio);
            LaneIndex(numbers[&leader] * LaneIndex::STRIDE as u16 + u16::from(lane))
        };
        for group in &orbits.groups {
            for Orbit { leader, more, fewer } in &mut orbits.all[group.orbits.clone()] {
                if group.lots < MAX_LOTS {
                    *more = std::array::from_fn(|stock| place(*leader + one_lot(stock)));
                }
                for (slot, stock) in fewer.iter_mut().zip(held(*leader)) {
                    *slot = (stock as u8, place(*leader - one_lot(stock)));
                }
            }
        }
        orbits
    }
}
