//! An input as the user's own Rust type, through serde.
//!
//! [`shape`] decides which part of the layout each field or variant stands for. [`deserialize`]
//! follows that to fill the type, and [`print`] to make an input of it again.

mod data;
pub(crate) mod decimal;
mod deserialize;
mod print;
mod shape;
#[cfg(test)]
mod tests;
mod token;

use std::fmt::Display;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Spec, read};

/// Why a Rust type does not fit the spec.
#[derive(Debug, thiserror::Error)]
#[error("{} does not fit the spec: {why}", place.as_deref().unwrap_or("the input's type"))]
pub(crate) struct Misfit {
    /// The innermost field or variant.
    place: Option<String>,
    why: String,
}

impl Misfit {
    fn new(why: impl Display) -> Self {
        Self { place: None, why: why.to_string() }
    }

    fn in_field(self, owner: &str, field: &str) -> Self {
        self.at(format_args!("the field `{field}` of `{owner}`"))
    }

    fn in_variant(self, owner: &str, variant: &str) -> Self {
        self.at(format_args!("the variant `{owner}::{variant}`"))
    }

    fn at(self, place: impl Display) -> Self {
        Self { place: self.place.or_else(|| Some(place.to_string())), ..self }
    }
}

impl serde::de::Error for Misfit {
    fn custom<T: Display>(why: T) -> Self {
        Self::new(why)
    }
}

impl serde::ser::Error for Misfit {
    fn custom<T: Display>(why: T) -> Self {
        Self::new(why)
    }
}

impl Spec {
    /// The text must be a valid input.
    pub(crate) fn deserialize<T: DeserializeOwned>(&self, text: &str) -> Result<T, Misfit> {
        let model = &self.0.model;
        let values = read::values_of(model, text).expect("the spec has read this input before");
        deserialize::deserialize(model, &values)
    }

    /// The text has the spec's layout, but may break its constraints.
    pub(crate) fn serialize(&self, input: &impl Serialize) -> Result<String, Misfit> {
        print::print(&self.0.model, &input.serialize(data::ToData)?)
    }
}
