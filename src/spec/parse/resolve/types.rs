//! Type inference: decides which names are strings, words and decimals, and which values they may
//! have. It runs before any comparison is lowered.

use super::big_numbers::rewrite_as_strings;
use super::{Scope, Slot, Symbol};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Expr;
use crate::spec::model::{Axis, Kind, LARGEST, Name, NameId, letter_value};
use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::constraints::comparison::{Cmp, CmpOp};
use crate::spec::parse::constraints::{Constraint, Fact, Statement};
use crate::spec::parse::lower::expression::Lowering;

pub(super) const STRING: Kind = Kind::Letter { length: None, may_be_empty: true };

pub(in crate::spec) fn infer(
    scope: &mut Scope,
    constraints: &mut [Constraint],
) -> Result<(), SpecError> {
    rewrite_as_strings(constraints)?;
    for (statement, source) in statements(constraints) {
        let (term, kind) = match &statement.fact {
            Fact::String(term, _) => (term, STRING),
            // An extra subscript selects a character: `S_i is one of a b` makes `S` a string.
            Fact::OneOf(term, _)
                if scope.candidates(term, false).is_empty()
                    && term.name().is_some_and(|(_, all)| !all.is_empty()) =>
            {
                (&term.rebuilt(term.children()[..term.children().len() - 1].to_vec()), STRING)
            }
            &Fact::Decimals(ref term, decimals, is_padded) => {
                (term, Kind::Number { decimals, is_padded })
            }
            _ => continue,
        };
        if scope.picks_one(term) {
            let text = source.quote(&term.span);
            scope.warn(
                source,
                &format!(
                    "this is said of the whole row, and not of `{text}` alone. Leave the \
                     subscript out"
                ),
            );
        }
        for name in scope.names_of(term, source)? {
            if scope.model.names[name].kind != kind && kind == STRING {
                scope.pending.push(name);
            }
            scope.set_kind(name, kind, source)?;
        }
    }
    scope.pending.sort_unstable();
    while let Some(&name) = scope.pending.first() {
        add_char_axis(scope, name, constraints);
        scope.pending.remove(0);
    }
    let mut lists = Vec::new();
    for Constraint { source, statements } in constraints {
        for statement in std::mem::take(statements) {
            statements.extend(take_list(scope, statement, source, &mut lists)?);
        }
    }
    // So words are numbered in the order of the layout, whatever the order of the lines.
    lists.sort_by_key(|(name, ..)| *name);
    lists.iter().try_for_each(|(name, words, source)| allow(scope, *name, words, source))
}

pub(in crate::spec::parse) fn statements(
    constraints: &[Constraint],
) -> impl Iterator<Item = (&Statement, &Source)> {
    constraints
        .iter()
        .flat_map(|it| it.statements.iter().map(move |statement| (statement, &it.source)))
}

impl Scope {
    /// All names that the term may mean, whichever elements its subscripts select.
    pub(in crate::spec) fn names_of(
        &self,
        term: &Term,
        source: &Source,
    ) -> Result<Vec<NameId>, SpecError> {
        let mut candidates = self.candidates(term, false);
        if let ([], Some((_, rest))) = (&candidates[..], term.children().split_last())
            && term.name().is_some()
        {
            candidates = self.candidates(&term.rebuilt(rest.to_vec()), false);
        }
        let names = Vec::from_iter(candidates.iter().map(|(symbol, _)| symbol.name));
        let is_unknown = |part: &&Term| {
            part.name().is_some_and(|(base, _)| !self.is_declared(base))
                && !self.is_index(part)
                && !self.is_label(part)
        };
        match term.parts().find(is_unknown) {
            None if !names.is_empty() => Ok(names),
            unknown => Err(self.unknown_name(unknown.unwrap_or(term), source)),
        }
    }

    /// Whether a subscript picks one element, as in `A_1`, instead of running over the row.
    pub(in crate::spec::parse) fn picks_one(&self, term: &Term) -> bool {
        self.candidates(term, false).iter().any(|(_, slots)| {
            let mut subscripts = slots.iter().zip(term.children());
            subscripts.any(|(slot, it)| matches!(slot, Slot::Axis(..)) && !self.is_index(it))
        })
    }

    pub(in crate::spec) fn set_kind(
        &mut self,
        name: NameId,
        kind: Kind,
        source: &Source,
    ) -> Result<(), SpecError> {
        let name = &mut self.model.names[name];
        if ![Kind::AnyToken, kind].contains(&name.kind) {
            return Err(source
                .error(format!("another line makes `{}` a different kind of value", name.text)));
        }
        name.kind = kind;
        Ok(())
    }

    /// The value that stands for `word` in this name's column, if its type allows the word.
    pub(in crate::spec) fn value_of(&self, name: NameId, word: &str) -> Option<i128> {
        match (self.model.names[name].kind, &Vec::from_iter(word.chars())[..]) {
            (Kind::Letter { .. }, &[letter]) => Some(letter_value(letter)),
            (Kind::Word, _) => self.model.word_value(word.as_bytes()),
            (Kind::INTEGER, _) => integer(word),
            _ => None,
        }
    }
}

pub(in crate::spec::parse) fn integer(word: &str) -> Option<i128> {
    word.parse()
        .ok()
        .filter(|value: &i128| value.to_string() == word && value.unsigned_abs() <= LARGEST as u128)
}

