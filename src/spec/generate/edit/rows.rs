//! Edits of whole rows and strings.

use super::Editor;
use crate::choice::draw::Draw;
use crate::spec::model::values::ABSENT;
use crate::spec::model::{Kind, NameId, ROOT, letter_value};

/// A name, and a turn of the axis around its own.
type Row = (NameId, usize);

impl Editor<'_, '_, '_> {
    fn has_rows(&self, name: NameId) -> bool {
        let own = &self.model.names[name];
        self.is_amount(name)
            && own.presence.is_none()
            && own.kind != Kind::Tag
            && own.axis != ROOT
            && Some(own.axis) != self.drafter.network.datasets
    }

    fn is_string(&self, name: NameId) -> bool {
        self.has_rows(name) && matches!(self.model.names[name].kind, Kind::Letter { .. })
    }

    fn alphabet(&self, name: NameId) -> &[i128] {
        self.model.names[name].listed.as_ref().map_or(&[], |(listed, _)| listed)
    }

    fn any_row(&mut self, is_wanted: impl Fn(&Self, NameId) -> bool) -> Option<Row> {
        let name = self.name(is_wanted)?;
        let around = self.model.axes[self.model.names[name].axis].parent;
        Some((name, self.one_of(self.turns_of(around))))
    }

    /// `None` if it is empty.
    fn row(&self, (name, around): Row) -> Option<Vec<i128>> {
        let run = self.values.runs[self.model.names[name].axis].get(around)?;
        Some(self.values.columns[name][run.turns()].to_vec()).filter(|row| !row.is_empty())
    }

    /// The name that gives this one's length, and nothing else's.
    fn own_length(&self, name: NameId) -> Option<NameId> {
        let id = self.model.names[name].axis;
        let (axis, plan) = (&self.model.axes[id], &self.drafter.network.axes[id]);
        let length = axis.count.name()?;
        let users = self.model.axes.iter().filter(|axis| axis.count.names().any(|it| it == length));
        let is_own = self.model.names[length].axis == axis.parent && users.count() == 1;
        (is_own && plan.names.len() == 1 && plan.children.is_empty()).then_some(length)
    }

    /// A row that cannot change its length takes as much as fits, again and again.
    fn set_row(&mut self, (name, around): Row, mut row: Vec<i128>) -> Option<()> {
        let axis = self.model.names[name].axis;
        let run = *self.values.runs[axis].get(around)?;
        match self.own_length(name).filter(|&length| self.values.columns[length][around] != ABSENT)
        {
            Some(length) => {
                row.truncate(self.aim.longest_row().max(run.len));
                self.values.columns[length][around] = row.len() as i128;
                self.values.runs[axis][around].len = row.len();
                for later in &mut self.values.runs[axis][around + 1..] {
                    later.start = later.start + row.len() - run.len;
                }
            }
            None => row = row.into_iter().cycle().take(run.len).collect(),
        }
        self.values.columns[name].splice(run.turns(), row);
        Some(())
    }

    /// `row` is not empty.
    fn rearranged(&mut self, name: NameId, mut row: Vec<i128>) -> Vec<i128> {
        let (one, other) = (self.dice.below(row.len()), self.dice.below(row.len()));
        match self.dice.range(0..=13) {
            0..=2 => self.dice.shuffle(&mut row),
            3 => row.swap(one, other),
            4 | 13 => row.swap(one, one.saturating_sub(1)),
            5 => row.rotate_left(one),
            6 => row.reverse(),
            7 => row[one.min(other)..=one.max(other)].reverse(),
            8 => row.sort_unstable(),
            9 => row[one] = self.any_value(name),
            10 if row.len() > 1 => drop(row.remove(one)),
            11 => row.truncate(one + 1),
            _ => row.insert(one, row[one]),
        }
        row
    }
}

