//! Parses a chain such as `1 <= l < r <= N`, and breaks it into comparisons of two terms.

use std::ops::Range;

use super::Fact;
use super::comparison::{Cmp, CmpOp};
use super::formula::Formula;
use crate::spec::error::SpecError;
use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::parser::Parser;
use crate::spec::parse::progression::{Member, Progression};

const MAX_TERMS: usize = 63;
/// The most names in one turn of a chain with dots.
const MAX_TURN: usize = 8;

/// Groups of terms with an operator between each two: `1 <= u, v <= N` has three groups.
pub(super) struct Chain {
    pub groups: Vec<Vec<Term>>,
    pub ops: Vec<CmpOp>,
}

impl Parser<'_> {
    /// Parses the rest of a chain whose first group is `first`.
    pub(super) fn chain(
        &mut self,
        first: Vec<Term>,
        ends_at_comma: bool,
    ) -> Result<Formula, SpecError> {
        let mut chain = Chain { groups: vec![first], ops: Vec::new() };
        while let Some(op) = self.op() {
            chain.ops.push(op);
            chain.groups.push(self.group(&chain, ends_at_comma)?);
        }
        if chain.groups.iter().map(Vec::len).sum::<usize>() > MAX_TERMS {
            return Err(self.source.error("the line compares too many terms"));
        }
        if chain.ops.windows(2).any(|two| two == [CmpOp::Unequal; 2]) {
            self.warn(
                "in `a != b != c`, `a` may equal `c`. Write `a != b and b != c`, or `a, b, c are \
                 distinct`",
            );
        }
        if let Some(dots) = chain.groups.iter().position(|it| it[0].is_dots()) {
            let unclear = self
                .source
                .error_at(&chain.groups[dots][0].span, "what these dots stand for is not clear");
            let unclear = unclear.help("write `A_1 < A_2 < ... < A_N`, or `A_i < A_{i+1}`");
            return self.sorted_row(&chain, dots)?.map(Formula::all).ok_or(unclear);
        }
        Ok(match (&chain.groups[..], &chain.ops[..]) {
            ([names, values], [CmpOp::Equal]) if names.len() > 1 && values.len() > 1 => {
                let error =
                    self.source.error_at(&values[0].span, "it is not clear which value is whose");
                return Err(error.help("write `a = 1 and b = 2`, or `a, b are one of 1 2`"));
            }
            ([names, values], [CmpOp::Equal]) => Formula::all(names.iter().map(|name| {
                let equal = |value| self.formula_of(Cmp::new(name, CmpOp::Equal, value));
                Formula::Any(values.iter().map(equal).collect())
            })),
            _ => Formula::all(chain.cmps().into_iter().map(|cmp| self.formula_of(cmp))),
        })
    }

    /// Takes tuples and ranges apart: `(a, b) != (c, d)` is `a != c or b != d`, and `i = 1, ..., N`
    /// is `1 <= i <= N`.
    pub(super) fn formula_of(&self, cmp: Cmp) -> Formula {
        let [left, right] = &cmp.sides;
        match (&left.kind, cmp.op, &right.kind) {
            (_, CmpOp::Equal, TermKind::Range(ends)) => Formula::all([
                Cmp::new(&ends[0], CmpOp::AtMost, left),
                Cmp::new(left, CmpOp::AtMost, &ends[1]),
            ]),
            // A pair of indices stays whole, since it can only say that a table is distinct.
            (TermKind::Tuple(one), CmpOp::Equal | CmpOp::Unequal, TermKind::Tuple(other))
                if one.len() == other.len()
                    && !cmp.parts().any(Term::is_running_index)
                    && !one.iter().chain(other).all(|term| self.scope.is_index(term)) =>
            {
                let parts =
                    one.iter().zip(other).map(|(one, other)| Cmp::new(one, cmp.op, other).into());
                (if cmp.op == CmpOp::Equal { Formula::All } else { Formula::Any })(parts.collect())
            }
            _ => cmp.into(),
        }
    }

    /// Expands a chain with dots. `0 <= L_1 < R_1 <= ... <= L_N < R_N <= X` gives `L_i < R_i`,
    /// `R_i <= L_{i+1}`, and the bounds 0 and `X` on both names. `None` if it is not clear.
    fn sorted_row(&mut self, chain: &Chain, dots: usize) -> Result<Option<Vec<Cmp>>, SpecError> {
        let terms = chain.groups.concat();
        let Some((mut row, place)) =
            turns_around(&terms, dots).filter(|_| terms.len() == chain.groups.len())
        else {
            return Ok(None);
        };
        let (width, is_partial) = (row.body.len(), place.end - dots - 1 < row.body.len());
        let place = row.absorb(&terms, place, self.source)?;
        // `a_1 < b_1 < ... < b_N` may be pairs, or one value before a row.
        if is_partial && dots - place.start == width {
            return Ok(None);
        }
        self.assumptions
            .extend(row.body.iter().map(|it| Fact::WholeRow(it.clone(), row.ends.clone())));
        Ok(chain.sorted_cmps(&terms, &row, place, dots))
    }
}

