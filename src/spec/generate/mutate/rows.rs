//! Mutations of whole rows and strings.

use super::Mutator;
use crate::choice::draw::Draw;
use crate::spec::model::values::ABSENT;
use crate::spec::model::{Kind, Model, NameId, ROOT, letter_value};

/// A row's name, and the turn of the enclosing axis in which it stands.
type RowId = (NameId, usize);

fn has_rows(mutator: &Mutator<'_, '_>, name: NameId) -> bool {
    let own = &mutator.model.names[name];
    mutator.is_amount(name)
        && own.presence.is_none()
        && own.kind != Kind::Tag
        && own.axis != ROOT
        && Some(own.axis) != mutator.network.datasets
}

fn is_string(mutator: &Mutator<'_, '_>, name: NameId) -> bool {
    has_rows(mutator, name) && matches!(mutator.model.names[name].kind, Kind::Letter { .. })
}

fn alphabet(model: &Model, name: NameId) -> &[i128] {
    model.names[name].listed.as_ref().map_or(&[], |(listed, _)| listed)
}

fn any_row(
    mutator: &mut Mutator<'_, '_>,
    is_wanted: impl Fn(&Mutator<'_, '_>, NameId) -> bool,
) -> Option<RowId> {
    let name = mutator.any_name(is_wanted)?;
    let around = mutator.model.axes[mutator.model.names[name].axis].parent;
    Some((name, mutator.any_turn(mutator.turns_of(around))))
}

/// `None` if it is empty.
fn get_row(mutator: &Mutator<'_, '_>, (name, around): RowId) -> Option<Vec<i128>> {
    let run = mutator.values.runs[mutator.model.names[name].axis].get(around)?;
    Some(mutator.values.columns[name][run.turns()].to_vec()).filter(|row| !row.is_empty())
}

/// The name that holds this row's length, if no other list depends on it.
fn own_length(mutator: &Mutator<'_, '_>, name: NameId) -> Option<NameId> {
    let id = mutator.model.names[name].axis;
    let (axis, plan) = (&mutator.model.axes[id], &mutator.network.axes[id]);
    let length = axis.count.name()?;
    let users = mutator.model.axes.iter().filter(|axis| axis.count.names().any(|it| it == length));
    let is_own = mutator.model.names[length].axis == axis.parent && users.count() == 1;
    (is_own && plan.names.len() == 1 && plan.children.is_empty()).then_some(length)
}

/// Replaces a row. If its length is fixed, the new values are cut or repeated to fit.
fn set_row(mutator: &mut Mutator<'_, '_>, (name, around): RowId, mut row: Vec<i128>) -> Option<()> {
    let axis = mutator.model.names[name].axis;
    let run = *mutator.values.runs[axis].get(around)?;
    match own_length(mutator, name).filter(|&it| mutator.values.columns[it][around] != ABSENT) {
        Some(length) => {
            row.truncate(mutator.target.longest_row().max(run.len));
            mutator.values.columns[length][around] = row.len() as i128;
            mutator.values.runs[axis][around].len = row.len();
            for later in &mut mutator.values.runs[axis][around + 1..] {
                later.start = later.start + row.len() - run.len;
            }
        }
        None => row = row.into_iter().cycle().take(run.len).collect(),
    }
    mutator.values.columns[name].splice(run.turns(), row);
    Some(())
}

/// `row` is not empty.
fn rearranged(mutator: &mut Mutator<'_, '_>, name: NameId, mut row: Vec<i128>) -> Vec<i128> {
    let (one, other) = (mutator.choices.below(row.len()), mutator.choices.below(row.len()));
    match mutator.choices.range(0..=13) {
        0..=2 => mutator.choices.shuffle(&mut row),
        3 => row.swap(one, other),
        4 | 13 => row.swap(one, one.saturating_sub(1)),
        5 => row.rotate_left(one),
        6 => row.reverse(),
        7 => row[one.min(other)..=one.max(other)].reverse(),
        8 => row.sort_unstable(),
        9 => row[one] = mutator.any_values(name, 1)[0],
        10 if row.len() > 1 => drop(row.remove(one)),
        11 => row.truncate(one + 1),
        _ => row.insert(one, row[one]),
    }
    row
}

