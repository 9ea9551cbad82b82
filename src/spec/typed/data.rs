//! A Rust value as a plain tree. Unlike JSON, it keeps the order of fields and of variants.

use serde::ser::{self, Impossible, Serialize, Serializer};

use super::Misfit;

pub(super) enum Data {
    Text(String),
    /// A number, or a character of a string.
    Byte(u8),
    Float(f64),
    List(Vec<Data>),
    Tuple(Vec<Data>),
    Struct {
        name: &'static str,
        fields: Vec<&'static str>,
        values: Vec<Data>,
    },
    Variant {
        name: &'static str,
        index: usize,
        content: Box<Data>,
    },
}

pub(super) struct ToData;

/// The parts of a list, a tuple or a struct, perhaps within a variant.
#[derive(Default)]
pub(super) struct Parts {
    name: &'static str,
    is_list: bool,
    variant: Option<u32>,
    fields: Vec<&'static str>,
    values: Vec<Data>,
}

impl Parts {
    fn of_variant(index: u32, name: &'static str) -> Self {
        Self { name, variant: Some(index), ..Self::default() }
    }

    fn finish(self) -> Data {
        let Self { name, is_list, variant, fields, values } = self;
        let content = match fields[..] {
            [] if is_list => Data::List(values),
            [] => Data::Tuple(values),
            _ => Data::Struct { name, fields, values },
        };
        match variant {
            Some(index) => Data::Variant { name, index: index as usize, content: content.into() },
            None => content,
        }
    }
}

fn refuse<T>(what: &str) -> Result<T, Misfit> {
    Err(Misfit::new(format!("{what} has no place in an input")))
}

/// One method of `Serializer` for each line.
macro_rules! methods {
    ($($method:ident($($name:tt: $type:ty),*) -> $made:ty = $body:expr;)*) => {$(
        fn $method(self, $($name: $type),*) -> Result<$made, Misfit> {
            $body
        }
    )*};
}

macro_rules! as_text {
    ($($method:ident: $type:ty),*) => {
        methods! { $($method(value: $type) -> Data = Ok(Data::Text(value.to_string()));)* }
    };
}

type Name = &'static str;

impl Serializer for ToData {
    type Ok = Data;
    type Error = Misfit;
    type SerializeSeq = Parts;
    type SerializeTuple = Parts;
    type SerializeTupleStruct = Parts;
    type SerializeTupleVariant = Parts;
    type SerializeStruct = Parts;
    type SerializeStructVariant = Parts;
    type SerializeMap = Impossible<Data, Misfit>;

    as_text! {
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64,
        serialize_i128: i128, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64,
        serialize_u128: u128, serialize_char: char, serialize_str: &str
    }

    methods! {
        serialize_bool(value: bool) -> Data = Ok(Data::Text(u8::from(value).to_string()));
        serialize_u8(value: u8) -> Data = Ok(Data::Byte(value));
        serialize_f32(value: f32) -> Data = Ok(Data::Float(value.into()));
        serialize_f64(value: f64) -> Data = Ok(Data::Float(value));
        serialize_bytes(bytes: &[u8]) -> Data = bytes.serialize(Self);
        serialize_none() -> Data = refuse("`None`");
        serialize_unit() -> Data = refuse("`()`");
        serialize_unit_struct(name: Name) -> Data = refuse(name);
        serialize_map(_: Option<usize>) -> Self::SerializeMap = refuse("a map");
        serialize_seq(_: Option<usize>) -> Parts = Ok(Parts { is_list: true, ..Parts::default() });
        serialize_tuple(_: usize) -> Parts = Ok(Parts::default());
        serialize_tuple_struct(_: Name, _: usize) -> Parts = Ok(Parts::default());
        serialize_struct(name: Name, _: usize) -> Parts = Ok(Parts { name, ..Parts::default() });
        serialize_unit_variant(_: Name, index: u32, name: Name) -> Data =
            Ok(Parts::of_variant(index, name).finish());
        serialize_tuple_variant(_: Name, index: u32, name: Name, _: usize) -> Parts =
            Ok(Parts::of_variant(index, name));
        serialize_struct_variant(_: Name, index: u32, name: Name, _: usize) -> Parts =
            Ok(Parts::of_variant(index, name));
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Data, Misfit> {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: Name,
        value: &T,
    ) -> Result<Data, Misfit> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        index: u32,
        name: Name,
        value: &T,
    ) -> Result<Data, Misfit> {
        Ok(Data::Variant { name, index: index as usize, content: value.serialize(self)?.into() })
    }
}

macro_rules! parts {
    ($($kind:ident::$method:ident($($field:ident)?)),*) => {$(
        impl ser::$kind for Parts {
            type Ok = Data;
            type Error = Misfit;

            fn $method<T: Serialize + ?Sized>(&mut self, $($field: Name,)? value: &T) -> Result<(), Misfit> {
                $(self.fields.push($field);)?
                value.serialize(ToData).map(|value| self.values.push(value))
            }

            fn end(self) -> Result<Data, Misfit> {
                Ok(self.finish())
            }
        }
    )*};
}

parts! {
    SerializeSeq::serialize_element(), SerializeTuple::serialize_element(),
    SerializeTupleStruct::serialize_field(), SerializeTupleVariant::serialize_field(),
    SerializeStruct::serialize_field(field), SerializeStructVariant::serialize_field(field)
}
