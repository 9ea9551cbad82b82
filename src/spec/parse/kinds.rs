//! Settles which names are strings, words and decimals, before any is compared.

use super::chain::{Order, Pair};
use super::lower::Lowering;
use super::names::{Scope, Slot};
use super::statement::{Constraint, Statement};
use super::term::{Form, Term};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::{Axis, Kind, LARGEST, NameId, letter_value};

/// A number with a bound of more digits than `LARGEST` is held as a string, of up to this many.
const MOST_DIGITS: i128 = 10_000_000;
const LETTERS: Kind = Kind::Letter { length: None, may_be_empty: true };

pub(super) fn assign(scope: &mut Scope, constraints: &mut [Constraint]) -> Result<(), SpecError> {
    for statement in constraints.iter_mut().flat_map(|constraint| &mut constraint.statements) {
        statement.rewrite(&|part| scope.respelled(part));
    }
    spell_out_numerals(constraints)?;
    for (statement, source) in statements(constraints) {
        let (term, kind) = match statement {
            Statement::String(term, _) => (term, LETTERS),
            // One subscript more than the layout's is a character's.
            Statement::OneOf(term, _)
                if scope.candidates(term, false).is_empty() && term.children().len() > 0 =>
            {
                (&term.rebuilt(term.children()[..term.children().len() - 1].to_vec()), LETTERS)
            }
            &Statement::Decimals(ref term, decimals, is_padded) => {
                (term, Kind::Number { decimals, is_padded })
            }
            _ => continue,
        };
        for name in scope.named(term, source)? {
            if scope.model.names[name].kind != kind && kind == LETTERS {
                scope.pending.push(name);
            }
            scope.set_kind(name, kind, source)?;
        }
    }
    scope.pending.sort_unstable();
    while let Some(&name) = scope.pending.first() {
        add_letters(scope, name, constraints);
        scope.pending.remove(0);
    }
    for Constraint { source, statements, .. } in constraints {
        for statement in std::mem::take(statements) {
            statements.extend(list_values(scope, statement, source)?);
        }
    }
    Ok(())
}

fn statements(constraints: &[Constraint]) -> impl Iterator<Item = (&Statement, &Source)> {
    constraints
        .iter()
        .flat_map(|it| it.statements.iter().map(move |statement| (statement, &it.source)))
}

fn pairs(constraints: &[Constraint]) -> impl Iterator<Item = (&Pair, &Source)> {
    statements(constraints).filter_map(|(statement, source)| match statement {
        Statement::Compare(pair) if pair.conditions.iter().all(super::statement::is_range) => {
            Some((pair, source))
        }
        _ => None,
    })
}

impl Scope {
    /// All names that the term stands for, whatever its subscripts say about turns.
    pub(super) fn named(&self, term: &Term, source: &Source) -> Result<Vec<NameId>, SpecError> {
        let mut candidates = self.candidates(term, false);
        if let ([], Some((_, rest))) = (&candidates[..], term.children().split_last())
            && term.name().is_some()
        {
            candidates = self.candidates(&term.rebuilt(rest.to_vec()), false);
        }
        let names = Vec::from_iter(candidates.iter().map(|(member, _)| member.name));
        if names.is_empty() { Err(self.unknown(term, source)) } else { Ok(names) }
    }

