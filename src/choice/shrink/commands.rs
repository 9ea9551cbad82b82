//! Groups commands by their key, so that `remove x` is kept or dropped with its `add x`.

use std::collections::HashMap;

use crate::choice::structure::{DimId, Document, Item, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Word(&'a str),
    Number(i64),
    Item(Item),
}

/// For each item that is a command, the first command with the same first operand.
fn groups(document: &Document, dim: DimId) -> Vec<Option<Item>> {
    let items = document.items(dim);
    let (mut groups, mut firsts) = (vec![None; items.len()], HashMap::new());
    for pair in document.cells.windows(2).filter(|pair| items.contains(&pair[0].item)) {
        let key = match (pair[0].value, pair[1].value) {
            (Value::Tag(_), Value::Word { span, .. }) => Key::Word(document.text_of(span)),
            (Value::Tag(_), Value::Number { units, .. }) => Key::Number(units),
            (Value::Tag(_), Value::Index { item, .. }) => Key::Item(item),
            _ => continue,
        };
        groups[(pair[0].item - items.start) as usize] =
            Some(*firsts.entry(key).or_insert(pair[0].item));
    }
    groups
}

/// Sorts `items` so that commands with the same key are adjacent.
pub(super) fn sort_by_key(document: &Document, dim: DimId, items: &mut [Item]) {
    let (groups, start) = (groups(document, dim), document.items(dim).start);
    if groups.iter().any(Option::is_some) {
        items.sort_by_key(|&item| groups[(item - start) as usize].unwrap_or(item));
    }
}

/// The items whose key differs from that of the last command.
pub(super) fn unrelated_to_the_last(document: &Document, dim: DimId) -> Vec<Item> {
    let groups = groups(document, dim);
    let Some(&Some(last)) = groups.last() else { return Vec::new() };
    let items = document.items(dim).zip(groups);
    items.filter(|(_, group)| *group != Some(last)).map(|(item, _)| item).collect()
}
