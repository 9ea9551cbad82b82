//! The result of one cut on each kind of format, parsed by the likeliest guess.

use super::guesses;
use crate::choice::structure::Repair::{self, Contract, Loose, Merge, Prune};
use crate::choice::structure::Value;

/// Drops items from the list of the `nth` count. A `|` stands for a line break.
fn cut(text: &str, nth: usize, dropped: &[u32], repair: Repair) -> Option<String> {
    let document = guesses(&(text.replace('|', "\n") + "\n")).swap_remove(0);
    let mut counts = document.cells.iter().filter_map(|cell| match cell.value {
        Value::Count { dim, .. } => Some(document.items(dim).start),
        _ => None,
    });
    let first = counts.nth(nth).unwrap();
    let left = document.without(dropped.iter().map(|place| first + place), repair)?.print()?;
    Some(left.strip_suffix('\n').unwrap().replace('\n', "|"))
}

#[track_caller]
fn assert_cut(text: &str, nth: usize, dropped: &[u32], repair: Repair, expected: &str) {
    assert_eq!(cut(text, nth, dropped, repair).as_deref(), Some(expected));
}

#[test]
fn lists_that_share_a_count_lose_the_same_item() {
    assert_cut(
        "4|10 20 30 40|wxyz|-0.50 1.25 7.00 9.90",
        0,
        &[1],
        Prune,
        "3|10 30 40|wyz|-0.50 7.00 9.90",
    );
    assert_cut("3|10 11 20 21 30 31", 0, &[0], Prune, "2|20 21 30 31");
    assert_cut("5|10 20 30 40 50|15 25 35 45", 0, &[0], Prune, "4|20 30 40 50|25 35 45");
    assert_cut("3|10 11 12 13 14 15 16 17", 0, &[0, 1, 2, 3], Prune, "2|14 15 16 17");
    assert_eq!(cut("3|10 11 12 13 14 15 16 17", 0, &[0], Prune), None);
    assert_eq!(cut("2|10 20", 0, &[0, 1], Loose), None);
}

#[test]
fn grids_lose_rows_columns_and_layers() {
    assert_cut("2 3|#.*|*#.", 1, &[1], Prune, "2 2|#*|*.");
    assert_cut("3|0 12 13|12 0 23|13 23 0", 0, &[1], Prune, "2|0 13|13 0");
    assert_cut("4|10|20 21|30 31 32|40 41 42 43", 0, &[1], Prune, "3|10|30 32|40 42 43");
    assert_cut("4|12 13 14|23 24|34", 0, &[1], Prune, "3|13 14|34");
    let cube = "2 3 4|abcd|efgh|ijkl||mnop|qrst|uvwx|";
    assert_cut(cube, 0, &[0], Prune, "1 3 4|mnop|qrst|uvwx|");
    assert_cut(cube, 1, &[1], Prune, "2 2 4|abcd|ijkl||mnop|uvwx|");
}

#[test]
fn a_test_case_takes_its_lists_along() {
    assert_cut("3|2|10 20|1|30|3|40 50 60", 0, &[0, 1], Prune, "1|3|40 50 60");
    let until_zero = "2|10|20|".repeat(20) + "3|30|40|50|0";
    assert_cut(&until_zero, 20, &[1], Prune, &until_zero.replace("3|30|40", "2|30"));
}

#[test]
fn a_range_closes_in_and_a_bound_is_capped() {
    let ranges = "6 4|10 20 30 40 50 60|2 5|1 6|3 3|6 6";
    assert_cut(ranges, 0, &[1, 4], Merge, "4 4|10 30 40 60|2 3|1 4|2 2|4 4");
    assert_cut("5 4|10 20 30 40 50", 0, &[0, 1], Prune, "3 3|30 40 50");
}

#[test]
fn a_tree_stays_a_tree_in_each_encoding() {
    assert_cut("5|1 2|2 3|2 4|4 5", 0, &[1], Prune, "4|1 2|1 3|3 4");
    assert_cut("6|1 1 2 4 4", 0, &[3], Prune, "5|1 1 2 2");
    assert_cut("5|-1 1 1 2 4", 0, &[0], Prune, "4|-1 1 1 3");
    assert_cut("5|-1 0 0 1 3", 0, &[1], Prune, "4|-1 0 0 2");
    assert_cut("4|1 1|3 0 2 3|1 1|1 1", 0, &[1], Prune, "3|2 1 2|1 0|1 0");
    assert_cut("5|2 5|3 4|0 0|0 0|0 0", 0, &[1], Prune, "3|2 3|0 0|0 0");
}

#[test]
fn a_graph_stays_simple_and_connected_unless_the_cut_is_loose() {
    let ring = "5 6|1 2 91|3 2 92|3 4 93|5 4 94|5 1 95|1 3 96";
    assert_cut(ring, 0, &[3], Prune, "4 4|1 2 91|3 2 92|4 1 95|1 3 96");
    assert_cut(ring, 0, &[3], Contract, "4 5|1 2 91|3 2 92|3 4 93|4 1 95|1 3 96");
    assert_cut(ring, 0, &[1], Merge, "4 4|1 2 91|2 3 93|4 3 94|4 1 95");
    assert_cut(ring, 1, &[0, 1], Prune, "5 5|1 2 91|3 4 93|5 4 94|5 1 95|1 3 96");
    assert_cut(ring, 1, &[0, 1], Loose, "5 4|3 4 93|5 4 94|5 1 95|1 3 96");
}

#[test]
fn a_permutation_keeps_its_order_or_its_cycles() {
    assert_cut("5|3 5 4 2 1", 0, &[1], Prune, "4|3 4 2 1");
    assert_cut("5|3 5 4 2 1", 0, &[1], Merge, "4|2 3 4 1");
}
