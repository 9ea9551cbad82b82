//! Prints values: as the text of a whole input, or one by one for an error message.

use super::model::values::{Cursor, Values};
use super::model::{AxisId, Kind, Model, NameId, Node, letter_of};
use crate::text::{escape, push_decimal, quoted};

pub(super) fn print(model: &Model, values: &Values) -> String {
    print_with(model, values, &mut |cursor, name, text| push_token(cursor, values, name, text))
}

/// `values` gives only the lengths and the lines of each `one of:`, and `token` appends the rest.
pub(super) fn print_with(
    model: &Model,
    values: &Values,
    token: &mut impl FnMut(&Cursor<'_>, NameId, &mut String),
) -> String {
    let mut text = String::new();
    print_nodes(&mut Cursor::new(model), values, &model.layout, token, &mut text);
    text
}

fn print_nodes(
    cursor: &mut Cursor<'_>,
    values: &Values,
    nodes: &[Node],
    token: &mut impl FnMut(&Cursor<'_>, NameId, &mut String),
    text: &mut String,
) {
    for node in nodes {
        match node {
            Node::Value(name) => {
                let (before, start) = (text.len(), separate(text));
                token(cursor, *name, text);
                if text.len() == start {
                    text.truncate(before);
                }
            }
            Node::Literal(word) => push_word(text, word),
            Node::LineEnd => text.push('\n'),
            Node::Loop(axis, body) | Node::Until { axis, body, .. } => {
                for turn in cursor.run(values, *axis).unwrap_or_default().turns() {
                    cursor.turns[*axis] = turn;
                    print_nodes(cursor, values, body, token, text);
                }
                if let Node::Until { last_line, .. } = node
                    && !last_line.is_empty()
                {
                    push_word(text, &(last_line.join(" ") + "\n"));
                }
            }
            Node::Choice { tag, lines } => {
                let (word, nodes) = &lines[cursor.value(values, *tag).unwrap_or(0) as usize];
                push_word(text, word);
                print_nodes(cursor, values, nodes, token, text);
            }
        }
    }
}

/// Adds a space unless a line has just begun, and returns where the next token starts.
#[inline]
fn separate(text: &mut String) -> usize {
    if !matches!(text.as_bytes().last(), None | Some(b'\n')) {
        text.push(' ');
    }
    text.len()
}

fn push_word(text: &mut String, word: &str) {
    separate(text);
    text.push_str(word);
}

#[inline]
fn push_token(cursor: &Cursor<'_>, values: &Values, id: NameId, text: &mut String) {
    let name = &cursor.model.names[id];
    if let Kind::Letter { .. } = name.kind {
        let turns = cursor.run(values, name.axis).unwrap_or_default().turns();
        text.extend(values.columns[id][turns].iter().map(|&value| letter_of(value)));
    } else if let Some(value) = cursor.value(values, id) {
        push_value(cursor.model, values, id, value, text);
    }
}

#[inline]
fn push_value(model: &Model, values: &Values, name: NameId, value: i128, text: &mut String) {
    match model.names[name].kind {
        Kind::Number { decimals, is_padded } => {
            push_decimal(text, value, decimals as usize);
            if decimals > 0 && !is_padded {
                text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
            }
        }
        Kind::Tag | Kind::Hidden => push_decimal(text, value, 0),
        Kind::Letter { .. } => text.push(letter_of(value)),
        Kind::Word => text.push_str(&model.words[value as usize]),
        Kind::AnyToken => text.push_str(&values.tokens[value as usize]),
    }
}

/// The name's token in the current turn.
pub(super) fn token(cursor: &Cursor<'_>, values: &Values, name: NameId) -> String {
    let mut text = String::new();
    push_token(cursor, values, name, &mut text);
    text
}

/// Formats one value for a message: a number as it is, anything else in backticks.
pub(super) fn shown(model: &Model, values: &Values, name: NameId, value: i128) -> String {
    let mut text = String::new();
    push_value(model, values, name, value, &mut text);
    match model.names[name].kind {
        Kind::Number { .. } | Kind::Tag | Kind::Hidden => text,
        Kind::Letter { .. } | Kind::Word | Kind::AnyToken => quoted(text.as_bytes()),
    }
}

/// The name with its current subscripts down to `axis`, as in `A_{2,3}`. A `repeat` adds none.
pub(super) fn element(cursor: &Cursor<'_>, values: &Values, name: NameId, axis: AxisId) -> String {
    let model = cursor.model;
    let rows = model.path(axis).into_iter().filter(|&axis| !model.axes[axis].is_block);
    let subscript =
        |axis| Some(cursor.run(values, axis)?.subscript(cursor.turns[axis]).to_string());
    let subscripts = match &Vec::from_iter(rows.filter_map(subscript))[..] {
        [] => String::new(),
        [only] => format!("_{only}"),
        several => format!("_{{{}}}", several.join(",")),
    };
    let text = escape(model.names[name].text.as_bytes());
    match text.strip_suffix('|') {
        Some(string) => format!("{string}{subscripts}|"),
        None => text + &subscripts,
    }
}
