//! Draws one input from a spec, under the audit's settings. It keeps no state, so it also serves
//! what lies outside the search: restarts of shrinking, tests of the oracle, and fuzz targets.

use arbitrary::Unstructured;

use super::corpus::Corpus;
use crate::choice::draw::Draw;
use crate::choice::size::{Size, byte_supply};
use crate::choice::stream::Stream;
use crate::harness::campaign::error::AuditError;
use crate::harness::campaign::settings::Settings;
use crate::spec::Spec;
use crate::spec::error::SpecError;
use crate::spec::generate::{Literals, SizeTarget, Variation};
use crate::spec::input::{Input, Scale};
use crate::text::count_tokens;

/// Keeps the streams of other inputs apart from those of the search.
pub(super) const SPARE: u64 = 1 << 62;
/// Restarts that are tried for a failure of more than `FEW_TOKENS`. Only a short one is mutated,
/// and only there does every token count.
const RESTARTS_IF_LONG: u64 = 24;
const RESTARTS_IF_SHORT: u64 = 400;
const FEW_TOKENS: usize = 12;
const RESTART_DATASETS: u64 = 100;
/// Sizes at which a loop up to `1 << n` is slow, before the shift wraps around.
const PROBE_SIZES: [u64; 3] = [24, 27, 30];

#[derive(Clone)]
pub(crate) struct Sampler {
    pub(super) spec: Spec,
    pub(super) settings: Settings,
    pub(super) literals: Literals,
    /// Most small inputs are kept within one of these, if there are any.
    ceilings: Vec<Scale>,
}

impl From<SpecError> for AuditError {
    fn from(error: SpecError) -> Self {
        Self::BadInput(error.to_string())
    }
}

impl Sampler {
    pub(crate) fn new(
        spec: &Spec,
        settings: &Settings,
        literals: &Literals,
        ceilings: &[Scale],
    ) -> Result<Self, AuditError> {
        spec.generator()?;
        spec.for_oracle().map(Spec::generator).transpose()?;
        let (literals, ceilings) = (literals.clone(), ceilings.to_vec());
        let sampler = Self { spec: spec.clone(), settings: settings.clone(), literals, ceilings };
        let tiny = SizeTarget::of(Size::Tiny, &mut sampler.stream(SPARE));
        match settings.datasets {
            Some(most) if sampler.draw(spec, tiny, &mut sampler.stream(SPARE))?.is_none() => Err(
                AuditError::BadInput(format!("the spec has no input with at most {most} datasets")),
            ),
            _ => Ok(sampler),
        }
    }

    pub(super) fn stream(&self, index: u64) -> Stream {
        Stream::new(self.settings.seed, index)
    }

    pub(super) fn least(&self) -> Result<Input, AuditError> {
        Ok(self.spec.generator()?.least().clone())
    }

    /// `spec` is the problem's own, or that under the conditions of `--where`.
    pub(super) fn draw(
        &self,
        spec: &Spec,
        target: SizeTarget<'_>,
        stream: &mut Stream,
    ) -> Result<Option<Input>, AuditError> {
        let (target, generator) = (self.completed(target, &self.literals), spec.generator()?);
        let input = stream.with(byte_supply(Size::Tiny), |bytes| generator.attempt(bytes, &target));
        Ok(input.map_err(AuditError::OwnBug)?.and_then(|input| self.reread(spec, input)))
    }

    fn completed<'a>(&self, target: SizeTarget<'a>, literals: &'a Literals) -> SizeTarget<'a> {
        SizeTarget { datasets: self.settings.datasets.map(|most| (0, most)), literals, ..target }
    }

    /// An input records the bounds that it reaches, and a condition of `--where` is none of them.
    fn reread(&self, maker: &Spec, input: Input) -> Option<Input> {
        if std::ptr::eq(maker, &self.spec) { Some(input) } else { self.spec.read(input.text).ok() }
    }

    /// Seven times in eight, narrows the target and the spec to what the oracle can answer.
    fn narrow(&self, target: &mut SizeTarget<'_>, stream: &mut Stream) -> &Spec {
        if stream.chance(1, 8) || self.settings.size == Some(Size::Max) {
            return &self.spec;
        }
        target.keep_within(&self.ceilings, stream);
        self.spec.for_oracle().unwrap_or(&self.spec)
    }