    pub(super) fn set_kind(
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

    /// What the name has as its value when it is written so.
    pub(super) fn value_of(&self, name: NameId, word: &str) -> Option<i128> {
        match (self.model.names[name].kind, &Vec::from_iter(word.chars())[..]) {
            (Kind::Letter { .. }, &[letter]) => Some(letter_value(letter)),
            (Kind::Word, _) => {
                self.model.words.iter().position(|known| known == word).map(|at| at as i128)
            }
            (Kind::INTEGER, _) => integer(word),
            _ => None,
        }
    }
}

fn integer(word: &str) -> Option<i128> {
    word.parse()
        .ok()
        .filter(|value: &i128| value.to_string() == word && value.unsigned_abs() <= LARGEST as u128)
}

/// Moves a string to an axis of its letters. Its length is what an earlier value says, if one does.
fn add_letters(scope: &mut Scope, name: NameId, constraints: &[Constraint]) {
    let (parent, presence, source) = {
        let it = &scope.model.names[name];
        (it.axis, it.presence, it.source.clone())
    };
    let (mut count, mut may_be_empty) = (None, false);
    for (pair, source) in pairs(constraints) {
        for side in 0..2 {
            let (Form::Size(string), other) = (&pair.sides[side].form, &pair.sides[1 - side])
            else {
                continue;
            };
            let is_general = |(member, slots): &(&super::names::Member, Vec<Slot>)| {
                member.name == name
                    && slots
                        .iter()
                        .zip(string.children())
                        .all(|(slot, it)| matches!(slot, Slot::Fixed(_)) || scope.is_index(it))
            };
            if !scope.candidates(string, true).iter().any(is_general) {
                continue;
            }
            may_be_empty |=
                other.integer() == Some(0) && pair.order == [Order::AtLeast, Order::AtMost][side];
            let path = scope.model.path(parent);
            let indices = string
                .children()
                .iter()
                .rev()
                .cloned()
                .zip(path.into_iter().rev().map(Expr::Index));
            let indices = indices.filter(|(index, _)| scope.is_index(index)).collect();
            if pair.order == Order::Equal && count.is_none() && !other.parts().any(Term::is_total) {
                let mut lowering = Lowering::new(scope, source, parent, indices);
                let (length, on) = (lowering.integer(other).ok(), lowering.presence);
                let is_earlier = |other: NameId| {
                    other < name || scope.model.names[other].kind == Kind::Unprinted
                };
                let is_present = on.is_none() || on == presence;
                count = length.filter(|it| {
                    is_present
                        && scope.model.is_settled_in(it, parent)
                        && it.names().all(is_earlier)
                });
            }
        }
    }
    let text = format!("|{}|", scope.model.names[name].text);
    let length =
        count.is_none().then(|| scope.add_name(text, parent, Kind::Unprinted, presence, &source));
    let count = count.or(length.map(Expr::Value)).unwrap_or(Expr::Constant(0));
    let axis = scope.add_axis(Axis {
        parent,
        first: Expr::Constant(1),
        count,
        is_block: false,
        presence,
        source,
    });
    let own = &mut scope.model.names[name];
    (own.axis, own.kind) =
        (axis, Kind::Letter { length, may_be_empty: may_be_empty || length.is_none() });
}

/// Notes the values that a statement allows. What is left of it comes back.
fn list_values(
    scope: &mut Scope,
    statement: Statement,
    source: &Source,
) -> Result<Option<Statement>, SpecError> {
    let (term, words) = match &statement {
        Statement::String(term, Some(letters)) => {
            (term, letters.iter().map(char::to_string).collect())
        }
        Statement::OneOf(term, words) => (term, words.clone()),
        Statement::String(..) | Statement::Decimals(..) => return Ok(None),
        _ => return Ok(Some(statement)),
    };
    let is_pinned = |(_, slots): &(_, Vec<Slot>)| {
        slots
            .iter()
            .zip(term.children())
            .any(|(slot, it)| matches!(slot, Slot::Axis(..)) && !scope.is_index(it))
    };
    if matches!(statement, Statement::OneOf(..))
        && scope.candidates(term, false).iter().any(is_pinned)
    {
        return match &words[..] {
            [word] => {
                let value = integer(word)
                    .map_or(term.with(Form::Quoted(word.clone())), |it| term.number(it));
                Ok(Some(Statement::Compare(Pair::new(term, Order::Equal, &value))))
            }
            _ => Err(source
                .at(term.span.clone())
                .error("a list is for all values of a name, not for one")
                .help("rule out the others, as in `S_1 != \"#\"`")),
        };
    }
    for name in scope.named(term, source)? {
        if scope.model.names[name].kind == Kind::AnyToken {
            scope.model.names[name].kind = if words.iter().all(|word| integer(word).is_some()) {
                Kind::INTEGER
            } else {
                Kind::Word
            };
        }
        for word in words.iter().filter(|_| scope.model.names[name].kind == Kind::Word) {
            let known = &mut scope.model.words;
            known.extend((!known.contains(word)).then(|| word.clone()));
        }
        let misfit = |word: &String| {
            source.error(format!(
                "`{word}` is not a value that `{}` can have",
                scope.model.names[name].text
            ))
        };
        let values =
            words.iter().map(|word| scope.value_of(name, word).ok_or_else(|| misfit(word)));
        let mut values = values.collect::<Result<Vec<_>, _>>()?;
        values.sort_unstable();
        values.dedup();
        let listed = &mut scope.model.names[name].listed;
        if let Some((earlier, its_source)) = listed {
            values.retain(|value| earlier.binary_search(value).is_ok());
            if values.is_empty() {
                return Err(SpecError::new(
                    "these constraints cannot all hold",
                    vec![its_source.clone(), source.clone()],
                ));
            }
        }
        *listed = Some((values, source.clone()));
    }
    Ok(None)
}

/// Turns `1 <= N <= 10^100` into constraints on a string of digits.
fn spell_out_numerals(constraints: &mut [Constraint]) -> Result<(), SpecError> {
    let exponent = |term: &Term| match &term.form {
        Form::Binary(Operator::Power, sides) if sides[0].integer() == Some(10) => {
            sides[1].integer()
        }
        _ => term
            .integer()
            .filter(|&value| value > 0 && 10i128.pow(value.ilog10()) == value)
            .map(|value| value.ilog10().into()),
    };
    let is_huge = |pair: &Pair| {
        let digits = i128::from(LARGEST.ilog10()) + 1..=MOST_DIGITS;
        pair.sides[0].name().is_some()
            && exponent(&pair.sides[1]).is_some_and(|it| digits.contains(&it))
    };
    let numerals = Vec::from_iter(
        pairs(constraints).filter(|(pair, _)| is_huge(pair)).map(|(pair, _)| pair.sides[0].clone()),
    );
    for Constraint { source, statements, .. } in constraints {
        for statement in std::mem::take(statements) {
            let (pair, side) = match &statement {
                Statement::Integer(term) if numerals.contains(term) => continue,
                Statement::Compare(pair)
                    if pair.terms().flat_map(Term::parts).any(|part| numerals.contains(part)) =>
                {
                    (pair, usize::from(numerals.contains(&pair.sides[1])))
                }
                _ => {
                    statements.push(statement);
                    continue;
                }
            };
            let (numeral, bound) = (&pair.sides[side], &pair.sides[1 - side]);
            let digit = |at: Term| {
                numeral.rebuilt(numeral.children().iter().cloned().chain([at]).collect())
            };
            let (length, first, index) =
                (numeral.size(), digit(bound.number(1)), numeral.unwritten(0));
            let compare = |left: &Term, order, value| Pair::new(left, order, &bound.number(value));
            let only_if =
                |pair, conditions: &[Pair]| Pair { conditions: conditions.to_vec(), ..pair };
            let is_strict = i128::from(pair.order == Order::Less);
            let pairs = match (side, pair.order, bound.integer(), exponent(bound)) {
                _ if !numerals.contains(numeral) => None,
                (0, Order::Less | Order::AtMost, _, Some(digits)) if is_huge(pair) => {
                    statements
                        .push(Statement::String(numeral.clone(), Some(('0'..='9').collect())));
                    let longest = compare(&length, Order::Greater, digits);
                    Some(vec![
                        compare(&length, Order::AtMost, digits + 1 - is_strict),
                        only_if(
                            compare(&first, Order::AtLeast, 1),
                            &[compare(&length, Order::Greater, 1)],
                        ),
                        only_if(compare(&first, Order::Equal, 1), std::slice::from_ref(&longest)),
                        only_if(
                            compare(&digit(index.clone()), Order::Equal, 0),
                            &[longest, compare(&index, Order::Unequal, 1)],
                        ),
                    ])
                }
                (1, Order::Less | Order::AtMost, Some(least @ 0..9), _) => Some(vec![only_if(
                    compare(&first, Order::AtLeast, least + is_strict),
                    &[compare(&length, Order::Equal, 1)],
                )]),
                (1, Order::AtMost, _, Some(digits)) => {
                    Some(vec![compare(&length, Order::Greater, digits)])
                }
                _ => None,
            };
            let refusal = || {
                source
                    .at(pair.span())
                    .error("a number past 10^37 can only have bounds such as `1 <= N <= 10^100`")
            };
            statements.extend(
                pairs
                    .ok_or_else(refusal)?
                    .into_iter()
                    .map(|pair| Statement::Compare(Pair { is_indirect: true, ..pair })),
            );
        }
    }
    Ok(())
}
