//! Deserializes one token, or one character of a string.

use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, Error, IntoDeserializer, Unexpected, Visitor};

use super::Misfit;
use super::shape::find_word;
use crate::spec::model::Kind;
use crate::text::quoted;

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub kind: Kind,
    /// It is from a row of digits with no spaces, which is as much a string as a list of numbers.
    pub may_be_digits: bool,
}

pub(super) fn visit_integer<'de, V: Visitor<'de>>(
    value: i128,
    visitor: V,
) -> Result<V::Value, Misfit> {
    match (i64::try_from(value), u64::try_from(value)) {
        (Ok(value), _) => visitor.visit_i64(value),
        (_, Ok(value)) => visitor.visit_u64(value),
        _ => visitor.visit_i128(value),
    }
}

impl Token<'_> {
    fn is_string(self) -> bool {
        matches!(self.kind, Kind::Letter { .. })
    }

    fn refuse<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        let what = if self.is_string() { "the string" } else { "the token" };
        let what = format!("{what} {}", quoted(self.text.as_bytes()));
        Err(Misfit::invalid_type(Unexpected::Other(&what), &visitor))
    }

    fn integer<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        match (self.kind, self.text.parse()) {
            (Kind::Number { decimals: decimals @ 1.., .. }, _) => Err(Misfit::new(format!(
                "the value has decimals. Take it as `gainsay::Decimal<{decimals}>`, `f64` or `String`"
            ))),
            // The string `011` is not eleven.
            (_, Ok(value)) if !self.is_string() || self.text.len() == 1 => {
                visit_integer(value, visitor)
            }
            _ => self.refuse(visitor),
        }
    }
}

macro_rules! as_integer {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
            self.integer(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Token<'_> {
    type Error = Misfit;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        visitor.visit_str(self.text)
    }

    as_integer! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    /// A character is its byte, so that a string can be a `Vec<u8>`.
    fn deserialize_u8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        match *self.text.as_bytes() {
            _ if self.may_be_digits => Err(Misfit::new(
                "a `u8` may be the digit or its ASCII code. Take `u32`, `bool` or `char`",
            )),
            [byte] if self.is_string() || self.kind == Kind::Word => visitor.visit_u8(byte),
            _ => self.integer(visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        match self.text {
            "0" | "1" => visitor.visit_bool(self.text == "1"),
            _ => self.refuse(visitor),
        }
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        self.deserialize_f64(visitor)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        match self.text.parse() {
            Ok(value) if !self.is_string() => visitor.visit_f64(value),
            _ => self.refuse(visitor),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        let Self { text, kind, .. } = self;
        if let Kind::Number { .. } = kind {
            return Err(Misfit::invalid_type(Unexpected::Other("a single number"), &visitor));
        }
        let kind = Kind::Letter { length: None, may_be_empty: false };
        let letters = text.split_inclusive(|_| true).map(|text| Token { text, kind, ..self });
        SeqDeserializer::new(letters).deserialize_seq(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Misfit> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        let variant = find_word(variants.iter().copied(), self.text);
        visitor.visit_enum(variant.map_or(self.text, |at| variants[at]).into_deserializer())
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        visitor.visit_newtype_struct(self)
    }

    serde::forward_to_deserialize_any! {
        char str string bytes byte_buf option unit unit_struct tuple_struct map struct identifier
        ignored_any
    }
}

impl IntoDeserializer<'_, Misfit> for Token<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
