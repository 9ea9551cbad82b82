//! A problem's instances from a seed.

use super::Problem;
use crate::choice::size::{Size, byte_supply, mixed_size};
use crate::choice::stream::Stream;

pub(crate) fn draw_instance<P: Problem>(stream: &mut Stream, size: Size) -> P::Instance {
    stream.with(byte_supply(size), |choices| P::generate(choices, size))
}

/// An endless series of instances that depends only on the seed. Without a size, sizes are mixed.
pub fn instances<P: Problem>(seed: u64, size: Option<Size>) -> impl Iterator<Item = P::Instance> {
    let mut stream = Stream::new(seed, 0);
    std::iter::repeat_with(move || {
        let size = size.unwrap_or_else(|| mixed_size(&mut stream));
        draw_instance::<P>(&mut stream, size)
    })
}
