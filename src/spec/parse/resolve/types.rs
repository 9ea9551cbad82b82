//! Type inference: decides which names are strings, words and decimals, and which values they may
//! have. It runs before any comparison is lowered.

use super::big_numbers::rewrite_as_strings;
use super::{Scope, Slot, Symbol};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Expr;
use crate::spec::model::{Axis, Kind, LARGEST, Name, NameId, ROOT, letter_value};
use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::constraints::comparison::{Cmp, CmpOp};
use crate::spec::parse::constraints::{Constraint, Statement};
use crate::spec::parse::lexer::lex;
use crate::spec::parse::lower::expression::Lowering;

/// The generated indices that replace `i` and `j` are numbered from here, to clash with no others.
const INDICES: usize = 1_000;
pub(super) const STRING: Kind = Kind::Letter { length: None, may_be_empty: true };

pub(in crate::spec) fn infer(
    scope: &mut Scope,
    constraints: &mut [Constraint],
) -> Result<(), SpecError> {
    for statement in constraints.iter_mut().flat_map(|constraint| &mut constraint.statements) {
        statement.rewrite(&|part| scope.split_names(part));
        // If the input has a value named `i`, the `i` in `A_i` is still an index, so rename it.
        for (number, word) in
            (INDICES..).zip(["i", "j"]).filter(|(_, word)| scope.is_declared(word))
        {
            let index = Term { kind: TermKind::Name(word.to_owned(), Vec::new()), span: 0..0 };
            if statement.has_index(&index) {
                statement.rewrite(&|part| (*part == index).then(|| part.implicit_index(number)));
            }
        }
    }
    share_bounds(scope, constraints);
    rewrite_as_strings(constraints)?;
    for (statement, source) in statements(constraints) {
        let (term, kind) = match statement {
            Statement::String(term, _) => (term, STRING),
            // An extra subscript selects a character: `S_i is one of a b` makes `S` a string.
            Statement::OneOf(term, ..)
                if scope.candidates(term, false).is_empty()
                    && term.name().is_some_and(|(_, all)| !all.is_empty()) =>
            {
                (&term.rebuilt(term.children()[..term.children().len() - 1].to_vec()), STRING)
            }
            &Statement::Decimals(ref term, decimals, is_padded) => {
                (term, Kind::Number { decimals, is_padded })
            }
            _ => continue,
        };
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
    for Constraint { source, statements, .. } in constraints {
        for statement in std::mem::take(statements) {
            statements.extend(list_values(scope, statement, source)?);
        }
    }
    Ok(())
}

pub(super) fn statements(
    constraints: &[Constraint],
) -> impl Iterator<Item = (&Statement, &Source)> {
    constraints
        .iter()
        .flat_map(|it| it.statements.iter().map(move |statement| (statement, &it.source)))
}

pub(super) fn cmps(constraints: &[Constraint]) -> impl Iterator<Item = (&Cmp, &Source)> {
    statements(constraints).filter_map(|(statement, source)| match statement {
        Statement::Compare(cmp) => Some((cmp, source)),
        _ => None,
    })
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
        if names.is_empty() { Err(self.unknown_name(term, source)) } else { Ok(names) }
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

pub(super) fn integer(word: &str) -> Option<i128> {
    word.parse()
        .ok()
        .filter(|value: &i128| value.to_string() == word && value.unsigned_abs() <= LARGEST as u128)
}

/// If the layout has both edges `u_i` and queries `u`, and no constraint mentions a bare `u`,
/// copies the bounds of `u_i` to `u`.
fn share_bounds(scope: &Scope, constraints: &mut [Constraint]) {
    let is_mentioned = |base: &str| {
        let mut lines = constraints.iter().map(|constraint| lex(constraint.source.part()).0);
        lines.any(|tokens| {
            (0..tokens.len()).any(|at| {
                tokens[at].word() == Some(base)
                    && !tokens.get(at + 1).is_some_and(|next| next.is("_"))
            })
        })
    };
    let in_blocks = scope
        .symbols
        .iter()
        .filter(|symbol| symbol.slots.is_empty() && scope.model.names[symbol.name].axis != ROOT);
    let shared = in_blocks.filter(|symbol| scope.has_subscripts(&symbol.base));
    for base in
        Vec::from_iter(shared.map(|symbol| &symbol.base[..]).filter(|base| !is_mentioned(base)))
    {
        for Constraint { statements, .. } in constraints.iter_mut() {
            let copies = statements.iter().filter_map(|statement| {
                let Statement::Compare(cmp) = statement else { return None };
                let copy = cmp.rewritten(&|part| {
                    part.name().filter(|(own, _)| *own == base).map(|_| part.rebuilt(Vec::new()))
                });
                let is_bound = copy.sides != cmp.sides
                    && copy.parts().all(|part| part.name().is_none() || part.word().is_some());
                is_bound.then(|| {
                    Statement::Compare(Cmp { conditions: Vec::new(), is_indirect: true, ..copy })
                })
            });
            statements.extend(Vec::from_iter(copies));
        }
    }
}

/// Gives a string an axis for its characters. Its length comes from a constraint such as `|S| = N`
/// if `N` is read earlier, and is a hidden name otherwise.
fn add_char_axis(scope: &mut Scope, name: NameId, constraints: &[Constraint]) {
    let Name { axis: parent, presence, source, .. } = scope.model.names[name].clone();
    let (mut count, mut may_be_empty) = (None, false);
    for (cmp, source) in cmps(constraints) {
        for side in 0..2 {
            let (TermKind::Size(string), other) = (&cmp.sides[side].kind, &cmp.sides[1 - side])
            else {
                continue;
            };
            let is_free =
                |(slot, it): (&Slot, _)| matches!(slot, Slot::Fixed(_)) || scope.is_index(it);
            let is_general = |(symbol, slots): &(&Symbol, Vec<Slot>)| {
                symbol.name == name && slots.iter().zip(string.children()).all(is_free)
            };
            if !scope.candidates(string, true).iter().any(is_general) {
                continue;
            }
            may_be_empty |=
                other.integer() == Some(0) && cmp.op == [CmpOp::AtLeast, CmpOp::AtMost][side];
            let path = scope.model.path(parent).into_iter().rev().map(Expr::Index);
            let indices = string.children().iter().rev().cloned().zip(path);
            let indices = indices.filter(|(index, _)| scope.is_index(index)).collect();
            let is_general = scope.without_full_ranges(cmp, source).conditions.is_empty();
            if cmp.op == CmpOp::Equal
                && is_general
                && count.is_none()
                && !other.parts().any(Term::is_total)
            {
                let mut lowering = Lowering::new(scope, source, parent, indices);
                let (length, on) = (lowering.integer(other).ok(), lowering.presence);
                let is_earlier =
                    |other: NameId| other < name || scope.model.names[other].kind == Kind::Hidden;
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
        count.is_none().then(|| scope.add_name(text, parent, Kind::Hidden, presence, &source));
    let count = count.or(length.map(Expr::Value)).unwrap_or(Expr::Constant(0));
    let first = Expr::Constant(1);
    let axis = scope.add_axis(Axis { parent, first, count, is_block: false, presence, source });
    let own = &mut scope.model.names[name];
    (own.axis, own.kind) =
        (axis, Kind::Letter { length, may_be_empty: may_be_empty || length.is_none() });
}

/// Records the values that a list or an alphabet allows. Returns the statement that is still to be
/// lowered, if any.
fn list_values(
    scope: &mut Scope,
    statement: Statement,
    source: &Source,
) -> Result<Option<Statement>, SpecError> {
    let (term, words) = match &statement {
        Statement::String(term, Some(letters)) => {
            (term, letters.iter().map(char::to_string).collect())
        }
        Statement::OneOf(term, words, has_bare) => {
            let has_numbers = *has_bare && words.iter().any(|word| integer(word).is_some());
            if let Some(name) = words.iter().find(|word| has_numbers && scope.is_declared(word)) {
                let error = source.error(format!("a list has no names, and `{name}` is one"));
                return Err(error.help("for 1 or N, write `(x - 1) * (x - N) = 0` and bounds. For the letter, write it in quotes"));
            }
            (term, words.clone())
        }
        Statement::String(..) | Statement::Decimals(..) => return Ok(None),
        _ => return Ok(Some(statement)),
    };
    let is_pinned = |(_, slots): &(_, Vec<Slot>)| {
        let mut subscripts = slots.iter().zip(term.children());
        subscripts.any(|(slot, it)| matches!(slot, Slot::Axis(..)) && !scope.is_index(it))
    };
    if matches!(statement, Statement::OneOf(..))
        && scope.candidates(term, false).iter().any(is_pinned)
    {
        return match &words[..] {
            [word] => {
                let value = integer(word)
                    .map_or(term.with(TermKind::Quoted(word.clone())), |it| term.number(it));
                Ok(Some(Statement::Compare(Cmp::new(term, CmpOp::Equal, &value))))
            }
            _ => Err(source
                .error_at(&term.span, "a list is for all values of a name, not for one")
                .help("rule out the others, as in `S_1 != \"#\"`")),
        };
    }
    for name in scope.names_of(term, source)? {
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
        let values =
            words.iter().map(|word| scope.value_of(name, word).ok_or_else(|| misfit(word)));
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
    }
    Ok(None)
}
