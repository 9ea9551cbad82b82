//! The sizes of generated inputs.

use super::draw::Draw;

/// How large an instance to generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    /// Within the exhaustive oracle's reach.
    Tiny,
    /// Quick to solve, though some limits may be reached.
    Medium,
    /// At the full limits.
    Max,
}

/// The bytes that a generator may count on for one instance.
pub(crate) fn byte_supply(size: Size) -> usize {
    match size {
        Size::Tiny => 1 << 11,
        Size::Medium => 1 << 14,
        Size::Max => 1 << 18,
    }
}

/// Draws a size, mostly a cheap one.
pub(crate) fn mixed_size(choices: &mut impl Draw) -> Size {
    match choices.range(0..=15) {
        0..=8 => Size::Tiny,
        9..=14 => Size::Medium,
        _ => Size::Max,
    }
}
