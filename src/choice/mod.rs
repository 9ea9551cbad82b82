//! What generating and shrinking are made of, whatever the problem.

pub(crate) mod draw;
pub(crate) mod edits;
pub(crate) mod size;
pub(crate) mod stream;
pub(crate) mod text_edits;
pub(crate) mod weight;
