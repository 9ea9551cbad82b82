//! Settles what only the layout can tell: which value a word stands for, how far a total or an
//! index range reaches.

use std::collections::BTreeSet;

use super::Scope;
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Operator;
use crate::spec::model::{AxisId, ROOT};
use crate::spec::parse::ast::{Over, Term, TermKind};
use crate::spec::parse::constraints::comparison::Cmp;
use crate::spec::parse::constraints::{Constraint, Fact, Statement};
use crate::spec::parse::lower::{MAX_RULES, too_many_rules};

/// The generated indices that replace `i` and `j` are numbered from here, to clash with no others.
const INDICES: usize = 1_000;

pub(in crate::spec::parse) fn disambiguate(
    scope: &Scope,
    constraints: &mut [Constraint],
) -> Result<(), SpecError> {
    let mut room = 2 * MAX_RULES;
    for Constraint { statements, source } in constraints.iter_mut() {
        let renamed = statements.iter().map(|statement| rename_indices(scope, statement));
        let copies = renamed.flat_map(|statement| for_each_block(scope, statement));
        let extended = |term: &Term| Some(with_whole_totals(scope, term, source));
        *statements = copies.take(room).map(|statement| statement.rewritten(&extended)).collect();
        room -= statements.len();
        if room == 0 {
            return Err(too_many_rules(source));
        }
        keep_own_ranges(scope, statements);
    }
    share_bounds(scope, constraints);
    Ok(())
}

/// If the input has a value named `i`, the `i` in `A_i` is still an index.
fn rename_indices(scope: &Scope, statement: &Statement) -> Statement {
    let declared = (INDICES..).zip(["i", "j"]).filter(|(_, word)| scope.is_declared(word));
    declared.fold(statement.clone(), |statement, (number, word)| {
        let is_it = |part: &Term| part.word() == Some(word);
        let subscripts = statement.parts().filter_map(Term::name).flat_map(|(_, all)| all);
        match Vec::from_iter(subscripts.flat_map(Term::parts)).into_iter().any(is_it) {
            true => statement.rewritten(&|part| is_it(part).then(|| part.implicit_index(number))),
            false => statement,
        }
    })
}

/// If a name is in several blocks, gives one copy for each block that has all the names.
fn for_each_block(scope: &Scope, statement: Statement) -> Vec<Statement> {
    let bases = BTreeSet::from_iter(statement.parts().filter_map(|part| Some(part.name()?.0)));
    let blocks =
        BTreeSet::from_iter(bases.iter().flat_map(|base| scope.twins(base)).map(|it| it.block));
    let is_in = |block: AxisId, part: &Term| {
        part.name().is_none_or(|(base, _)| {
            !scope.is_declared(base) || scope.base_in(base, block).is_some()
        })
    };
    let mut copies = Vec::new();
    for block in blocks {
        let copy = statement.rewritten(&|part| Some(scope.renamed_for(part, block)));
        let mut parts = statement.terms().flat_map(|term| term.parts_outside(Term::is_total));
        if parts.all(|part| is_in(block, part)) && !copies.contains(&copy) {
            copies.push(copy);
        }
    }
    if copies.is_empty() { vec![statement] } else { copies }
}

/// `sum of N + M` means `sum of (N + M)` if `N` and `M` run over the same axis.
fn with_whole_totals(scope: &Scope, term: &Term, source: &Source) -> Term {
    let term = term
        .rebuilt(term.children().iter().map(|it| with_whole_totals(scope, it, source)).collect());
    let axis = |term: &Term| {
        let copy = scope.expand_term(term).remove(0);
        Some(scope.nests([&copy], &[], source).ok()?[0].axis).filter(|&axis| axis != ROOT)
    };
    if let TermKind::Binary(operator @ (Operator::Add | Operator::Subtract), sides) = &term.kind
        && let [Term { kind: TermKind::Total(of, inner, Over::Default), span }, other] = &sides[..]
        && span.end == inner.span.end
        && axis(inner).is_some_and(|own| Some(own) == axis(other))
        && scope.expand_term(inner) != scope.expand_term(other)
    {
        if (*of, *operator) != (Operator::Add, Operator::Add) {
            let [own, other] = [inner, other].map(|it| source.quote(&it.span));
            scope.warn(
                source,
                &format!(
                    "the total is of `{own}` and `{other}` together. Put brackets around both, \
                     or around the total"
                ),
            );
        }
        return term
            .with((**inner).clone().join(*operator, other.clone()).total(*of, Over::Default).kind);
    }
    term
}

/// In `1 <= p, u_i <= N (2 <= i <= M)`, the range is only for the statements that have its index.
fn keep_own_ranges(scope: &Scope, statements: &mut [Statement]) {
    let indices = |statement: &Statement| {
        let parts = statement.fact.terms().into_iter().flat_map(Term::parts);
        Vec::from_iter(parts.filter(|part| scope.is_index(part)).cloned())
    };
    let all = Vec::from_iter(statements.iter().flat_map(indices));
    for statement in statements {
        let own = indices(statement);
        let is_for_others = |part: &Term| all.contains(part) && !own.contains(part);
        statement
            .conditions
            .retain(|it| it.parts().any(Term::has_subscript) || !it.parts().any(is_for_others));
    }
}

/// If the layout has both edges `u_i` and queries `u`, and no constraint mentions a bare `u`,
/// copies the bounds of `u_i` to `u`.
fn share_bounds(scope: &Scope, constraints: &mut [Constraint]) {
    let parts = constraints.iter().flat_map(|it| &it.statements).flat_map(Statement::parts);
    let mentioned = Vec::from_iter(parts.filter_map(Term::word));
    let in_blocks =
        scope.symbols.iter().filter(|symbol| symbol.slots.is_empty() && symbol.block != ROOT);
    let bases = in_blocks.map(|symbol| &symbol.base[..]);
    for base in
        Vec::from_iter(bases.filter(|base| scope.has_subscripts(base) && !mentioned.contains(base)))
    {
        let bare = |part: &Term| match &part.kind {
            TermKind::Name(own, _) if own == base => Some(part.rebuilt(Vec::new())),
            _ => None,
        };
        for Constraint { statements, .. } in constraints.iter_mut() {
            let is_general = |it: &&Statement| {
                it.conditions.iter().all(|it| {
                    it.parts()
                        .any(|part| scope.is_index(part) && !it.parts().any(Term::has_subscript))
                })
            };
            let copies =
                statements.iter().filter(is_general).filter_map(Statement::cmp).filter_map(|cmp| {
                    let sides = cmp.sides.each_ref().map(|side| side.rewritten(&bare));
                    let is_bound = sides != cmp.sides && !sides.iter().any(Term::has_subscript);
                    is_bound.then(|| Fact::Compare(Cmp { sides, is_indirect: true, ..*cmp }).into())
                });
            statements.extend(Vec::from_iter(copies));
        }
    }
}
