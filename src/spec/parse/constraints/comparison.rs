//! Parses a chain such as `1 <= l < r <= N`, and breaks it into comparisons of two terms.

use std::ops::Range;

use crate::spec::error::SpecError;
use crate::spec::model::expr::Operator;
use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::expression::{Ellipsis, Parser};
use crate::spec::parse::lexer::COMPARISONS;

const MAX_COMPARISONS: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::spec) enum CmpOp {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// In the order of `COMPARISONS`.
const OPS: [CmpOp; 6] =
    [CmpOp::Less, CmpOp::AtMost, CmpOp::Greater, CmpOp::AtLeast, CmpOp::Equal, CmpOp::Unequal];
const PHRASES: [(&str, CmpOp); 12] = [
    ("is|are at most", CmpOp::AtMost),
    ("does|do|will not exceed", CmpOp::AtMost),
    ("doesn't|don't|won't exceed", CmpOp::AtMost),
    ("is|are less than or equal to", CmpOp::AtMost),
    ("is|are no|not greater|more than", CmpOp::AtMost),
    ("is|are less than", CmpOp::Less),
    ("is|are at least", CmpOp::AtLeast),
    ("is|are greater than or equal to", CmpOp::AtLeast),
    ("is|are greater than", CmpOp::Greater),
    ("is|are equal to", CmpOp::Equal),
    ("equals", CmpOp::Equal),
    ("is not", CmpOp::Unequal),
];

impl CmpOp {
    fn sign(self) -> &'static str {
        let mut signs = COMPARISONS.split(' ').zip(OPS);
        signs.find(|(_, op)| *op == self).map_or("", |(sign, _)| sign)
    }

    /// Transitivity: `a < b` and `b <= c` give `a < c`. `None` if nothing follows.
    fn then(self, next: Self) -> Option<Self> {
        match (self, next) {
            (Self::Unequal, _) | (_, Self::Unequal) => None,
            (op, Self::Equal) | (Self::Equal, op) => Some(op),
            _ if self.non_strict() != next.non_strict() => None,
            _ => Some(if self == self.non_strict() { next } else { self }),
        }
    }

    fn non_strict(self) -> Self {
        match self {
            Self::Less => Self::AtMost,
            Self::Greater => Self::AtLeast,
            op => op,
        }
    }
}

/// A comparison of two terms, before its names are resolved.
#[derive(Clone, Debug)]
pub(in crate::spec) struct Cmp {
    pub sides: [Term; 2],
    pub op: CmpOp,
    /// It applies only where all of these hold.
    pub conditions: Vec<Cmp>,
    /// It is derived and not written, as `1 <= r` is from `1 <= l <= r`.
    pub is_indirect: bool,
    /// It is a condition in brackets, such as `(i != j)`, with no `if`.
    pub is_bracketed: bool,
}

impl Cmp {
    pub(in crate::spec) fn new(left: &Term, op: CmpOp, right: &Term) -> Self {
        let (sides, conditions) = ([left.clone(), right.clone()], Vec::new());
        Self { sides, op, conditions, is_indirect: false, is_bracketed: false }
    }

    pub(in crate::spec) fn span(&self) -> Range<usize> {
        let [left, right] = self.sides.each_ref().map(|side| &side.span);
        left.start.min(right.start)..left.end.max(right.end)
    }

    pub(in crate::spec) fn text(&self, line: &str) -> String {
        let [left, right] = self.sides.each_ref().map(|side| {
            let written = &line[side.span.clone()];
            let has_words = written.contains(char::is_alphabetic) && !written.contains('e');
            let value = side.integer().filter(|_| has_words);
            value.map_or_else(|| written.replace('$', ""), |value| value.to_string())
        });
        format!("{left} {} {right}", self.op.sign())
    }

    /// Every subterm of the two sides.
    pub(in crate::spec) fn parts(&self) -> impl Iterator<Item = &Term> {
        self.sides.iter().flat_map(Term::parts)
    }

