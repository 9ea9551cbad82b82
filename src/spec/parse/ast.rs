//! The syntax tree of an expression, as the spec writes it, before its names are resolved.

use std::ops::Range;

use crate::spec::model::expr::Operator;

#[derive(Clone, Debug)]
pub(super) struct Term {
    pub kind: TermKind,
    /// The byte range in its line.
    pub span: Range<usize>,
}

/// Spans are ignored.
impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum TermKind {
    /// The digits and the number of decimals: 1.25 is `Number(125, 2)`.
    Number(i128, u32),
    /// A name and its subscripts.
    Name(String, Vec<Term>),
    Quoted(String),
    Binary(Operator, Vec<Term>),
    /// A division that is not rounded in so many words, and whether it is written with `\frac`.
    /// That does not round where it is one side of a comparison.
    Quotient(Vec<Term>, bool),
    /// `|x|`: a number's absolute value, or a string's length.
    Size(Box<Term>),
    /// `sum of`, `max of` or `min of`.
    Total(Operator, Box<Term>, Over),
    /// `count of "2"`: the lines of a `one of:` that start with the token.
    Lines(String),
    /// What `count of "G" in S` adds up: 1 for each value that is the token, or with none for any.
    Is(Box<Term>, Option<String>),
    /// 1 for a prime, and otherwise 0.
    IsPrime(Box<Term>),
    Tuple(Vec<Term>),
    /// The integers from the first term to the second, as in `1, 2, ..., N`.
    Range(Vec<Term>),
    Dots,
}

/// What an aggregate or a "distinct" ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Over {
    /// Each row separately, as in "each A_i is distinct".
    OneRow,
    /// The elements of a row or a table, or for a single value the turns of its block.
    Default,
    /// As in "over all test cases".
    WholeInput,
    /// The term's running indices, while its others stay fixed.
    Running,
}

/// The prefix of generated index names, which no name in a spec can have.
const IMPLICIT: char = '#';
const RUNNING: &str = "#...";

impl Term {
    /// Another term with the same span.
    pub(super) fn with(&self, kind: TermKind) -> Self {
        Self { kind, span: self.span.clone() }
    }

    pub(super) fn number(&self, value: i128) -> Self {
        self.with(TermKind::Number(value, 0))
    }

    /// A generated index, for a subscript that the spec leaves out: a bare `A` becomes `A_#1`.
    pub(super) fn implicit_index(&self, number: usize) -> Self {
        self.with(TermKind::Name(format!("{IMPLICIT}{number}"), Vec::new()))
    }

    /// A generated index for `...`, `∑` or `over j` to run over. Each place in a line has its own.
    pub(super) fn running_index(&self) -> Self {
        self.with(TermKind::Name(format!("{RUNNING}{}", self.span.start), Vec::new()))
    }

    pub(super) fn is_running_index(&self) -> bool {
        self.word().is_some_and(|word| word.starts_with(RUNNING))
    }

    pub(super) fn has_running_index(&self) -> bool {
        self.parts().any(Self::is_running_index)
    }

    pub(super) fn total(self, operator: Operator, over: Over) -> Self {
        Self { span: self.span.clone(), kind: TermKind::Total(operator, self.into(), over) }
    }

    pub(super) fn negated(self) -> Self {
        self.number(0).join(Operator::Subtract, self)
    }

    pub(super) fn size(&self) -> Self {
        self.with(TermKind::Size(self.clone().into()))
    }

    /// Builds `self operator right`, with an added integer last, so that `1+i` equals `i+1`.
    pub(super) fn join(self, operator: Operator, right: Self) -> Self {
        let span = self.span.start.min(right.span.start)..self.span.end.max(right.span.end);
        let kind = match (operator, self.integer(), right.integer()) {
            (Operator::Add, _, Some(offset)) => self.plus(offset).kind,
            (Operator::Add, Some(offset), _) => right.plus(offset).kind,
            (Operator::Subtract, _, Some(offset)) => self.plus(-offset).kind,
            _ => TermKind::Binary(operator, vec![self, right]),
        };
        Self { kind, span }
    }

    pub(super) fn plus(&self, offset: i128) -> Self {
        let (core, own) = self.split();
        match (core, own.saturating_add(offset).max(-i128::MAX)) {
            (None, sum) => self.number(sum),
            (Some(core), 0) => core.clone(),
            (Some(core), sum) => {
                self.with(TermKind::Binary(Operator::Add, vec![core.clone(), self.number(sum)]))
            }
        }
    }

    /// Splits off an added integer: `i + 1` gives `(Some(i), 1)`, and `5` gives `(None, 5)`.
    pub(super) fn split(&self) -> (Option<&Self>, i128) {
        match &self.kind {
            TermKind::Number(value, 0) => (None, *value),
            TermKind::Binary(Operator::Add, sides) => {
                sides[1].integer().map_or((Some(self), 0), |offset| (Some(&sides[0]), offset))
            }
            _ => (Some(self), 0),
        }
    }

