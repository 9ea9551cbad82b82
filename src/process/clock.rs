//! The time that a run is charged: what it would have taken with the machine to itself.
//!
//! That is its processor time and the time that it slept, and never more than the time that
//! passed. So waiting for a busy processor is free, and so is a pause of ours, as after Ctrl-Z.

use std::time::Duration;

/// A longer gap between two looks is a pause of ours, in which the program may have been kept
/// waiting on a full pipe.
const LONGEST_STEP: Duration = Duration::from_millis(50);
/// A program that is ready to run for this long and gains no processor time spends it where we
/// cannot see, as in children that it does not wait for.
const LONGEST_STALL: Duration = Duration::from_secs(5);
/// Where the system does not tell whether a program is ready to run, one that gains no processor
/// time for this long is asleep.
const LONGEST_QUEUE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct Clock {
    elapsed: Duration,
    processor: Duration,
    asleep: Duration,
    stalled: Duration,
    was_runnable: bool,
}

impl Clock {
    /// Notes a look at the program, `elapsed` after its start. Returns the time charged so far.
    pub(super) fn look(
        &mut self,
        elapsed: Duration,
        processor: Duration,
        is_runnable: Option<bool>,
    ) -> Duration {
        let step = elapsed.saturating_sub(self.elapsed).min(LONGEST_STEP);
        self.stalled =
            if processor > self.processor { Duration::ZERO } else { self.stalled + step };
        // Where it gives no processor time either, all the time that passes is charged.
        let is_runnable =
            is_runnable.unwrap_or(!processor.is_zero() && self.stalled <= LONGEST_QUEUE);
        // One look can miss the moment at which a process hands over to another.
        if !(is_runnable || self.was_runnable) || self.stalled > LONGEST_STALL {
            self.asleep += step;
        }
        (self.elapsed, self.was_runnable) = (elapsed, is_runnable);
        self.processor = self.processor.max(processor);
        elapsed.min(self.processor + self.asleep)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The milliseconds charged after looks of (milliseconds since the last, of processor time
    /// in them, whether runnable).
    fn charged<R: Into<Option<bool>>>(looks: impl IntoIterator<Item = (u64, u64, R)>) -> u128 {
        let (mut clock, mut elapsed, mut processor) = (Clock::default(), 0, 0);
        let charges = looks.into_iter().map(|(step, used, is_runnable)| {
            (elapsed, processor) = (elapsed + step, processor + used);
            clock.look(
                Duration::from_millis(elapsed),
                Duration::from_millis(processor),
                is_runnable.into(),
            )
        });
        charges.fold(0, |_, charge| charge.as_millis())
    }

    #[test]
    fn running_and_sleeping_are_charged_once() {
        assert_eq!(charged([(10, 10, true); 100]), 1000);
        assert_eq!(charged([(10, 0, false); 100]), 1000);
        assert_eq!(charged([(10, 40, true); 100]), 1000);
    }

    #[test]
    fn waiting_for_a_processor_is_free_however_long() {
        assert_eq!(charged([(1000, 1, true); 1000]), 1000);
        assert_eq!(charged([(40, 1, true), (40, 1, false)].repeat(100)), 200);
    }

    #[test]
    fn in_a_pause_of_ours_only_work_is_charged() {
        assert_eq!(charged([(10, 0, false), (60_000, 0, false)]), 60);
        assert_eq!(charged([(10, 10, true), (60_000, 60_000, true)]), 60_010);
    }

    #[test]
    fn where_waiting_cannot_be_told_from_sleep_only_a_long_wait_is_charged() {
        assert_eq!(charged([(10, 0, None); 100]), 1000);
        let after_work = |looks| [vec![(10, 10, None)], vec![(10, 0, None); looks]].concat();
        assert_eq!(charged(after_work(50).repeat(20)), 200);
        assert_eq!(charged(after_work(151)), 1010);
    }

    #[test]
    fn work_that_cannot_be_seen_is_charged_in_the_end() {
        assert_eq!(charged([(10, 0, true); 600]), 1000);
    }
}
