//! Fills a Rust type with the values of an input.

use std::cell::RefCell;
use std::rc::Rc;
use std::slice;

use serde::de::value::SeqDeserializer;
use serde::de::{
    DeserializeOwned, DeserializeSeed, Deserializer, EnumAccess, Error, IntoDeserializer,
    MapAccess, Unexpected, VariantAccess, Visitor,
};

use super::Misfit;
use super::shape::{self, Item};
use super::token::{Token, visit_integer};
use crate::spec::model::values::{Cursor, Values};
use crate::spec::model::{Kind, Model, NameId};
use crate::spec::print;

type Names = &'static [&'static str];

pub(super) fn deserialize<T: DeserializeOwned>(
    model: &Model,
    values: &Values,
) -> Result<T, Misfit> {
    let (cursor, known_fields) = (RefCell::new(Cursor::new(model)), RefCell::default());
    let reader = Reader { model, values, cursor, known_fields };
    T::deserialize(Scope { reader: &reader, items: &shape::items(&model.layout) })
}

struct Reader<'a> {
    model: &'a Model,
    values: &'a Values,
    cursor: RefCell<Cursor<'a>>,
    /// A struct in a list is matched with its scope only once.
    known_fields: RefCell<Vec<KnownFields>>,
}

struct KnownFields {
    scope: *const [Item],
    fields: Names,
    items: Rc<[Item]>,
}

/// These items in the cursor's turn.
#[derive(Clone, Copy)]
struct Scope<'a, 'm> {
    reader: &'a Reader<'m>,
    items: &'a [Item],
}

impl<'a> Scope<'a, '_> {
    fn of(self, item: &'a Item) -> Self {
        Self { items: slice::from_ref(item), ..self }
    }

    fn only(self) -> Option<&'a Item> {
        shape::only(self.reader.model, self.items)
    }

    fn refuse<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        let what = shape::described(self.reader.model, self.items);
        Err(Misfit::invalid_type(Unexpected::Other(&what), &visitor))
    }

    fn integer(self, name: NameId) -> Option<i128> {
        let Reader { model, values, cursor, .. } = self.reader;
        cursor.borrow().value(values, name).filter(|_| model.names[name].kind == Kind::INTEGER)
    }

    fn with_token<T>(self, name: NameId, read: impl FnOnce(Token<'_>) -> T) -> T {
        let Reader { model, values, cursor, .. } = self.reader;
        let text = print::token(&cursor.borrow(), values, name);
        let name = &model.names[name];
        let is_row =
            matches!(name.kind, Kind::Letter { length: None, .. }) && name.length_rule.is_none();
        read(Token {
            text: &text,
            kind: name.kind,
            may_be_digits: is_row && name.has_only_digits(),
        })
    }

    fn fields(self, owner: &str, fields: Names) -> Result<Rc<[Item]>, Misfit> {
        let (scope, mut known) = (&raw const *self.items, self.reader.known_fields.borrow_mut());
        let is_same =
            |it: &&KnownFields| std::ptr::eq(it.scope, scope) && std::ptr::eq(it.fields, fields);
        if let Some(known) = known.iter().find(is_same) {
            return Ok(known.items.clone());
        }
        let items = Rc::from(shape::fields(self.reader.model, self.items, owner, fields)?);
        known.push(KnownFields { scope, fields, items: Rc::clone(&items) });
        Ok(items)
    }
}

/// A type without parts takes the scope's one value.
macro_rules! from_token {
    (integers: $($integer:ident)*; others: $($other:ident)*) => {
        $(fn $integer<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
            let Some(&Item::Value(name)) = self.only() else { return self.refuse(visitor) };
            match self.integer(name) {
                Some(value) => visit_integer(value, visitor),
                None => self.with_token(name, |token| token.$integer(visitor)),
            }
        })*
        $(fn $other<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
            let Some(&Item::Value(name)) = self.only() else { return self.refuse(visitor) };
            self.with_token(name, |token| token.$other(visitor))
        })*
    };
}

impl<'de> Deserializer<'de> for Scope<'_, '_> {
    type Error = Misfit;

