//! Edits of single values, and of all values alike.

use super::super::range::Range;
use super::super::style::{Context, Style};
use super::Editor;
use crate::choice::draw::Draw;
use crate::spec::model::values::ABSENT;
use crate::spec::model::{Kind, LARGEST, NameId};

/// A sum runs over no more values than this.
const LONGEST_SUM: usize = 64;

impl Editor<'_, '_, '_> {
    fn is_number(&self, name: NameId) -> bool {
        let own = &self.model.names[name];
        matches!(own.kind, Kind::Number { .. }) && own.listed.is_none()
    }

    fn is_free_number(&self, name: NameId) -> bool {
        self.is_number(name) && self.is_amount(name)
    }

    /// The values that an edit may give the name.
    fn range(&self, name: NameId) -> Range {
        let hull = self.drafter.hulls[name].meet(Range::new(-LARGEST, LARGEST));
        if self.is_number(name) { self.aim.window(hull, self.model.names[name].kind) } else { hull }
    }

    /// A name, one of its turns, and the value there.
    fn cell(&mut self, is_wanted: impl Fn(&Self, NameId) -> bool) -> Option<(NameId, usize, i128)> {
        let name = self.name(is_wanted)?;
        let turn = self.one_of(self.turns(name));
        Some((name, turn, self.values.get(name, turn)?))
    }

    fn set(&mut self, name: NameId, turn: usize, value: i128) {
        self.values.columns[name][turn] = self.range(name).clamp(value);
    }

    /// So many values in one style.
    fn any_values(&mut self, name: NameId, count: usize) -> Vec<i128> {
        let listed = self.model.names[name].listed.as_ref().map(|(listed, _)| listed);
        let range = listed.map_or(self.range(name), |all| Range::new(0, all.len() as i128 - 1));
        let (style, literals) = (Style::any(count == 1, self.dice), &self.aim.literals.numbers);
        let mut previous = None;
        let draw = |place| {
            let context =
                Context { place: (place, count), row: 0, previous, recent: &[], literals };
            let drawn = *previous.insert(style.draw(range, &context, self.dice));
            listed.map_or(drawn, |listed| listed[drawn as usize])
        };
        (0..count).map(draw).collect()
    }

    pub(super) fn any_value(&mut self, name: NameId) -> i128 {
        self.any_values(name, 1)[0]
    }

    fn small_step(&mut self) -> i128 {
        let size = match &self.aim.literals.numbers[..] {
            all @ [_, ..] if self.dice.chance(1, 4) => all[self.dice.magnitude(0..=all.len() - 1)],
            _ if self.dice.chance(1, 3) => self.dice.range(2..=10),
            _ => 1,
        };
        self.dice.pick(&[size, -size])
    }

    fn change_all(&mut self, names: &[NameId], change: impl Fn(i128) -> i128) {
        for &name in names {
            let (range, turns) = (self.range(name), self.turns(name));
            for value in self.values.columns[name][turns].iter_mut().filter(|it| **it != ABSENT) {
                *value = range.clamp(change(*value));
            }
        }
    }

    /// The name alone, or with all that have its range.
    fn kin(&self, name: NameId) -> Vec<NameId> {
        let hulls = &self.drafter.hulls;
        let is_kin = |&other: &NameId| self.is_amount(other) && hulls[other] == hulls[name];
        (0..self.model.names.len()).filter(is_kin).collect()
    }
}

pub(super) fn nudge(editor: &mut Editor<'_, '_, '_>) -> Option<()> {
    let (name, turn, value) = editor.cell(|editor, name| !editor.model.is_size(name))?;
    let value = match editor.dice.range(0..=7) {
        0 => value.saturating_mul(2),
        1 => value / 2,
        _ => value + editor.small_step(),
    };
    editor.set(name, turn, value);
    Some(())
}

pub(super) fn redraw(editor: &mut Editor<'_, '_, '_>) -> Option<()> {
    let (name, turn, _) = editor.cell(|editor, name| !editor.model.is_size(name))?;
    let value = match editor.dice.chance(1, 3) {
        true => editor.cell(|editor, other| editor.kin(name).contains(&other))?.2,
        false => editor.any_value(name),
    };
    editor.set(name, turn, value);
    Some(())
}

/// Draws all values of one name again.
pub(super) fn restyle(editor: &mut Editor<'_, '_, '_>) -> Option<()> {
    let name =
        editor.name(|editor, name| !editor.model.is_size(name) && !editor.model.is_end(name))?;
    let turns = editor.turns(name);
    let values = editor.any_values(name, turns.len());
    editor.values.columns[name].splice(turns, values);
    Some(())
}

