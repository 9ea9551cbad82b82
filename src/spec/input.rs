//! A valid input, with its size and the bounds that it reaches.

use std::sync::Arc;

use super::model::values::ABSENT;
use super::model::{Kind, Model, Role};
use super::read::Valid;

#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub text: String,
    pub scale: Scale,
    /// For each of [`Spec::bounds`](super::Spec::bounds), whether it is met with equality.
    pub reached: Vec<bool>,
    /// The greatest value of each name that is a count or limits an index, such as `N`.
    pub sizes: Vec<u128>,
    pub origin: Origin,
}

/// What `--repair` has done to an input.
#[derive(Clone, Debug, Default)]
pub(crate) enum Origin {
    #[default]
    Untouched,
    /// It was made from this one.
    Repaired(Arc<Input>),
    /// The repair gave no valid input for it, so no program may get it.
    BeyondRepair,
}

impl PartialEq for Input {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

/// The measures of an input on which a brute force's running time may depend.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Scale {
    /// The longest list or string, or the most vertices.
    pub size: u64,
    /// Like `size`, but without the number of datasets.
    pub inner_size: u64,
    /// The number of values and characters in the whole input.
    pub values: u64,
    /// The largest number that is not a count, without its sign and its decimals.
    pub magnitude: u128,
}

impl Scale {
    pub(crate) fn is_within(self, other: Self) -> bool {
        self.size <= other.size
            && self.inner_size <= other.inner_size
            && self.values <= other.values
            && self.magnitude <= other.magnitude
    }

    /// The greater of the two in each measure.
    pub(crate) fn hull(self, other: Self) -> Self {
        Self {
            size: self.size.max(other.size),
            inner_size: self.inner_size.max(other.inner_size),
            values: self.values.max(other.values),
            magnitude: self.magnitude.max(other.magnitude),
        }
    }
}

impl Input {
    pub(super) fn new(model: &Model, text: String, Valid { values, reached }: &Valid) -> Self {
        let datasets = model.datasets();
        let inner = (0..).zip(&values.runs).filter(|(axis, _)| Some(*axis) != datasets);
        let longest = inner.flat_map(|(_, runs)| runs).map(|run| run.len).max().unwrap_or(0);
        let (mut scale, mut sizes) =
            (Scale { inner_size: longest as u64, ..Scale::default() }, Vec::new());
        for (id, (name, column)) in model.names.iter().zip(&values.columns).enumerate() {
            let present = column.iter().filter(|&&value| value != ABSENT);
            let largest = present.map(|value| value.unsigned_abs()).max().unwrap_or(0);
            scale.values += column.len() as u64;
            sizes.extend((name.role != Role::Other).then_some(largest));
            match (name.role, name.kind) {
                (Role::Size, _) => {
                    let size = largest.try_into().unwrap_or(u64::MAX);
                    let counts_datasets =
                        datasets.is_some_and(|axis| model.axes[axis].count.name() == Some(id));
                    let own = if counts_datasets { &mut scale.size } else { &mut scale.inner_size };
                    *own = size.max(*own);
                }
                (_, Kind::Number { decimals, .. }) => {
                    scale.magnitude = scale.magnitude.max(largest / 10u128.pow(decimals))
                }
                _ => {}
            }
        }
        let turns = datasets.map_or(0, |axis| values.turns(axis) as u64);
        scale.size = scale.size.max(scale.inner_size).max(turns);
        let bounds = model.rules.iter().zip(reached).filter(|(rule, _)| rule.bound().is_some());
        let reached = bounds.map(|(_, is_reached)| *is_reached).collect();
        Self { text, scale, reached, sizes, origin: Origin::Untouched }
    }

    /// The input as the spec made it.
    pub(crate) fn unrepaired(&self) -> &Self {
        if let Origin::Repaired(before) = &self.origin { before } else { self }
    }
}