/// Makes a row a copy of another, or nearly: an anagram, a rotation, a prefix, one edit away.
pub(super) fn echo(editor: &mut Editor<'_, '_, '_>) -> Option<()> {
    let target @ (name, around) = editor.any_row(Editor::has_rows)?;
    let is_like = |editor: &Editor<'_, '_, '_>, other: NameId| {
        let hulls = &editor.drafter.hulls;
        editor.has_rows(other)
            && editor.is_string(other) == editor.is_string(name)
            && !hulls[other].meet(hulls[name]).is_empty()
    };
    let parent = |name: NameId| editor.model.axes[editor.model.names[name].axis].parent;
    let is_beside = |editor: &Editor<'_, '_, '_>, other| {
        other != name && is_like(editor, other) && parent(other) == parent(name)
    };
    let has_one_row = editor.turns_of(parent(name)).len() == 1;
    let source = match editor.name(is_beside) {
        Some(other) if has_one_row || editor.dice.chance(1, 2) => (other, around),
        _ => editor.any_row(is_like).filter(|&source| source != target)?,
    };
    let mut row = editor.row(source)?;
    for _ in 0..editor.dice.pick(&[0, 1, 1, 1, 1, 2]) {
        row = editor.rearranged(name, row);
    }
    editor.set_row(target, row)
}

pub(super) fn rearrange(editor: &mut Editor<'_, '_, '_>) -> Option<()> {
    let row = editor.any_row(Editor::has_rows)?;
    let values = editor.rearranged(row.0, editor.row(row)?);
    editor.set_row(row, values)
}

/// A palindrome.
pub(super) fn mirror(editor: &mut Editor<'_, '_, '_>) -> Option<()> {
    let row = editor.any_row(Editor::is_string)?;
    let mut letters = editor.row(row)?;
    for place in 0..letters.len() / 2 {
        let opposite = letters.len() - 1 - place;
        letters[opposite] = letters[place];
    }
    editor.set_row(row, letters)
}

/// Puts a word from a source or an answer into a string: as all of it, at an end, or anywhere.
pub(super) fn spell(editor: &mut Editor<'_, '_, '_>) -> Option<()> {
    let row = editor.any_row(Editor::is_string)?;
    let words = editor.aim.literals.words.iter();
    let mut words =
        Vec::from_iter(words.map(|word| Vec::from_iter(word.chars().map(letter_value))));
    words.retain(|word| word.iter().all(|letter| editor.alphabet(row.0).contains(letter)));
    let word = words.get(editor.dice.below(words.len()))?;
    let mut letters = editor.row(row)?;
    let is_fixed = editor.own_length(row.0).is_none();
    let kept = if is_fixed { letters.len().saturating_sub(word.len()) } else { letters.len() };
    letters.truncate(if !is_fixed && editor.dice.chance(1, 3) { 0 } else { kept });
    let anywhere = editor.dice.range(0..=letters.len());
    let place = editor.dice.pick(&[0, letters.len(), letters.len(), anywhere]);
    letters.splice(place..place, word.iter().copied());
    editor.set_row(row, letters)
}

/// Gives the first letter, the middle and the last letter each one class, as in `A1234B`.
pub(super) fn sort_letters_by_class(editor: &mut Editor<'_, '_, '_>) -> Option<()> {
    let row = editor.any_row(Editor::is_string)?;
    let alphabet = editor.alphabet(row.0).to_vec();
    let classes = Vec::from_iter(alphabet.chunk_by(|one, next| one + 1 == *next));
    (1 < classes.len() && classes.len() < alphabet.len()).then_some(())?;
    let mut letters = editor.row(row)?;
    let ([first, middle, last], length) =
        ([(); 3].map(|()| editor.dice.pick(&classes)), letters.len());
    for (place, letter) in letters.iter_mut().enumerate() {
        let class = if place == 0 {
            first
        } else if place + 1 == length {
            last
        } else {
            middle
        };
        *letter = class[editor.dice.edgy(0..=class.len() - 1)];
    }
    editor.set_row(row, letters)
}
