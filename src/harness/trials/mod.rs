//! The two kinds of trial, `typed` and `text`. Each brings inputs, edits and verdicts to the one
//! campaign.

pub(super) mod subject;
pub(crate) mod text;
pub(crate) mod typed;
