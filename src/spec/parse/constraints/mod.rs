//! Parses one line of the Constraints section into [`Statement`]s.
//!
//! [`connectives`] reads the conditions and the `and`s and `or`s into a [`formula`]. What they join
//! is a [`chain`] of comparisons or a [`sentence`].

mod chain;
mod commas;
pub(super) mod comparison;
mod connectives;
mod formula;
mod sentence;
mod value_lists;

use self::comparison::Cmp;
use super::Line;
use super::ast::{Over, Term};
use super::parser::Parser;
use super::resolve::Scope;
use crate::spec::error::{Source, SpecError};
use crate::spec::model::GraphTraits;

/// A line of only these words, such as "All input values are integers", adds nothing.
const ALL_INTEGERS: &str = "they them these all the given input inputs values value numbers \
    number in of are is an integers integer every .";

/// One line of the Constraints section, parsed.
pub(super) struct Constraint {
    pub source: Source,
    pub statements: Vec<Statement>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Statement {
    pub fact: Fact,
    /// The fact holds where all of these do.
    pub conditions: Vec<Cmp>,
    /// The indices and names after `for each`.
    pub quantified: Vec<Term>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Fact {
    Compare(Cmp),
    Integer(Term),
    /// The number of decimals, and whether it is exact or a maximum.
    Decimals(Term, u32, bool),
    /// A string, with its alphabet if that is given.
    String(Term, Option<Vec<char>>),
    OneOf(Term, Vec<String>),
    /// One row or tuple of rows without repeats, or several single values that all differ.
    Distinct(Vec<Term>, Over),
    Permutation(Term),
    /// The endpoints `(u, v)`, or `None` if the line only says "the graph".
    Graph(Option<Term>, GraphTraits),
    /// The term's running index goes between these ends, which must be those of its row.
    WholeRow(Term, [Term; 2]),
    /// These hold, with a warning, if no line gives the first one's left side an upper bound.
    IfUnbounded(Vec<Cmp>),
}

impl From<Fact> for Statement {
    fn from(fact: Fact) -> Self {
        Self { fact, conditions: Vec::new(), quantified: Vec::new() }
    }
}

impl Fact {
    pub(super) fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Compare(cmp) => cmp.ascending().into(),
            Self::Integer(term)
            | Self::Decimals(term, ..)
            | Self::String(term, _)
            | Self::OneOf(term, _)
            | Self::Permutation(term)
            | Self::WholeRow(term, _) => vec![term],
            Self::IfUnbounded(cmps) => cmps.iter().flat_map(|cmp| &cmp.sides).collect(),
            Self::Distinct(terms, _) => terms.iter().collect(),
            Self::Graph(ends, _) => ends.iter().collect(),
        }
    }
}

impl Statement {
    pub(super) fn cmp(&self) -> Option<&Cmp> {
        if let Fact::Compare(cmp) = &self.fact { Some(cmp) } else { None }
    }

    /// Another fact under the same conditions.
    pub(super) fn with(&self, fact: Fact) -> Self {
        Self { fact, ..self.clone() }
    }

    /// The terms of the fact, and then the others.
    pub(super) fn terms(&self) -> impl Iterator<Item = &Term> {
        let conditions = self.conditions.iter().flat_map(Cmp::ascending);
        self.fact.terms().into_iter().chain(conditions).chain(&self.quantified)
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &Term> {
        self.terms().flat_map(Term::parts)
    }

    /// As [`Term::rewritten`], for each of its terms.
    pub(super) fn rewritten(&self, change: &impl Fn(&Term) -> Option<Term>) -> Self {
        let Self { mut fact, mut conditions, mut quantified } = self.clone();
        let own = match &mut fact {
            Fact::Compare(Cmp { sides, .. }) => sides.iter_mut().collect(),
            Fact::Integer(term)
            | Fact::Decimals(term, ..)
            | Fact::String(term, _)
            | Fact::OneOf(term, _)
            | Fact::Permutation(term) => vec![term],
            Fact::IfUnbounded(cmps) => cmps.iter_mut().flat_map(|cmp| &mut cmp.sides).collect(),
            Fact::WholeRow(term, [first, last]) => vec![term, first, last],
            Fact::Distinct(terms, _) => terms.iter_mut().collect(),
            Fact::Graph(ends, _) => ends.iter_mut().collect(),
        };
        let others = conditions.iter_mut().flat_map(|it| &mut it.sides).chain(&mut quantified);
        own.into_iter().chain(others).for_each(|term| *term = term.rewritten(change));
        Self { fact, conditions, quantified }
    }
}

pub(super) fn parse(line: &Line, scope: &Scope) -> Result<Constraint, SpecError> {
    let (mut parser, tokens) = (Parser::new(line, scope), &line.tokens);
    let says_nothing = tokens.iter().any(|token| token.is_any("integer integers"))
        && tokens.iter().all(|token| token.is_any(ALL_INTEGERS))
        && !tokens.iter().any(|token| token.word().is_some_and(|it| scope.is_declared(it)));
    let mut statements = if says_nothing { Vec::new() } else { parser.constraint()? };
    statements.extend(parser.assumptions.into_iter().map(Statement::from));
    Ok(Constraint { source: line.source.clone(), statements })
}