    from_token! {
        integers: deserialize_any deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
            deserialize_i128 deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
            deserialize_u128;
        others: deserialize_bool deserialize_f32 deserialize_f64 deserialize_char deserialize_str
            deserialize_string
    }

    serde::forward_to_deserialize_any! { bytes byte_buf unit unit_struct map identifier }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Misfit> {
        let Reader { values, cursor, .. } = self.reader;
        match self.only() {
            Some(&Item::Value(name)) => {
                self.with_token(name, |token| token.deserialize_seq(visitor))
            }
            Some(Item::List(axis, items)) => {
                let turns = cursor.borrow().run(values, *axis).unwrap_or_default().turns();
                let enter = |turn| {
                    cursor.borrow_mut().turns[*axis] = turn;
                    Self { items, ..self }
                };
                SeqDeserializer::new(turns.map(enter)).deserialize_seq(visitor)
            }
            Some(Item::Choice { .. }) => self.refuse(visitor),
            None => self.deserialize_tuple(self.items.len(), visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        count: usize,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        match shape::in_order(self.reader.model, self.items, count) {
            Some(items) => SeqDeserializer::new(items.into_iter().map(|it| self.of(it)))
                .deserialize_seq(visitor),
            None if self.only().is_some() => self.deserialize_seq(visitor),
            None => self.refuse(visitor),
        }
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        count: usize,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        self.deserialize_tuple(count, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        owner: &'static str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        let items = self.fields(owner, fields)?;
        visitor.visit_map(Fields { owner, fields, scope: Scope { items: &items, ..self } })
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        owner: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        match self.only() {
            Some(&Item::Value(name)) => {
                self.with_token(name, |token| token.deserialize_enum(owner, variants, visitor))
            }
            Some(Item::Choice { tag, lines }) => {
                let line = self.reader.cursor.borrow().value(self.reader.values, *tag);
                let line = line.unwrap_or_default() as usize;
                let name = variants[shape::variants(lines, owner, variants)?[line]];
                let variant = Variant { name, scope: Self { items: &lines[line].1, ..self } };
                visitor.visit_enum(variant).map_err(|misfit| misfit.in_variant(owner, name))
            }
            _ => self.refuse(visitor),
        }
    }
}

impl IntoDeserializer<'_, Misfit> for Scope<'_, '_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// The fields that are still to come, and in `scope` an item for each.
struct Fields<'a, 'm> {
    owner: &'static str,
    fields: Names,
    scope: Scope<'a, 'm>,
}

impl<'de> MapAccess<'de> for Fields<'_, '_> {
    type Error = Misfit;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Misfit> {
        self.fields.first().map(|field| seed.deserialize(field.into_deserializer())).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Misfit> {
        let next = self.fields.split_off_first().zip(self.scope.items.split_off_first());
        let (field, item) = next.ok_or_else(|| Misfit::new("it has no more fields"))?;
        seed.deserialize(self.scope.of(item)).map_err(|misfit| misfit.in_field(self.owner, field))
    }
}

/// A line of a `one of:`.
struct Variant<'a, 'm> {
    name: &'static str,
    scope: Scope<'a, 'm>,
}

impl<'de> EnumAccess<'de> for Variant<'_, '_> {
    type Error = Misfit;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self), Misfit> {
        Ok((seed.deserialize(IntoDeserializer::<Misfit>::into_deserializer(self.name))?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, '_> {
    type Error = Misfit;

    fn unit_variant(self) -> Result<(), Misfit> {
        match self.scope {
            Scope { items: [], .. } => Ok(()),
            Scope { reader, items } => {
                Err(Misfit::new(format!("its line has {}", shape::described(reader.model, items))))
            }
        }
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Misfit> {
        seed.deserialize(self.scope)
    }

    fn tuple_variant<V: Visitor<'de>>(self, count: usize, visitor: V) -> Result<V::Value, Misfit> {
        self.scope.deserialize_tuple(count, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        self.scope.deserialize_struct(self.name, fields, visitor)
    }
}
