//! The two kinds of trial, `typed` and `text`. Each brings inputs, edits and verdicts to the one
//! campaign.

pub(super) mod subject;
pub(crate) mod text;
pub(crate) mod typed;

use std::sync::{Mutex, MutexGuard, PoisonError};

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
