//! Prints a Rust value as an input. It undoes `deserialize`, and fills in the lengths that the
//! type has no field for.

use std::slice;

use super::Misfit;
use super::data::Data;
use super::shape::{self, Item, find_word};
use crate::spec::model::values::Values;
use crate::spec::model::{AxisId, Kind, Model, NameId, letter_of};
use crate::spec::print::print_with;
use crate::text::quoted;

pub(super) fn print(model: &Model, data: &Data) -> Result<String, Misfit> {
    let (turns, tokens) = (vec![0; model.axes.len()], vec![Vec::new(); model.names.len()]);
    let mut writer = Writer { model, values: Values::new(model), turns, tokens };
    writer.scope(&shape::items(&model.layout), data)?;
    let mut lacking: Option<NameId> = None;
    let text =
        print_with(model, &writer.values, &mut |cursor, name, text| match writer.tokens[name]
            .get(cursor.turns[model.token_axis(name)])
        {
            Some(Some(token)) => text.push_str(token),
            _ => lacking = lacking.or(Some(name)),
        });
    match lacking.map(|name| quoted(model.names[name].text.as_bytes())) {
        Some(name) => Err(Misfit::new(format!("for a repair, it needs a field for {name}"))),
        None => Ok(text),
    }
}

struct Writer<'m> {
    model: &'m Model,
    /// Only the lengths, and the lines that were chosen.
    values: Values,
    turns: Vec<usize>,
    /// For each name, in each turn.
    tokens: Vec<Vec<Option<String>>>,
}

impl Writer<'_> {
    fn scope(&mut self, scope: &[Item], data: &Data) -> Result<(), Misfit> {
        let (model, only) = (self.model, shape::only(self.model, scope));
        let in_order = match data {
            Data::Tuple(parts) => shape::in_order(model, scope, parts.len()),
            Data::List(parts) if only.is_none() => shape::in_order(model, scope, parts.len()),
            _ => None,
        };
        match (data, in_order, only) {
            (Data::Struct { name, fields, values }, ..) => {
                let items = shape::fields(model, scope, name, fields)?;
                items.iter().zip(fields).zip(values).try_for_each(|((item, field), value)| {
                    self.scope(slice::from_ref(item), value).map_err(|it| it.in_field(name, field))
                })
            }
            (Data::Tuple(parts) | Data::List(parts), Some(items), _) => items
                .iter()
                .zip(parts)
                .try_for_each(|(item, part)| self.scope(slice::from_ref(item), part)),
            (Data::Tuple(parts) | Data::List(parts), _, Some(Item::List(axis, body))) => {
                (self.begin(*axis, parts.len())?..).zip(parts).try_for_each(|(turn, part)| {
                    self.turns[*axis] = turn;
                    self.scope(body, part)
                })
            }
            (Data::Variant { name, index, content }, _, Some(Item::Choice { tag, lines })) => {
                let line =
                    find_word(lines.iter().map(|(word, _)| &word[..]), name).unwrap_or(*index);
                let no_line = || Misfit::new(format!("the `one of:` has no line for `{name}`"));
                let (_, items) = lines.get(line).ok_or_else(no_line)?;
                *slot(&mut self.values.columns[*tag], self.turns[model.names[*tag].axis]) =
                    line as i128;
                self.scope(items, content)
            }
            (_, _, Some(&Item::Value(name))) => {
                let token = token(model, name, data)?;
                if let Kind::Letter { .. } = model.names[name].kind {
                    self.note_length(model.names[name].axis, token.chars().count())?;
                }
                self.set(name, token)
            }
            _ => Err(Misfit::new(format!("it is not {}", shape::described(model, scope)))),
        }
    }

    /// A length is given by each of its lists, and may have a field too. All must agree.
    fn set(&mut self, name: NameId, token: String) -> Result<(), Misfit> {
        match slot(&mut self.tokens[name], self.turns[self.model.token_axis(name)])
            .get_or_insert(token.clone())
        {
            known if *known == token => Ok(()),
            known => Err(Misfit::new(format!(
                "after the repair, {} is both {} and {}. Keep a length right, or give it no field",
                quoted(self.model.names[name].text.as_bytes()),
                quoted(known.as_bytes()),
                quoted(token.as_bytes()),
            ))),
        }
    }

    fn note_length(&mut self, axis: AxisId, length: usize) -> Result<(), Misfit> {
        let count = shape::count_of(self.model, axis);
        count.map_or(Ok(()), |(name, offset)| self.set(name, (length as i128 - offset).to_string()))
    }

    /// The first turn of a list. Another column may have begun it already.
    fn begin(&mut self, axis: AxisId, length: usize) -> Result<usize, Misfit> {
        let around = self.turns[self.model.axes[axis].parent];
        // Other lines of a `one of:` have no turns here.
        for turn in self.values.runs[axis].len()..=around {
            self.values.add_run(axis, if turn == around { length } else { 0 }, 1);
        }
        match self.values.runs[axis][around] {
            run if run.len == length => self.note_length(axis, length).map(|()| run.start),
            run => Err(Misfit::new(format!(
                "the repair has left it with a length of {length}, and another column with {}",
                run.len
            ))),
        }
    }
}

fn slot<T: Default>(column: &mut Vec<T>, turn: usize) -> &mut T {
    column.resize_with(column.len().max(turn + 1), T::default);
    &mut column[turn]
}

fn token(model: &Model, id: NameId, data: &Data) -> Result<String, Misfit> {
    let name = &model.names[id];
    Ok(match (data, name.kind) {
        (Data::Float(value), Kind::Number { decimals, .. }) => {
            format!("{value:.*}", decimals as usize)
        }
        (Data::Float(value), _) => value.to_string(),
        // A `Decimal` may have more places than the spec.
        (Data::Text(text), Kind::Number { decimals, .. }) if text.contains('.') => {
            let (whole, fraction) = text.split_once('.').unwrap_or_default();
            let (fraction, places) = (fraction.trim_end_matches('0'), decimals as usize);
            format!("{whole}.{fraction:0<places$}").trim_end_matches('.').to_owned()
        }
        (Data::Text(text), _) => text.clone(),
        (Data::Byte(byte), Kind::Number { .. } | Kind::AnyToken) => byte.to_string(),
        (Data::Byte(byte), _) => char::from(*byte).into(),
        (Data::List(letters) | Data::Tuple(letters), _) => {
            letters.iter().map(|letter| token(model, id, letter)).collect::<Result<_, _>>()?
        }
        (Data::Variant { name: variant, .. }, kind) => {
            let spelled = |&value: &i128| match kind {
                Kind::Word => model.words[value as usize].clone(),
                _ => letter_of(value).into(),
            };
            let listed = name.listed.iter().filter(|_| !matches!(kind, Kind::Number { .. }));
            let words = Vec::from_iter(listed.flat_map(|(all, _)| all).map(spelled));
            find_word(words.iter().map(String::as_str), variant)
                .map_or(*variant, |at| &words[at])
                .to_owned()
        }
        (Data::Struct { name, .. }, _) => {
            return Err(Misfit::new(format!("`{name}` is no letter")));
        }
    })
}