    /// `self - other`, if they differ only by an integer, as `N + 1` and `N - 1` do.
    pub(super) fn minus(&self, other: &Self) -> Option<i128> {
        let ((core, offset), (other_core, other_offset)) = (self.split(), other.split());
        offset.checked_sub(other_offset).filter(|_| core == other_core)
    }

    pub(super) fn integer(&self) -> Option<i128> {
        if let TermKind::Number(value, 0) = self.kind { Some(value) } else { None }
    }

    pub(super) fn name(&self) -> Option<(&str, &[Self])> {
        if let TermKind::Name(base, subscripts) = &self.kind {
            Some((base, subscripts))
        } else {
            None
        }
    }

    /// A name without subscripts.
    pub(super) fn word(&self) -> Option<&str> {
        self.name().filter(|(_, subscripts)| subscripts.is_empty()).map(|(base, _)| base)
    }

    pub(super) fn children(&self) -> &[Self] {
        match &self.kind {
            TermKind::Name(_, terms)
            | TermKind::Binary(_, terms)
            | TermKind::Quotient(terms, _)
            | TermKind::Range(terms)
            | TermKind::Tuple(terms) => terms,
            TermKind::Size(term)
            | TermKind::Total(_, term, _)
            | TermKind::Is(term, _)
            | TermKind::IsPrime(term) => std::slice::from_ref(term),
            TermKind::Number(..) | TermKind::Quoted(_) | TermKind::Lines(_) | TermKind::Dots => &[],
        }
    }

    /// The members of a tuple, or else the term itself.
    pub(super) fn members(&self) -> &[Self] {
        if let TermKind::Tuple(terms) = &self.kind { terms } else { std::slice::from_ref(self) }
    }

    /// The same kind of term with other children.
    pub(super) fn rebuilt(&self, mut children: Vec<Self>) -> Self {
        self.with(match &self.kind {
            TermKind::Name(base, _) => TermKind::Name(base.clone(), children),
            TermKind::Binary(operator, _) => {
                children.remove(0).join(*operator, children.remove(0)).kind
            }
            TermKind::Quotient(_, is_frac) => TermKind::Quotient(children, *is_frac),
            TermKind::Range(_) => TermKind::Range(children),
            TermKind::Tuple(_) => TermKind::Tuple(children),
            TermKind::Size(_) => TermKind::Size(children.remove(0).into()),
            TermKind::Total(operator, _, over) => {
                TermKind::Total(*operator, children.remove(0).into(), *over)
            }
            TermKind::Is(_, token) => TermKind::Is(children.remove(0).into(), token.clone()),
            TermKind::IsPrime(_) => TermKind::IsPrime(children.remove(0).into()),
            leaf => leaf.clone(),
        })
    }

    /// Rewrites from the top down. Where `change` returns a term, that replaces the whole subterm.
    pub(super) fn rewritten(&self, change: &impl Fn(&Self) -> Option<Self>) -> Self {
        change(self).unwrap_or_else(|| {
            self.rebuilt(self.children().iter().map(|child| child.rewritten(change)).collect())
        })
    }

    /// Gives every subterm this span. A loop's bound may be put together from several lines.
    pub(super) fn with_span(&self, span: &Range<usize>) -> Self {
        let children = self.children().iter().map(|child| child.with_span(span)).collect();
        Self { span: span.clone(), ..self.rebuilt(children) }
    }

    pub(super) fn replacing(&self, old: &Self, new: &Self) -> Self {
        self.rewritten(&|part| (part == old).then(|| part.with(new.kind.clone())))
    }

    /// This term and its subterms, without descending into those for which `is_closed` is true.
    pub(super) fn parts_outside(
        &self,
        is_closed: fn(&Self) -> bool,
    ) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let part = stack.pop()?;
            stack.extend(part.children().iter().rev().filter(|_| !is_closed(part)));
            Some(part)
        })
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &Self> {
        self.parts_outside(|_| false)
    }

    /// Its parts that are in no subscript, such as the `j` of `i < j` and not that of `A_j`.
    pub(super) fn outside_subscripts(&self) -> impl Iterator<Item = &Self> {
        self.parts_outside(|part| part.name().is_some())
    }

    pub(super) fn is_total(&self) -> bool {
        matches!(self.kind, TermKind::Total(..) | TermKind::Lines(_))
    }

    pub(super) fn is_constant(&self) -> bool {
        self.parts()
            .all(|part| part.name().is_none() && !part.is_total() && part.kind != TermKind::Dots)
    }

    pub(super) fn has_subscript(&self) -> bool {
        self.parts().any(|part| part.name().is_some_and(|(_, subscripts)| !subscripts.is_empty()))
    }
}

pub(super) fn is_implicit(name: &str) -> bool {
    name.starts_with(IMPLICIT)
}