    pub(in crate::spec) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.sides.iter().chain(self.conditions.iter().flat_map(|condition| &condition.sides))
    }

    pub(in crate::spec) fn rewritten(&self, change: &impl Fn(&Term) -> Option<Term>) -> Self {
        let sides = self.sides.each_ref().map(|side| side.rewritten(change));
        let conditions =
            self.conditions.iter().map(|condition| condition.rewritten(change)).collect();
        Self { sides, conditions, ..*self }
    }
}

/// Groups of terms with an operator between each two: `1 <= u, v <= N` has three groups.
struct Chain {
    groups: Vec<Vec<Term>>,
    ops: Vec<CmpOp>,
}

impl Parser<'_> {
    fn op(&mut self) -> Option<CmpOp> {
        let sign = COMPARISONS.split(' ').zip(OPS).find(|(sign, _)| self.take(sign));
        sign.or_else(|| PHRASES.into_iter().find(|(words, _)| self.phrase(words))).map(|(_, op)| op)
    }

    pub(super) fn sees_op(&self) -> bool {
        Self::new(self.source, self.tokens).op().is_some()
    }

    /// Terms with commas or `and` between them.
    pub(super) fn group(&mut self) -> Result<Vec<Term>, SpecError> {
        let mut terms = vec![self.term()?];
        while self.sees(", and") {
            self.skip(", and");
            terms.push(self.term()?);
        }
        Ok(self.without_dots(terms))
    }

    /// Parses the rest of a chain whose first group is `first`, and any further chains on the line.
    pub(super) fn chains(&mut self, first: Vec<Term>) -> Result<Vec<Cmp>, SpecError> {
        let (mut chains, mut chain) = (Vec::new(), Chain::new(first));
        while chain.ops.is_empty() || self.sees_op() {
            let op = self.op().ok_or_else(|| self.unexpected("a comparison, or `is`"))?;
            chain.ops.push(op);
            let before = self.tokens;
            let mut group = self.group()?;
            // The comma ends a chain in `1 <= u <= N, 1 <= v <= N`, but not in `1 <= u, v <= N`.
            let is_known = |term: &Term| chain.groups.iter().flatten().any(|known| known == term);
            let has_and =
                before[..before.len() - self.tokens.len()].iter().any(|token| token.is("and"));
            let starts_anew = group.len() > 1
                && self.sees_op()
                && (group.iter().any(|term| term.is_constant() || is_known(term))
                    || group[0] == group[1]
                    || (has_and || chain.ops.len() > 1) && !chain.groups[0][0].is_constant()
                    || matches!(chain.ops[..], [CmpOp::Equal | CmpOp::Unequal]));
            let next = starts_anew.then(|| group.split_off(1));
            chain.groups.push(group);
            if let Some(next) = next.map(Ok).or_else(|| self.take(";").then(|| self.group())) {
                chains.push(std::mem::replace(&mut chain, Chain::new(next?)));
            }
        }
        chains.push(chain);
        let mut cmps = Vec::new();
        for chain in chains {
            if chain.groups.iter().map(Vec::len).sum::<usize>().pow(2) > 4 * MAX_COMPARISONS {
                return Err(self.source.error("the line compares too many terms"));
            }
            let dots = chain.groups.iter().position(|group| group[0].kind == TermKind::Dots);
            cmps.extend(match dots {
                None => chain.cmps(),
                Some(dots) => chain.expand_dots(dots, &mut self.ellipses).ok_or_else(|| {
                    let span = &chain.groups[dots][0].span;
                    let error =
                        self.source.error_at(span, "what these dots stand for is not clear");
                    error.help("write `A_1 < A_2 < ... < A_N`, or `A_i < A_{i+1}`")
                })?,
            });
        }
        Ok(cmps)
    }
}

impl Chain {
    fn new(first: Vec<Term>) -> Self {
        Self { groups: vec![first], ops: Vec::new() }
    }

