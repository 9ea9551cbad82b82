//! What a spec means. The parser makes it, and the reader, the generator and the shrinker know
//! nothing else of the text.
//!
//! An *axis* is something that repeats: a row, the lines of a table, a block, or the letters of a
//! string. Axes nest, and a name has one value in each turn of its axis. Rows of one length share
//! an axis, so that `A_i` and `B_i` are in the same turn. Every value is an integer: a decimal in
//! its last place, a letter by its code, a word by its number.

pub(super) mod exact;
pub(super) mod expr;
mod queries;
pub(super) mod values;

use self::expr::{Expr, Operator};
use super::error::Source;

pub(super) type NameId = usize;
pub(super) type AxisId = usize;
pub(super) type TotalId = usize;

/// The axis whose one turn is the whole input.
pub(super) const ROOT: AxisId = 0;
/// No number in a spec or an input is larger.
pub(super) const LARGEST: i128 = 10i128.pow(37);
/// Past every number. Its negative is the `max` of nothing.
pub(super) const INFINITY: i128 = 1 << 125;

#[derive(Clone, Debug, Default)]
pub(super) struct Model {
    pub names: Vec<Name>,
    /// A parent comes before its children.
    pub axes: Vec<Axis>,
    pub layout: Vec<Node>,
    pub totals: Vec<Total>,
    pub rules: Vec<Rule>,
    pub words: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Name {
    pub text: String,
    pub axis: AxisId,
    pub kind: Kind,
    /// The values that it may have, in order, and who says so.
    pub listed: Option<(Vec<i128>, Source)>,
    pub presence: Option<Presence>,
    pub role: Role,
    pub source: Source,
}

impl Name {
    #[inline]
    pub(super) fn allows(&self, value: i128) -> bool {
        self.listed.as_ref().is_none_or(|(all, _)| all.binary_search(&value).is_ok())
    }
}

/// What a name's value does to the size of a program's work. Values are chosen in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// It counts turns or vertices.
    Size,
    /// It says how far some indices go, as `N` does in `1 <= l <= r <= N` without a row, and is
    /// small enough for an array.
    Extent,
    Amount,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// No constraint speaks of it.
    AnyToken,
    Number {
        decimals: u32,
        is_padded: bool,
    },
    /// One of `Model::words`.
    Word,
    /// The turns of its axis make one token. If no other value gives their number, `length` has it.
    Letter {
        length: Option<NameId>,
        may_be_empty: bool,
    },
    /// Which line of a `one of:` this is.
    Tag,
    /// A count that the input does not print.
    Unprinted,
}

impl Kind {
    pub(super) const INTEGER: Self = Self::Number { decimals: 0, is_padded: false };
}

/// Digits keep their value, so that a row of digits can have bounds.
pub(super) fn letter_value(letter: char) -> i128 {
    i128::from(u32::from(letter)) - i128::from(b'0')
}

pub(super) fn letter_of(value: i128) -> char {
    let code = u32::try_from(value + i128::from(b'0')).ok();
    code.and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The lines of a `one of:` on which something exists, as a set of bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Presence {
    pub tag: NameId,
    pub lines: u64,
}

impl Presence {
    pub(super) fn includes(self, line: i128) -> bool {
        (0..64).contains(&line) && self.lines >> line & 1 == 1
    }
}

#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub parent: AxisId,
    /// The subscript of its first turn.
    pub first: Expr,
    pub count: Expr,
    /// It is a `repeat`.
    pub is_block: bool,
    pub presence: Option<Presence>,
    pub source: Source,
}

impl Axis {
    /// The subscript of its last turn, as the layout wrote it.
    pub(super) fn last(&self) -> Expr {
        match self.count.split() {
            (Some(Expr::Binary(Operator::Subtract, ends)), 1) if ends[1] == self.first => {
                ends[0].clone()
            }
            _ => self.count.clone().join(Operator::Add, self.first.clone()).plus(-1),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Node {
    Value(NameId),
    Literal(String),
    LineEnd,
    Loop(AxisId, Vec<Node>),
    /// With no `last_line`, it goes on to the end of the file.
    Until {
        axis: AxisId,
        count: NameId,
        last_line: Vec<String>,
        body: Vec<Node>,
    },
    Choice {
        tag: NameId,
        lines: Vec<(String, Vec<Node>)>,
    },
}

/// The sum or the greatest of a term, over some nested axes.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Total {
    /// `Add` or `Max`.
    pub operator: Operator,
    pub term: Expr,
    /// From the outermost.
    pub span: Vec<AxisId>,
    pub presence: Option<Presence>,
}

impl Total {
    pub(super) fn of_nothing(&self) -> i128 {
        if self.operator == Operator::Max { -INFINITY } else { 0 }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub demand: Demand,
    pub source: Source,
}

impl Rule {
    pub(super) fn bound(&self) -> Option<&str> {
        match &self.demand {
            Demand::Clause(Clause { purpose: Purpose::Bound(text), .. }) => Some(text),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Demand {
    Clause(Clause),
    /// No two turns of the span agree in all the names. A name below the span is a whole string.
    Distinct {
        names: Vec<NameId>,
        span: Vec<AxisId>,
    },
    Graph(Graph),
}

/// A comparison that holds in each turn of `axis` where the guards do and its values exist.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Clause {
    pub axis: AxisId,
    pub presence: Option<Presence>,
    pub guards: Vec<Comparison>,
    pub comparison: Comparison,
    pub purpose: Purpose,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Purpose {
    /// A limit that inputs should reach, as the spec writes it.
    Bound(String),
    Check,
    /// It follows from the others, and lets a generator look ahead.
    Implied,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Comparison {
    pub relation: Relation,
    pub sides: [Expr; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    AtMost,
    Equal,
    Unequal,
}

impl Clause {
    pub(super) fn unguarded(axis: AxisId, relation: Relation, sides: [Expr; 2]) -> Self {
        let comparison = Comparison { relation, sides };
        Self { axis, presence: None, guards: Vec::new(), comparison, purpose: Purpose::Check }
    }

    /// Every part of its guards and of its comparison.
    pub(super) fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.guards.iter().chain([&self.comparison]).flat_map(|it| &it.sides).flat_map(Expr::parts)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Graph {
    pub ends: [NameId; 2],
    /// The least and the greatest.
    pub vertices: [Expr; 2],
    pub traits: Traits,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Traits {
    pub is_simple: bool,
    pub is_connected: bool,
    pub is_directed: bool,
    /// The line says so, whatever another says.
    pub is_undirected: bool,
    pub is_acyclic: bool,
    pub is_bipartite: bool,
}

impl Traits {
    /// All that either promises, if they agree on directions.
    pub(super) fn and(self, other: Self) -> Self {
        let is_alike = self.is_directed == other.is_directed;
        Self {
            is_simple: self.is_simple || (is_alike && other.is_simple),
            is_acyclic: self.is_acyclic || (is_alike && other.is_acyclic),
            is_connected: self.is_connected || other.is_connected,
            is_bipartite: self.is_bipartite || other.is_bipartite,
            ..self
        }
    }

    pub(super) fn is_forest(self) -> bool {
        self.is_acyclic && !self.is_directed
    }

    pub(super) fn allows_loops(self) -> bool {
        !(self.is_simple || self.is_acyclic || self.is_bipartite)
    }
}
