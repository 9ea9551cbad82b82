//! `gainsay audit`.

pub(super) mod arguments;
#[cfg(windows)]
mod calling_shell;
mod checkpoint;
mod literals;
mod prepare;
mod progress;
mod publish;
mod reproduce;
mod signals;
mod target;

use std::sync::atomic::Ordering;

use self::arguments::AuditArguments;
use self::progress::ProgressMeter;
use super::{TROUBLE, console};
use crate::choice::stream::random_seed;
use crate::harness::report::Verdict;

const FOUND: u8 = 1;
const INTERRUPTED: u8 = 130;

impl AuditArguments {
    pub(super) fn run(mut self) -> u8 {
        self.find_the_program();
        #[cfg(windows)]
        let _ = signals::end_children_with_us();
        let interrupt = signals::interrupt_flag();
        let interrupted = || interrupt.load(Ordering::Relaxed);
        let seed = self.seed.unwrap_or_else(random_seed);

        let mut found = false;
        let outcome = self.targets(&interrupted).and_then(|targets| {
            for target in targets.iter().take_while(|_| !interrupted()) {
                let meter = ProgressMeter::start(&target.name(), seed);
                let audit =
                    self.audit(seed).interrupt_on(interrupt.clone()).on_progress(meter.observer());
                let report = self.audit_and_save(audit, target, meter)?;
                found |= report.verdict != Verdict::Pass;
                self.publish(&report)?;
            }
            Ok(())
        });
        match outcome.map_err(|why| console::complain(&why)) {
            _ if found => FOUND,
            _ if interrupted() => INTERRUPTED,
            Ok(()) => 0,
            Err(()) => TROUBLE,
        }
    }
}
