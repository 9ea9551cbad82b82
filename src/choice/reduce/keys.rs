//! Commands about one word or number belong together: `remove x` needs its `add x`.

use std::collections::HashMap;

use crate::choice::structure::{AxisId, Document, Item, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Word(&'a str),
    Number(i64),
    Item(Item),
}

/// For each item of the axis: if it is a command, the first one that has the same first operand.
fn groups(document: &Document, axis: AxisId) -> Vec<Option<Item>> {
    let items = document.axis(axis).items();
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

/// Puts the commands with one key side by side.
pub(super) fn sort_by_key(document: &Document, axis: AxisId, items: &mut [Item]) {
    let (groups, start) = (groups(document, axis), document.axis(axis).items().start);
    if groups.iter().any(Option::is_some) {
        items.sort_by_key(|&item| groups[(item - start) as usize].unwrap_or(item));
    }
}

/// The commands with another key than the last one's.
pub(super) fn unrelated_to_the_last(document: &Document, axis: AxisId) -> Vec<Item> {
    let groups = groups(document, axis);
    let Some(&Some(last)) = groups.last() else { return Vec::new() };
    document
        .axis(axis)
        .items()
        .zip(groups)
        .filter(|(_, group)| *group != Some(last))
        .map(|(item, _)| item)
        .collect()
}
