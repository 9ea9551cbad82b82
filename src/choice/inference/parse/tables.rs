//! Recognises special tables: commands, the edges of a tree, and rows with a terminator.

use std::collections::HashSet;
use std::ops::Range;

use crate::choice::inference::format::{Event, Format, LineShape, Part};
use crate::choice::inference::line_shapes::LONGEST_HEADER;
use crate::choice::inference::lines::{TokenLines, number};
use crate::choice::structure::Item;
use crate::choice::structure::links::UnionFind;

const MAX_TAGS: usize = 8;

/// Whether the first column of a table is a command code, as in `1 p x` and `2 l r`.
pub(super) fn has_tags(
    lines: &TokenLines<'_>,
    format: &Format,
    events: &[(usize, Event)],
    part: usize,
) -> bool {
    let LineShape::Fixed(2..=LONGEST_HEADER) = format.shapes[part] else {
        return format.shapes[part] == LineShape::Tagged;
    };
    let rows = events.iter().filter_map(|(own, event)| match event {
        Event::Rows(rows) if *own == part && format.parts[part] != Part::Line => Some(rows.clone()),
        _ => None,
    });
    let (mut tags, mut count, mut largest) = (HashSet::new(), 0, 0);
    for line in rows.flatten() {
        tags.extend(lines.token(line, 0));
        (count, largest) = (count + 1, largest.max(lines.count(line, 1).unwrap_or(usize::MAX)));
        if tags.len() > MAX_TAGS {
            return false;
        }
    }
    let is_tag =
        |tag: &&str| number(tag).is_none_or(|(units, _)| (0..=tags.len() as i64).contains(&units));
    tags.len() > 1 && count >= 4 * tags.len() && largest > 2 * tags.len() && tags.iter().all(is_tag)
}

/// Whether the first two columns are the edges of a tree, with vertices numbered from 0 or 1.
pub(super) fn is_tree(lines: &TokenLines<'_>, mut rows: Range<usize>) -> bool {
    let vertices = rows.len() + 1;
    let (mut components, mut has_extreme) = (UnionFind::new(vertices + 1), [false; 2]);
    let is_forest = rows.all(|line| {
        let ends = [0, 1].map(|column| lines.count(line, column).filter(|end| *end <= vertices));
        has_extreme = [0, 1].map(|side| has_extreme[side] || ends.contains(&Some(side * vertices)));
        let [Some(first), Some(second)] = ends else { return false };
        components.join([first as Item, second as Item])
    });
    is_forest && has_extreme != [true; 2]
}

/// Whether each line ends with the same token, as lists that end with `0` do.
pub(super) fn has_terminator(lines: &TokenLines<'_>, rows: Range<usize>) -> bool {
    let last = |line: usize| lines.token(line, lines.width(line).checked_sub(1)?);
    rows.len() > 2
        && last(rows.start).is_some()
        && rows.clone().all(|line| last(line) == last(rows.start))
}