/// The progression around the dots, and its place. Unlike a list, a chain may break off within a
/// turn on both sides, as `L_1 < R_1 < L_2 < ... < R_N` does.
fn turns_around(terms: &[Term], dots: usize) -> Option<(Progression<Term>, Range<usize>)> {
    let with_counts = |width: usize, before: usize, after: usize| {
        let place = dots.checked_sub(before + width)?..dots + 1 + after;
        let (first, end) = (&terms[place.start..dots - before], terms.get(dots + 1..place.end)?);
        let Progression { ends, .. } = Progression::between(&first[width - after..], end)?;
        let missing = first[..width - after].iter().map(|it| it.replacing(&ends[0], &ends[1]));
        let row = Progression::between(first, &Vec::from_iter(missing.chain(end.to_vec())))?;
        (row.body.iter().all(|it| {
            it.parts().any(|part| part.name().is_some_and(|(_, own)| own.contains(&row.index)))
        }) && row.turn(&row.ends[0].plus(1))[..before] == terms[dots - before..dots])
            .then_some((row, place))
    };
    (1..=MAX_TURN).rev().find_map(|width| {
        (0..width).find_map(|before| {
            (1..=width).rev().find_map(|after| with_counts(width, before, after))
        })
    })
}

impl Chain {
    /// What follows for two groups from the operators between them. In `1 <= u != v <= n`, both
    /// bounds are meant for both names, so there `!=` is passed over.
    fn between(&self, first: usize, last: usize) -> Option<CmpOp> {
        let ends = [self.ops[0], self.ops[self.ops.len() - 1]];
        let is_in_bounds =
            last > first + 1 && ends[0].is_order() && ends[0].non_strict() == ends[1].non_strict();
        let mut ops =
            self.ops[first..last].iter().filter(|op| !is_in_bounds || **op != CmpOp::Unequal);
        let op = *ops.next()?;
        ops.try_fold(op, |op, next| op.then(*next))
    }

    /// Compares each term with its neighbours and with both ends of the chain. A term in between
    /// may not exist (`A_{i+1}` in the last turn), so a comparison with an end is strict only if
    /// the operator next to that end is.
    fn cmps(&self) -> Vec<Cmp> {
        let last = self.ops.len();
        let neighbours = (0..last).map(|at| (at, at + 1));
        let ends =
            (2..last).map(|at| (0, at)).chain((1..last.saturating_sub(1)).map(|at| (at, last)));
        let mut cmps = Vec::new();
        for (one, other) in neighbours.chain(ends) {
            let written = self.ops[if other == last { last - 1 } else { one }];
            let op = self.between(one, other).map(|op| {
                if written.non_strict() == op.non_strict() { written } else { op.non_strict() }
            });
            let is_indirect = other > one + 1 && !self.ops[one..other].contains(&CmpOp::Unequal);
            for (op, left) in op.into_iter().cycle().zip(&self.groups[one]) {
                let against = |right| Cmp { is_indirect, ..Cmp::new(left, op, right) };
                cmps.extend(self.groups[other].iter().map(against));
            }
        }
        cmps
    }

    /// The comparisons of a chain whose `terms[place]` are the row.
    fn sorted_cmps(
        &self,
        terms: &[Term],
        row: &Progression<Term>,
        place: Range<usize>,
        dots: usize,
    ) -> Option<Vec<Cmp>> {
        let (turn, start, end) = (&row.body, place.start, place.end - 1);
        // Each turn that is written out must have the operators of the first.
        let in_turn = |at: usize| {
            if at < dots { at - start } else { turn.len() * terms.len() + at - end - 1 }
        };
        (start..end)
            .all(|at| self.ops[at] == self.ops[start + in_turn(at) % turn.len()])
            .then_some(())?;

        let next = turn[0].replacing(&row.index, &row.index.plus(1));
        let mut cmps = Vec::from_iter((0..turn.len()).map(|at| {
            Cmp::new(&turn[at], self.ops[start + at], turn.get(at + 1).unwrap_or(&next))
        }));
        let direction = self.between(start, start + turn.len())?.non_strict();
        for outer in (0..start).chain(end + 1..terms.len()) {
            let (is_before, own) = (outer < start, if outer < start { start } else { end });
            let op = self
                .between(outer.min(own), outer.max(own))
                .filter(|_| direction != CmpOp::Unequal)?;
            let against = |term: &Term, op| match is_before {
                true => Cmp::new(&terms[outer], op, term),
                false => Cmp::new(term, op, &terms[outer]),
            };
            match op.then(direction) {
                Some(bound) => cmps.extend(turn.iter().map(|term| against(term, bound))),
                None => cmps.push(against(&terms[own], op)),
            }
            cmps.extend((op == CmpOp::Equal).then(|| against(&terms[own], op)));
        }
        let outer = (1..start).chain(end + 2..terms.len());
        cmps.extend(outer.map(|at| Cmp::new(&terms[at - 1], self.ops[at - 1], &terms[at])));
        Some(cmps)
    }
}
