//! An instance, an answer, and the limits.

use std::fmt;

/// The statement gives no limit. This one only refuses counts that no file could honour.
pub(super) const MAX_DATASETS: usize = 1_000_000_000;
pub(super) const MAX_COURSES: usize = 10;
pub(super) const MAX_HOURS: u32 = 100;
pub(super) const MAX_THRESHOLD: u32 = 1_000_000_000;
pub(super) const GRADES: usize = 10;

/// The hours needed for each grade from A down to D. They do not increase.
pub type Course = [u32; GRADES];

/// Grade points in tenths: an A is 40.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tenths(pub u32);

impl fmt::Display for Tenths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.0 / 10, self.0 % 10)
    }
}

/// One dataset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// The hours to split, `H`.
    pub hours: u32,
    /// One to ten courses.
    pub courses: Vec<Course>,
}

/// The best sum of grades, and a split of the hours that earns it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The sum over all courses. The judge prints the mean.
    pub total: Tenths,
    /// The hours given to each course.
    pub hours: Vec<u32>,
}

impl Instance {
    pub(super) fn thresholds(&self) -> impl Iterator<Item = u32> {
        self.courses.as_flattened().iter().copied()
    }

    pub(super) fn change_thresholds(&mut self, change: impl Fn(u32) -> u32) {
        for threshold in self.courses.as_flattened_mut() {
            *threshold = change(*threshold);
        }
    }

    /// The mean in hundredths with a half rounded up, and whether there was exactly a half.
    pub(super) fn mean(&self, total: Tenths) -> (u64, bool) {
        let (hundredths, count) = (10 * u64::from(total.0), self.courses.len() as u64);
        ((2 * hundredths + count) / (2 * count), 2 * (hundredths % count) == count)
    }
}
