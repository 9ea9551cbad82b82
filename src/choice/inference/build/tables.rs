//! What the rows of a table show when they are taken together.

use std::collections::HashSet;
use std::ops::Range;

use crate::choice::inference::evidence::LONGEST_HEADER;
use crate::choice::inference::layout::{Event, Layout, Shape, Step};
use crate::choice::inference::lines::{Lines, number};
use crate::choice::structure::Item;
use crate::choice::structure::links::Components;

const MOST_TAGS: usize = 8;

/// Whether a step's first column names kinds of lines, as in `1 p x` and `2 l r`.
pub(super) fn has_tags(
    lines: &Lines<'_>,
    layout: &Layout,
    events: &[(usize, Event)],
    step: usize,
) -> bool {
    let Shape::Fixed(2..=LONGEST_HEADER) = layout.shapes[step] else {
        return layout.shapes[step] == Shape::Tagged;
    };
    let rows = events.iter().filter_map(|(own, event)| match event {
        Event::Lines(rows) if *own == step && layout.steps[step] != Step::Line => {
            Some(rows.clone())
        }
        _ => None,
    });
    let (mut tags, mut count, mut largest) = (HashSet::new(), 0, 0);
    for line in rows.flatten() {
        tags.extend(lines.token(line, 0));
        (count, largest) = (count + 1, largest.max(lines.count(line, 1).unwrap_or(usize::MAX)));
        if tags.len() > MOST_TAGS {
            return false;
        }
    }
    let is_tag =
        |tag: &&str| number(tag).is_none_or(|(units, _)| (0..=tags.len() as i64).contains(&units));
    tags.len() > 1 && count >= 4 * tags.len() && largest > 2 * tags.len() && tags.iter().all(is_tag)
}

/// Whether the lines start with the edges of a tree, with its vertices numbered from 0 or 1.
pub(super) fn is_tree(lines: &Lines<'_>, mut rows: Range<usize>) -> bool {
    let vertices = rows.len() + 1;
    let (mut components, mut has_extreme) = (Components::new(vertices + 1), [false; 2]);
    let is_forest = rows.all(|line| {
        let ends = [0, 1].map(|column| lines.count(line, column).filter(|end| *end <= vertices));
        has_extreme = [0, 1].map(|side| has_extreme[side] || ends.contains(&Some(side * vertices)));
        ends[0]
            .zip(ends[1])
            .is_some_and(|(first, second)| components.join([first as Item, second as Item]))
    });
    is_forest && has_extreme != [true; 2]
}

/// Whether each line ends with the same token, as lists that end with `0` do.
pub(super) fn has_terminator(lines: &Lines<'_>, rows: Range<usize>) -> bool {
    let last = |line: usize| lines.token(line, lines.width(line).checked_sub(1)?);
    rows.len() > 2
        && last(rows.start).is_some()
        && rows.clone().all(|line| last(line) == last(rows.start))
}