/// Gives a string an axis for its characters. Its length comes from a constraint such as `|S| = N`
/// if `N` is read earlier, and is a hidden name otherwise.
fn add_char_axis(scope: &mut Scope, name: NameId, constraints: &[Constraint]) {
    let Name { axis: parent, presence, source, .. } = scope.model.names[name].clone();
    let fixed = statements(constraints).find_map(|(statement, source)| {
        let count = (0..2).find_map(|side| fixed_length(scope, name, (statement, side), source))?;
        Some((count, source.clone()))
    });
    let (count, length_rule) = fixed.unzip();
    let text = format!("|{}|", scope.model.names[name].text);
    let length =
        count.is_none().then(|| scope.add_name(text, parent, Kind::Hidden, presence, &source));
    let count = count.or(length.map(Expr::Value)).unwrap_or(Expr::Constant(0));
    let first = Expr::Constant(1);
    let axis = scope.add_axis(Axis { parent, first, count, is_block: false, presence, source });
    let own = &mut scope.model.names[name];
    (own.axis, own.length_rule) = (axis, length_rule);
    own.kind = Kind::Letter { length, may_be_empty: length.is_none() };
}

/// The string's length, if the statement has `|S|` on this side and a known value on the other.
fn fixed_length(
    scope: &mut Scope,
    name: NameId,
    (statement, side): (&Statement, usize),
    source: &Source,
) -> Option<Expr> {
    let cmp = statement.cmp().filter(|cmp| cmp.op == CmpOp::Equal)?;
    let (TermKind::Size(string), other) = (&cmp.sides[side].kind, &cmp.sides[1 - side]) else {
        return None;
    };
    let is_free = |(slot, it): (&Slot, _)| matches!(slot, Slot::Fixed(_)) || scope.is_index(it);
    let is_general = |(symbol, slots): &(&Symbol, Vec<Slot>)| {
        symbol.name == name && slots.iter().zip(string.children()).all(is_free)
    };
    (scope.candidates(string, true).iter().any(is_general)
        && !other.parts().any(Term::is_total)
        && statement.quantified.iter().all(|it| scope.is_index(it))
        && scope.without_whole_ranges(statement, source).conditions.is_empty())
    .then_some(())?;
    let Name { axis: parent, presence, .. } = scope.model.names[name];
    let path = scope.model.path(parent).into_iter().rev().map(Expr::Index);
    let indices = string.children().iter().rev().cloned().zip(path);
    let indices = indices.filter(|(index, _)| scope.is_index(index)).collect();
    let mut lowering = Lowering::new(scope, source, parent, indices);
    let (length, on) = (lowering.integer(other).ok()?, lowering.presence);
    let is_earlier = |other: NameId| other < name || scope.model.names[other].kind == Kind::Hidden;
    ((on.is_none() || on == presence)
        && scope.model.is_settled_in(&length, parent)
        && length.names().all(is_earlier))
    .then_some(length)
}

/// Adds an alphabet, or a list for all values of a name, to `lists`. Returns the statement that is
/// still to be lowered, if any.
fn take_list(
    scope: &mut Scope,
    statement: Statement,
    source: &Source,
    lists: &mut Vec<(NameId, Vec<String>, Source)>,
) -> Result<Option<Statement>, SpecError> {
    let (term, words) = match &statement.fact {
        Fact::String(term, Some(letters)) => (term, letters.iter().map(char::to_string).collect()),
        Fact::OneOf(term, words) => {
            let has_decimals = |name: NameId| {
                matches!(scope.model.names[name].kind, Kind::Number { decimals: 1.., .. })
            };
            let is_general =
                !scope.picks_one(term) && !scope.last_name(term).is_some_and(has_decimals);
            if !is_general || !scope.without_whole_ranges(&statement, source).conditions.is_empty()
            {
                let own =
                    Statement::any_of(words.iter().map(|it| Cmp::equals_word(term, it)).collect());
                let conditions = [own.conditions, statement.conditions.clone()].concat();
                return Ok(Some(Statement { conditions, ..statement.with(own.fact) }));
            }
            (term, words.clone())
        }
        Fact::String(..) | Fact::Decimals(..) => {
            return scope.refuse_conditions(&statement, source).map(|()| None);
        }
        _ => return Ok(Some(statement)),
    };
    scope.refuse_conditions(&statement, source)?;
    lists.extend(
        scope.names_of(term, source)?.into_iter().map(|name| (name, words.clone(), source.clone())),
    );
    Ok(None)
}

/// Narrows the name's values to these.
fn allow(
    scope: &mut Scope,
    name: NameId,
    words: &[String],
    source: &Source,
) -> Result<(), SpecError> {
    if scope.model.names[name].kind == Kind::AnyToken {
        let are_integers = words.iter().all(|word| integer(word).is_some());
        scope.model.names[name].kind = if are_integers { Kind::INTEGER } else { Kind::Word };
    }
    for word in words.iter().filter(|_| scope.model.names[name].kind == Kind::Word) {
        let known = &mut scope.model.words;
        known.extend((!known.contains(word)).then(|| word.clone()));
    }
    let text = &scope.model.names[name].text;
    let misfit = |word| source.error(format!("`{word}` is not a value that `{text}` can have"));
    let values = words.iter().map(|word| scope.value_of(name, word).ok_or_else(|| misfit(word)));
    let mut values = values.collect::<Result<Vec<_>, _>>()?;
    values.sort_unstable();
    values.dedup();
    let listed = &mut scope.model.names[name].listed;
    if let Some((earlier, its_source)) = listed {
        values.retain(|value| earlier.binary_search(value).is_ok());
        if values.is_empty() {
            let sources = vec![its_source.clone(), source.clone()];
            return Err(SpecError::new("these constraints cannot all hold", sources));
        }
    }
    *listed = Some((values, source.clone()));
    Ok(())
}