    fn between(&self, first: usize, last: usize) -> Option<CmpOp> {
        self.ops[first + 1..last].iter().try_fold(self.ops[first], |op, next| op.then(*next))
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
            for (op, left) in op.into_iter().cycle().zip(&self.groups[one]) {
                let is_indirect = other > one + 1;
                let against = |right| Cmp { is_indirect, ..Cmp::new(left, op, right) };
                cmps.extend(self.groups[other].iter().map(against));
            }
        }
        cmps
    }

    /// Expands a chain with dots. `0 <= L_1 < R_1 <= ... <= L_N < R_N <= X` gives `L_i < R_i`,
    /// `R_i <= L_{i+1}`, and the bounds 0 and `X` on both names.
    fn expand_dots(&self, dots: usize, ellipses: &mut Vec<Ellipsis>) -> Option<Vec<Cmp>> {
        let terms = Vec::from_iter(
            self.groups.iter().filter(|group| group.len() == 1).map(|group| &group[0]),
        );
        let index = terms.get(dots).filter(|_| terms.len() == self.groups.len())?.dots_index();
        // Find the last term after the dots whose name also occurs before them.
        let (end, (own, (last, ends))) = (dots + 1..terms.len()).rev().find_map(|end| {
            (0..dots).find_map(|at| Some((end, (at, terms[at].generalised(terms[end], &index)?))))
        })?;
        let place = last.children().iter().position(|subscript| *subscript == index);
        let general = |at: usize| {
            let (mut subscripts, place) = (terms[at].name()?.1.to_vec(), place?);
            (subscripts.len() == last.children().len()
                && std::mem::replace(&mut subscripts[place], index.clone()) == ends[0])
                .then(|| terms[at].rebuilt(subscripts))
        };
        let start = (0..own).rev().take_while(|&at| general(at).is_some()).last().unwrap_or(own);
        let turn = Vec::from_iter((start..own).filter_map(general).chain([last.clone()]));
        let first = turn[0].clone();
        // The terms that are written out must all repeat the same names and operators.
        let fits = |at: usize, place: usize| {
            let place = place % turn.len();
            terms[at].name().map(|it| it.0) == turn[place].name().map(|it| it.0)
                && (at == end || self.ops[at] == self.ops[start + place])
        };
        let ending = (dots + 1..=end).all(|at| fits(at, turn.len() * terms.len() - 1 - (end - at)));
        (ending && (start..dots).all(|at| fits(at, at - start))).then_some(())?;

        let next = first.replacing(&index, &index.plus(1));
        let mut cmps = Vec::from_iter((0..turn.len()).map(|place| {
            let following = turn.get(place + 1).unwrap_or(&next);
            Cmp::new(&turn[place], self.ops[start + place], following)
        }));
        let direction = self.between(start, start + turn.len())?.non_strict();
        for outer in (0..start).chain(end + 1..terms.len()) {
            let (is_before, own) = (outer < start, if outer < start { start } else { end });
            let op = self.between(outer.min(own), outer.max(own))?;
            let against = |term: &Term, op| match is_before {
                true => Cmp::new(terms[outer], op, term),
                false => Cmp::new(term, op, terms[outer]),
            };
            match op.then(direction) {
                Some(bound) => cmps.extend(turn.iter().map(|term| against(term, bound))),
                None => cmps.push(against(terms[own], op)),
            }
            cmps.extend((op == CmpOp::Equal).then(|| against(terms[own], op)));
        }
        for (from, to) in [(0, start), (end + 1, terms.len())] {
            cmps.extend(
                (from + 1..to).map(|at| Cmp::new(terms[at - 1], self.ops[at - 1], terms[at])),
            );
        }
        ellipses.push(Ellipsis { term: first, ends });
        Some(cmps)
    }
}

/// Rewrites `(a, b) != (c, d)` as `|a - c| + |b - d| != 0`, and `=` in the same way.
pub(in crate::spec) fn without_tuples(cmp: Cmp) -> Cmp {
    let [TermKind::Tuple(left), TermKind::Tuple(right)] =
        cmp.sides.each_ref().map(|side| &side.kind)
    else {
        return cmp;
    };
    let distances = left
        .iter()
        .zip(right)
        .map(|(one, other)| one.clone().join(Operator::Subtract, other.clone()).size());
    match distances.reduce(|sum, distance| sum.join(Operator::Add, distance)) {
        Some(sum)
            if left.len() == right.len() && matches!(cmp.op, CmpOp::Equal | CmpOp::Unequal) =>
        {
            Cmp { sides: [sum.clone(), sum.number(0)], ..cmp }
        }
        _ => cmp,
    }
}
