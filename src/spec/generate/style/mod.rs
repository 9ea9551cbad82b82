//! A style is a distribution for one name's values: uniform, sorted, all equal, near a bound.
//! Each input has its own style for each name (swarm testing).
//!
//! [`assign`] picks the styles, at random or from a [`shape`], and a [`sampler`] draws in them.
//! The edges of a [`graph`] are drawn all at once.

mod assign;
mod graph;
mod pattern;
mod sampler;
mod shape;
mod special;

pub(super) use self::graph::{EdgeRequest, edges};
pub(super) use self::pattern::{Context, Style};
pub(super) use self::sampler::ValueSampler;
pub(crate) use self::shape::Shape;
