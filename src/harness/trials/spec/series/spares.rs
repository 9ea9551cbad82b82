//! Inputs that are none of the search's: for restarts of shrinking, and for testing the oracle.

use super::super::corpus::Corpus;
use super::{SPARE, Series};
use crate::choice::stream::Stream;
use crate::harness::campaign::error::AuditError;
use crate::spec::generate::SizeTarget;
use crate::spec::generate::Variation;
use crate::spec::input::{Input, Scale};
use crate::text::count_tokens;

const RESTART_FILL: u64 = 100;
/// Sizes at which `1 << n` is slow, before it wraps around.
const STONES: [u64; 3] = [24, 27, 30];

impl Series {
    pub(in super::super) fn spare(&self, round: u64) -> Result<Input, AuditError> {
        let mut stream = self.stream(SPARE + round);
        let input = self.aimed(SizeTarget::up_to(2 + round % 5, &mut stream), &mut stream)?;
        input.map_or_else(|| Ok(self.spec.generator()?.least().clone()), Ok)
    }

    /// An input that may fail too, and shrink to less than `best`: a small one, many tiny datasets,
    /// or `best` with a turn less and other values.
    pub(in super::super) fn restart(
        &self,
        best: &Input,
        round: u64,
    ) -> Result<Option<Input>, AuditError> {
        let mut stream = self.stream(2 * SPARE + round);
        let is_lighter = |input: &Input| count_tokens(&input.text) < count_tokens(&best.text);
        // The oracle must answer now, and may be slow on values that are much larger.
        let near = SizeTarget::near(best.scale);
        let tiny = SizeTarget::up_to(2 + round / 4 % 4, &mut stream);
        let tiny = SizeTarget { magnitude: tiny.magnitude.min(near.magnitude), ..tiny };
        let input = match round % 4 {
            0 if self.spec.generator()?.has_datasets() => {
                return self
                    .aimed(SizeTarget { dataset_count: Some(RESTART_FILL), ..tiny }, &mut stream);
            }
            1.. if Corpus::would_take(best) => {
                self.vary(best, near, Variation::Shorter, &self.sources.literals, &mut stream)?
            }
            _ => self.aimed(tiny, &mut stream)?,
        };
        Ok(input.filter(is_lighter))
    }

    /// Full inputs of a smaller size than this one, with small values.
    pub(in super::super) fn stones_below(
        &self,
        scale: Scale,
    ) -> impl Iterator<Item = Result<Input, AuditError>> {
        let is_past = |size| size > STONES[STONES.len() - 1];
        STONES.into_iter().filter(move |_| is_past(scale.size)).filter_map(move |size| {
            let aim = SizeTarget { size, magnitude: 3, is_full: true, ..SizeTarget::LEAST };
            // What looks like datasets may be the items of one.
            let aim = if is_past(scale.inner_size) {
                aim
            } else {
                SizeTarget { size: 2, dataset_count: Some(size), ..aim }
            };
            let stones =
                (0..4).map(|round| self.draw(&self.spec, aim, &mut Stream::new(size, round)));
            let stones = stones.collect::<Result<Vec<_>, _>>();
            stones
                .map(|all| {
                    all.into_iter().flatten().max_by_key(|stone| stone.sizes.iter().min().copied())
                })
                .transpose()
        })
    }
}