/// Makes a row a copy of another, or nearly: an anagram, a rotation, a prefix, one edit away.
pub(super) fn copy(mutator: &mut Mutator<'_, '_>) -> Option<()> {
    let target @ (name, around) = any_row(mutator, has_rows)?;
    let is_like = |mutator: &Mutator<'_, '_>, other: NameId| {
        has_rows(mutator, other)
            && is_string(mutator, other) == is_string(mutator, name)
            && !mutator.ranges[other].meet(mutator.ranges[name]).is_empty()
    };
    let parent = |name: NameId| mutator.model.axes[mutator.model.names[name].axis].parent;
    let is_beside = |mutator: &Mutator<'_, '_>, other| {
        other != name && is_like(mutator, other) && parent(other) == parent(name)
    };
    let has_one_row = mutator.turns_of(parent(name)).len() == 1;
    let source = match mutator.any_name(is_beside) {
        Some(other) if has_one_row || mutator.choices.chance(1, 2) => (other, around),
        _ => any_row(mutator, is_like).filter(|&source| source != target)?,
    };
    let mut row = get_row(mutator, source)?;
    for _ in 0..mutator.choices.pick(&[0, 1, 1, 1, 1, 2]) {
        row = rearranged(mutator, name, row);
    }
    set_row(mutator, target, row)
}

pub(super) fn rearrange(mutator: &mut Mutator<'_, '_>) -> Option<()> {
    let row = any_row(mutator, has_rows)?;
    let values = rearranged(mutator, row.0, get_row(mutator, row)?);
    set_row(mutator, row, values)
}

/// Mirrors the first half of a string onto the second.
pub(super) fn palindrome(mutator: &mut Mutator<'_, '_>) -> Option<()> {
    let row = any_row(mutator, is_string)?;
    let mut letters = get_row(mutator, row)?;
    for place in 0..letters.len() / 2 {
        let opposite = letters.len() - 1 - place;
        letters[opposite] = letters[place];
    }
    set_row(mutator, row, letters)
}

/// Puts a word from a source or an answer into a string: as all of it, at an end, or anywhere.
pub(super) fn insert_word(mutator: &mut Mutator<'_, '_>) -> Option<()> {
    let row = any_row(mutator, is_string)?;
    let encode = |word: &String| Vec::from_iter(word.chars().map(letter_value));
    let mut words = Vec::from_iter(mutator.target.literals.words.iter().map(encode));
    words.retain(|word| word.iter().all(|letter| alphabet(mutator.model, row.0).contains(letter)));
    let word = words.get(mutator.choices.below(words.len()))?;
    let mut letters = get_row(mutator, row)?;
    let is_fixed = own_length(mutator, row.0).is_none();
    let kept = if is_fixed { letters.len().saturating_sub(word.len()) } else { letters.len() };
    letters.truncate(if !is_fixed && mutator.choices.chance(1, 3) { 0 } else { kept });
    let anywhere = mutator.choices.range(0..=letters.len());
    let place = mutator.choices.pick(&[0, letters.len(), letters.len(), anywhere]);
    letters.splice(place..place, word.iter().copied());
    set_row(mutator, row, letters)
}

/// Draws the first, the middle and the last letters each from one character class: `A1234B`.
pub(super) fn group_by_class(mutator: &mut Mutator<'_, '_>) -> Option<()> {
    let row = any_row(mutator, is_string)?;
    let alphabet = alphabet(mutator.model, row.0);
    let classes = Vec::from_iter(alphabet.chunk_by(|one, next| one + 1 == *next));
    (1 < classes.len() && classes.len() < alphabet.len()).then_some(())?;
    let mut letters = get_row(mutator, row)?;
    let ([first, middle, last], length) =
        ([(); 3].map(|()| mutator.choices.pick(&classes)), letters.len());
    for (place, letter) in letters.iter_mut().enumerate() {
        let class = match place {
            0 => first,
            _ if place + 1 == length => last,
            _ => middle,
        };
        *letter = class[mutator.choices.edgy(0..=class.len() - 1)];
    }
    set_row(mutator, row, letters)
}
