//! What can be on trial. Each kind brings inputs, edits and judgements to the one campaign.

pub(super) mod program;
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command starts one"))]
pub(crate) mod scripted;
pub(crate) mod spec;
pub(crate) mod typed;

use std::sync::{Mutex, MutexGuard, PoisonError};

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
