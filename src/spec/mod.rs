//! Specs: a problem's inputs in the notation of its statement. Nothing here runs a program.
//!
//! [`parse`] turns the text into a [`model`]. The rest works from the model alone: [`read`]
//! validates an input, [`generate`] makes one, [`shrink`] makes one smaller, [`typed`] turns one
//! into a Rust value, and [`explain`] prints the model as a spec again.

pub(crate) mod error;
mod explain;
pub(crate) mod generate;
pub(crate) mod input;
mod model;
mod parse;
mod print;
mod read;
mod shrink;
pub(crate) mod typed;

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use arbitrary::Unstructured;

use self::error::{SpecError, Warning};
use self::generate::{Drafter, Generator, SizeTarget};
use self::input::Input;
use self::model::{Kind, Model, Role};
pub(crate) use self::parse::LONGEST_SPEC;
use crate::choice::evaluator::Evaluator;
use crate::choice::size::Size;
use crate::text::{Layout, ReadError, decoded, escape};

/// What a problem's inputs look like. It reads, generates and shrinks them.
///
/// ```
/// let spec: gainsay::Spec = "
///     Input
///     N
///     A_1 A_2 ... A_N
///
///     Constraints
///     1 <= N <= 2*10^5
///     |A_i| <= 10^9
/// ".parse()?;
/// assert!(spec.validate("2\n5 -7\n", gainsay::Layout::Strict).is_ok());
/// assert_eq!(spec.validate("2\n5\n", gainsay::Layout::Strict).unwrap_err().line(), 2);
/// # Ok::<(), gainsay::SpecError>(())
/// ```
///
/// To test a function against a brute force, see [`Test`](crate::Test).
#[derive(Clone)]
pub struct Spec(Arc<SpecData>);

struct SpecData {
    text: String,
    conditions: Vec<String>,
    model: Model,
    /// The parser's. Those that need ranges are found when they are asked for.
    warnings: Vec<Warning>,
    /// This spec with `conditions` added as constraints: the inputs that the oracle may get.
    for_oracle: Option<Spec>,
    generator: OnceLock<Result<Generator, SpecError>>,
    drafter: OnceLock<Drafter>,
}

impl Spec {
    /// Reads a spec as it was saved: in UTF-8 or UTF-16, with any line ends.
    pub fn parse(text: impl AsRef<[u8]>) -> Result<Self, SpecError> {
        // Decode only enough to tell that a spec is too long. UTF-16 takes twice the bytes.
        let bytes = decoded(&text.as_ref()[..text.as_ref().len().min(4 * LONGEST_SPEC)]);
        let text = String::from_utf8_lossy(&bytes).into_owned();
        let parsed = parse::parse(&text, &[])?;
        Ok(Self::new(text, parsed, Vec::new(), None))
    }

    fn new(
        text: String,
        (model, warnings): (Model, Vec<Warning>),
        conditions: Vec<String>,
        for_oracle: Option<Self>,
    ) -> Self {
        let (generator, drafter) = Default::default();
        Self(SpecData { text, conditions, model, warnings, for_oracle, generator, drafter }.into())
    }

    /// Only inputs that also keep this constraint, such as `N <= 8`, go to the oracle.
    pub fn oracle_where(&self, condition: &str) -> Result<Self, SpecError> {
        let SpecData { text, model, .. } = &*self.0;
        let conditions = [&self.0.conditions[..], &[condition.to_owned()]].concat();
        let for_oracle =
            Self::new(text.clone(), parse::parse(text, &conditions)?, Vec::new(), None);
        Ok(Self::new(text.clone(), (model.clone(), Vec::new()), conditions, Some(for_oracle)))
    }

    /// Says where an input first breaks the spec, with the value and the constraint.
    pub fn validate(&self, input: impl AsRef<[u8]>, layout: Layout) -> Result<(), ReadError> {
        self.datasets_in(input.as_ref(), layout).map(drop)
    }