    /// A new input, which the oracle can mostly answer.
    pub(super) fn fresh(
        &self,
        mut target: SizeTarget<'_>,
        stream: &mut Stream,
    ) -> Result<Option<Input>, AuditError> {
        self.draw(self.narrow(&mut target, stream), target, stream)
    }

    /// The same, or the least input if the draw gave none.
    pub(crate) fn fresh_or_least(
        &self,
        target: SizeTarget<'_>,
        stream: &mut Stream,
    ) -> Result<Input, AuditError> {
        self.fresh(target, stream)?.map_or_else(|| self.least(), Ok)
    }

    /// The tiny input that a fuzzer's bytes stand for. It owes nothing to the ceilings, which come
    /// from the clock.
    pub(crate) fn decode(&self, choices: &mut Unstructured<'_>) -> Result<Input, AuditError> {
        let target = SizeTarget::of(Size::Tiny, choices);
        let generator = self.spec.for_oracle().unwrap_or(&self.spec).generator()?;
        generator.generate(choices, &target).map_err(AuditError::OwnBug)
    }

    /// `parent` with a few edits.
    pub(super) fn mutate(
        &self,
        parent: &Input,
        mut target: SizeTarget<'static>,
        variation: Variation,
        literals: &Literals,
        stream: &mut Stream,
    ) -> Result<Option<Input>, AuditError> {
        let spec = self.narrow(&mut target, stream);
        let (target, seed) = (self.completed(target, literals), stream.range(0..=u64::MAX));
        let mutant = spec.generator()?.vary(parent, &target, variation, seed);
        Ok(mutant.and_then(|input| self.reread(spec, input)))
    }

    /// A small input that is none of the search's.
    pub(crate) fn spare(&self, round: u64) -> Result<Input, AuditError> {
        let mut stream = self.stream(SPARE + round);
        self.fresh_or_least(SizeTarget::up_to(2 + round % 5, &mut stream), &mut stream)
    }

    /// How many other inputs are worth trying for a smaller failure than `best`.
    pub(crate) fn restarts(best: &Input) -> u64 {
        match count_tokens(&best.text) {
            ..=FEW_TOKENS => 0,
            _ if Corpus::would_take(best) => RESTARTS_IF_SHORT,
            _ => RESTARTS_IF_LONG,
        }
    }

    /// An input that may fail too, and shrink to less than `best`: a small one, many tiny datasets,
    /// or `best` with one item less and other values.
    pub(crate) fn restart(&self, best: &Input, round: u64) -> Result<Option<Input>, AuditError> {
        let stream = &mut self.stream(2 * SPARE + round);
        // The oracle must answer now, and may be slow on values that are much larger.
        let near = SizeTarget::near(best.scale);
        let tiny = SizeTarget::up_to(2 + round / 4 % 4, stream);
        let tiny = SizeTarget { magnitude: tiny.magnitude.min(near.magnitude), ..tiny };
        let input = match round % 4 {
            0 if self.spec.generator()?.has_datasets() => {
                let dataset_count = Some(RESTART_DATASETS);
                return self.fresh(SizeTarget { dataset_count, ..tiny }, stream);
            }
            1.. if Corpus::would_take(best) => {
                self.mutate(best, near, Variation::Shorter, &self.literals, stream)?
            }
            _ => self.fresh(tiny, stream)?,
        };
        Ok(input.filter(|input| count_tokens(&input.text) < count_tokens(&best.text)))
    }

    /// If `1 << n` would wrap around at this scale, inputs of the sizes just below that. An oracle
    /// that is slow on them and quick at `scale` has wrapped.
    pub(crate) fn wraparound_probes(
        &self,
        scale: Scale,
    ) -> impl Iterator<Item = Result<Input, AuditError>> {
        let wraps = |size| PROBE_SIZES.iter().all(|&probe| size > probe);
        PROBE_SIZES.into_iter().filter(move |_| wraps(scale.size)).filter_map(move |size| {
            let mut target = SizeTarget { size, magnitude: 3, is_full: true, ..SizeTarget::LEAST };
            // What looks like datasets may be the items of one.
            if !wraps(scale.inner_size) {
                (target.size, target.dataset_count) = (2, Some(size));
            }
            let draw = |round| self.draw(&self.spec, target, &mut Stream::new(size, round));
            let least_size = |input: &Input| input.sizes.iter().min().copied();
            let drawn: Result<Vec<_>, _> = (0..4).map(draw).collect();
            drawn.map(|all| all.into_iter().flatten().max_by_key(least_size)).transpose()
        })
    }
}