/// A budget that some prices use up exactly, or a target that is a product of others, or one off.
pub(super) fn meet(editor: &mut Editor<'_, '_, '_>) -> Option<()> {
    let is_single = editor.dice.chance(2, 3);
    let (name, turn, _) = editor.cell(|editor, name| {
        editor.is_free_number(name) && (!is_single || editor.turns(name).len() == 1)
    })?;
    let other = |editor: &mut Editor<'_, '_, '_>| {
        let is_alone = editor.turns(name).len() == 1;
        editor.cell(|editor, other| editor.is_number(other) && !(is_alone && other == name))
    };
    let (source, _, one) = other(editor)?;
    let (two, three) = (other(editor)?.2, other(editor)?.2);
    let product = one.saturating_mul(two);
    let value = match editor.dice.range(0..=10) {
        0 => one,
        1 => one + two,
        2 => (one - two).abs(),
        3 | 4 => product,
        5 => product.saturating_add(three),
        6 => product.saturating_sub(three),
        7 => one.saturating_mul(editor.dice.range(2..=4)),
        _ => {
            let takes_all = editor.dice.chance(1, 2);
            let turns = editor.turns(source).take(LONGEST_SUM);
            let terms = turns.filter(|&at| {
                (source, at) != (name, turn) && (takes_all || editor.dice.chance(1, 2))
            });
            terms.filter_map(|at| editor.values.get(source, at)).fold(0, i128::saturating_add)
        }
    };
    let value = value.saturating_add(editor.dice.pick(&[0, 0, 0, 1, -1]));
    editor.range(name).contains(value).then(|| editor.set(name, turn, value))
}

/// Keeps how the values lie to each other, but a little way off, at a bound, or scaled up.
pub(super) fn move_all(editor: &mut Editor<'_, '_, '_>) -> Option<()> {
    let name = editor.name(|editor, name| {
        editor.is_amount(name) && editor.model.names[name].kind != Kind::Tag
    })?;
    let names = match editor.dice.range(0..=2) {
        1 if editor.is_number(name) => {
            (0..editor.model.names.len()).filter(|&name| editor.is_free_number(name)).collect()
        }
        2 => vec![name],
        _ => editor.kin(name),
    };
    let (mut room_above, mut room_below, mut most_factor) = (LARGEST, LARGEST, LARGEST);
    for &name in &names {
        let range = editor.range(name);
        for value in editor.turns(name).filter_map(|turn| editor.values.get(name, turn)) {
            room_above = room_above.min(range.most - value);
            room_below = room_below.min(value - range.least);
            most_factor = most_factor.min(range.sizes().most / value.abs().max(1));
        }
    }
    let (factor, shift) = match editor.dice.range(0..=6) {
        0 | 1 => (1, room_above),
        2 => (1, -room_below),
        3 if editor.is_number(name) => (most_factor.max(1), 0),
        4 if editor.is_number(name) => (editor.dice.magnitude(1..=most_factor.max(1)), 0),
        _ => (1, editor.small_step()),
    };
    editor.change_all(&names, |value| value.saturating_mul(factor).saturating_add(shift));
    Some(())
}

/// Keeps which values are equal.
pub(super) fn relabel(editor: &mut Editor<'_, '_, '_>) -> Option<()> {
    let (name, _, old) = editor.cell(Editor::is_amount)?;
    let new = editor.any_value(name);
    let swapped = |value| {
        if value == old {
            new
        } else if value == new {
            old
        } else {
            value
        }
    };
    editor.change_all(&editor.kin(name), swapped);
    Some(())
}

/// Drops a turn, or repeats one.
pub(super) fn resize(editor: &mut Editor<'_, '_, '_>) -> Option<()> {
    let (name, turn, size) = editor.cell(|editor, name| editor.model.is_size(name))?;
    editor.gap = editor.dice.range(0..=size);
    let size = editor.dice.pick(&[size - 1, size + 1, size + 1, size + 2]);
    editor.values.columns[name][turn] = size;
    Some(())
}

/// Drops a turn, in one place or wherever the size has that value.
pub(super) fn shorten(editor: &mut Editor<'_, '_, '_>) -> Option<()> {
    let (name, turn, size) = editor.cell(|editor, name| editor.model.is_size(name))?;
    (size > editor.drafter.hulls[name].least).then_some(())?;
    editor.gap = editor.dice.range(0..=size);
    let is_everywhere = editor.dice.chance(1, 2);
    for (at, value) in editor.values.columns[name].iter_mut().enumerate() {
        *value -= i128::from(at == turn || (is_everywhere && *value == size));
    }
    Some(())
}
