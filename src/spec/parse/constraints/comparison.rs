//! A comparison of two terms, before its names are resolved.

use std::ops::Range;

use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::lexer::COMPARISONS;
use crate::spec::parse::parser::Parser;
use crate::spec::parse::resolve::types::integer;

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

impl Parser<'_> {
    pub(super) fn op(&mut self) -> Option<CmpOp> {
        let mut spellings = COMPARISONS.split(' ').zip(OPS).chain(PHRASES);
        spellings.find(|(words, _)| self.take(words)).map(|(_, op)| op)
    }
}

impl CmpOp {
    pub(super) fn sign(self) -> &'static str {
        let mut signs = COMPARISONS.split(' ').zip(OPS);
        signs.find(|(_, op)| *op == self).map_or("", |(sign, _)| sign)
    }

    /// Transitivity: `a < b` and `b <= c` give `a < c`. `None` if nothing follows.
    pub(super) fn then(self, next: Self) -> Option<Self> {
        match (self, next) {
            (Self::Unequal, _) | (_, Self::Unequal) => None,
            (op, Self::Equal) | (Self::Equal, op) => Some(op),
            _ if self.non_strict() != next.non_strict() => None,
            _ => Some(if self == self.non_strict() { next } else { self }),
        }
    }

    pub(in crate::spec) fn non_strict(self) -> Self {
        match self {
            Self::Less => Self::AtMost,
            Self::Greater => Self::AtLeast,
            op => op,
        }
    }

    pub(in crate::spec) fn is_order(self) -> bool {
        !matches!(self, Self::Equal | Self::Unequal)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::spec) struct Cmp {
    pub sides: [Term; 2],
    pub op: CmpOp,
    /// It is derived and not written, as `1 <= r` is from `1 <= l <= r`.
    pub is_indirect: bool,
    /// It is a condition with no `if`, such as `(i != j)` or `where i != j`.
    pub is_bracketed: bool,
}

impl Cmp {
    pub(in crate::spec) fn new(left: &Term, op: CmpOp, right: &Term) -> Self {
        Self { sides: [left.clone(), right.clone()], op, is_indirect: false, is_bracketed: false }
    }

    /// That the term is this entry of a list.
    pub(in crate::spec) fn equals_word(term: &Term, word: &str) -> Self {
        let quoted = || term.with(TermKind::Quoted(word.to_owned()));
        Self::new(term, CmpOp::Equal, &integer(word).map_or_else(quoted, |it| term.number(it)))
    }

    /// Its sides, with the lesser first: `a > b` gives `b` and `a`.
    pub(in crate::spec) fn ascending(&self) -> [&Term; 2] {
        let [left, right] = &self.sides;
        if self.op.non_strict() == CmpOp::AtLeast { [right, left] } else { [left, right] }
    }

    pub(in crate::spec) fn is_strict(&self) -> bool {
        self.op != self.op.non_strict()
    }

    pub(in crate::spec) fn negated(&self) -> Self {
        let op = match self.op {
            CmpOp::Less => CmpOp::AtLeast,
            CmpOp::AtMost => CmpOp::Greater,
            CmpOp::Equal => CmpOp::Unequal,
            CmpOp::Unequal => CmpOp::Equal,
            CmpOp::AtLeast => CmpOp::Less,
            CmpOp::Greater => CmpOp::AtMost,
        };
        Self { op, ..self.clone() }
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
}
