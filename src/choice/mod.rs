//! What generating and shrinking are made of, whatever the problem.

pub(crate) mod draw;
pub(crate) mod edits;
pub(crate) mod evaluator;
pub(crate) mod inference;
pub(crate) mod reduce;
mod seam;
pub(crate) mod size;
pub(crate) mod stream;
pub(crate) mod structure;
pub(crate) mod weight;