    /// A valid input from any bytes. With none, a tiny one is the least input.
    ///
    /// # Errors
    /// If a name has no bounds, or the constraints cannot all hold.
    pub fn generate(
        &self,
        choices: &mut Unstructured<'_>,
        size: Size,
    ) -> Result<String, SpecError> {
        let target = SizeTarget::of(size, choices);
        Ok(self.generator()?.generate(choices, &target).map_err(SpecError::own_bug)?.text)
    }

    pub(crate) fn datasets_in(&self, input: &[u8], layout: Layout) -> Result<usize, ReadError> {
        let model = &self.0.model;
        let valid = read::read(model, input, layout).map_err(|invalid| invalid.error)?;
        Ok(model.datasets().map_or(1, |axis| valid.values.turns(axis)))
    }

    pub(crate) fn read(&self, text: String) -> Result<Input, ReadError> {
        let valid = read::read(&self.0.model, text.as_bytes(), Layout::Lenient)
            .map_err(|invalid| invalid.error)?;
        Ok(Input::new(&self.0.model, text, &valid))
    }

    /// The input printed again, with exactly the spaces and line breaks of the spec's layout.
    pub(crate) fn laid_out(&self, input: &Input) -> Option<String> {
        Some(print::print(&self.0.model, &read::values_of(&self.0.model, &input.text)?))
    }

    pub(crate) fn generator(&self) -> Result<&Generator, SpecError> {
        let generator = self.0.generator.get_or_init(|| Generator::new(&self.0.model));
        generator.as_ref().map_err(SpecError::clone)
    }

    fn drafter(&self) -> &Drafter {
        self.0.drafter.get_or_init(|| Drafter::new(&self.0.model))
    }

    pub(crate) fn for_oracle(&self) -> Option<&Self> {
        self.0.for_oracle.as_ref()
    }

    pub(crate) fn shrink(&self, input: &Input, evaluator: &mut dyn Evaluator<Input>) {
        // The only error is the evaluator's own request to stop, so it need not be passed back.
        let _ = shrink::shrink(&self.0.model, self.drafter(), input, evaluator);
    }

    /// The limits that inputs should reach, as the spec writes them.
    pub(crate) fn bounds(&self) -> impl Iterator<Item = String> {
        self.0.model.rules.iter().filter_map(|rule| Some(escape(rule.bound()?.as_bytes())))
    }

    /// Describes [`Input::sizes`], as in "N = 8, M = 9".
    pub(crate) fn sizes_of(&self, sizes: &[u128]) -> String {
        let model = &self.0.model;
        let names = model.names.iter().filter(|name| name.role != Role::Other);
        let facts = names.zip(sizes).map(|(name, size)| {
            let relation = if name.axis == model::ROOT { "=" } else { "up to" };
            format!("{} {relation} {size}", escape(name.text.as_bytes()))
        });
        Vec::from_iter(facts).join(", ")
    }

    /// The lines that may not mean what they were meant to, as in "line 6: ...".
    pub fn warnings(&self) -> Vec<String> {
        let parsed = &self.0.for_oracle.as_ref().unwrap_or(self).0.warnings;
        let mut warnings = [&parsed[..], &self.drafter().idle_rules(&self.0.model)].concat();
        warnings.sort();
        warnings.dedup();
        warnings.iter().map(Warning::to_string).collect()
    }

    /// What was understood, as a spec in one plain spelling.
    pub fn explain(&self) -> String {
        explain::explain(&self.0.model)
    }

    /// The parts of this spec's model that the other's lacks, and the other way round. For tests.
    #[doc(hidden)]
    pub fn differences(&self, other: &Self) -> Vec<String> {
        self.0.model.signature().symmetric_difference(&other.0.model.signature()).cloned().collect()
    }

    /// The names that no constraint mentions.
    pub(crate) fn unconstrained_names(&self) -> Vec<String> {
        let names = self.0.model.names.iter().filter(|name| name.kind == Kind::AnyToken);
        names.map(|name| escape(name.text.as_bytes())).collect()
    }
}

impl FromStr for Spec {
    type Err = SpecError;

    fn from_str(text: &str) -> Result<Self, SpecError> {
        Self::parse(text)
    }
}

/// Prints the spec's text.
impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.text.lines().try_for_each(|line| writeln!(f, "{}", escape(line.as_bytes())))
    }
}
