//! A parsed spec: its names, its layout and its rules. The reader, the generator and the shrinker
//! work from this, and never from the text.
//!
//! - An *axis* is a loop in the layout: a row, the lines of a table, a `repeat` block, or the
//!   characters of a string. Axes nest.
//! - A *turn* is one iteration of an axis. `A_1 ... A_N` is an axis of `N` turns, and the name `A`
//!   has one value in each. Rows of one length share an axis, so `A_i` and `B_i` are in the same
//!   turn.
//!
//! Every value is an integer: 1.25 is 125 if it has two decimals, a character is its
//! [`letter_value`], and a word is its index in [`Model::words`].

mod clause;
pub(super) mod exact;
pub(super) mod expr;
mod queries;
mod signature;
pub(super) mod values;

pub(super) use self::clause::{Clause, Comparison, Purpose, RelOp, Violation};
use self::expr::{Expr, Operator};
use super::error::Source;

pub(super) type NameId = usize;
pub(super) type AxisId = usize;
pub(super) type TotalId = usize;

/// The axis whose one turn is the whole input.
pub(super) const ROOT: AxisId = 0;
/// No number in a spec or an input is larger.
pub(super) const LARGEST: i128 = 10i128.pow(37);
/// Greater than any number. Its negative is the `max` of an empty row.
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

/// A variable of the input, such as `N` or `A`.
#[derive(Clone, Debug)]
pub(super) struct Name {
    pub text: String,
    pub axis: AxisId,
    pub kind: Kind,
    /// The allowed values, sorted, and the constraint that lists them, as `c is one of 1 5` does.
    pub listed: Option<(Vec<i128>, Source)>,
    /// For a string, the constraint that gives its length, as `|S| = N` does.
    pub length_rule: Option<Source>,
    pub presence: Option<Presence>,
    pub role: Role,
    pub source: Source,
}

impl Name {
    #[inline]
    pub(super) fn allows(&self, value: i128) -> bool {
        self.listed.as_ref().is_none_or(|(all, _)| all.binary_search(&value).is_ok())
    }

    /// Whether its values are listed, and each is a digit.
    pub(super) fn has_only_digits(&self) -> bool {
        self.listed.as_ref().is_some_and(|(all, _)| all.iter().all(|it| (0..=9).contains(it)))
    }
}

/// How a name's value affects the work that a program has to do. The generator chooses values in
/// this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// A count of turns or of vertices, as `N` is in `A_1 ... A_N`.
    Size,
    /// An upper bound of other values that is small enough to be an array's length, as `N` is in
    /// `1 <= l <= r <= N` if no row has `N` elements.
    IndexBound,
    /// Any other value.
    Other,
}

/// The type of a name's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// No constraint mentions the name, so any token is accepted.
    AnyToken,
    Number {
        decimals: u32,
        /// All decimals are written, trailing zeros too.
        is_padded: bool,
    },
    /// One of `Model::words`.
    Word,
    /// A character of a string, whose axis runs over the characters. `length` is a hidden name for
    /// the string's length, if no other value gives it.
    Letter { length: Option<NameId>, may_be_empty: bool },
    /// Which line of a `one of:` this is.
    Tag,
    /// A count that is not written in the input: a string's length, or the turns of a
    /// `repeat until`.
    Hidden,
}

impl Kind {
    pub(super) const INTEGER: Self = Self::Number { decimals: 0, is_padded: false };
}

/// A character's code minus that of `0`, so that a row of digits can have numeric bounds.
pub(super) fn letter_value(letter: char) -> i128 {
    i128::from(u32::from(letter)) - i128::from(b'0')
}

pub(super) fn letter_of(value: i128) -> char {
    let code = u32::try_from(value + i128::from(b'0')).ok();
    code.and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The lines of a `one of:` on which a name, an axis or a rule exists. `tag` holds the line that
/// was chosen, and `lines` has a bit for each line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Presence {
    pub tag: NameId,
    pub lines: u64,
}

impl Presence {
    /// The lines that both have. It has none if they are of different `one of:`s.
    pub(super) fn shared(one: Option<Self>, other: Option<Self>) -> Option<Self> {
        let both = |(one, other): (Self, Self)| Self {
            lines: if one.tag == other.tag { one.lines & other.lines } else { 0 },
            ..one
        };
        one.zip(other).map(both).or(one).or(other)
    }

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
    /// It is a `repeat` block, whose names need no subscript.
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

/// A part of the layout, which is the Input section as a tree.
#[derive(Clone, Debug)]
pub(super) enum Node {
    Value(NameId),
    Literal(String),
    LineEnd,
    Loop(AxisId, Vec<Node>),
    /// A `repeat until`. If `last_line` is empty, it goes on to the end of the file.
    Until {
        axis: AxisId,
        count: NameId,
        last_line: Vec<String>,
        body: Vec<Node>,
    },
    /// A `one of:`, with the first token and the rest of each line.
    Choice {
        tag: NameId,
        lines: Vec<(String, Vec<Node>)>,
    },
}

/// An aggregate: the sum or the maximum of `term` over some nested axes.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Total {
    /// `Add` or `Max`.
    pub operator: Operator,
    pub term: Expr,
    /// The axes that it runs over, outermost first.
    pub span: Vec<AxisId>,
    pub presence: Option<Presence>,
}

impl Total {
    /// Its value over zero turns.
    pub(super) fn identity(&self) -> i128 {
        if self.operator == Operator::Max { -INFINITY } else { 0 }
    }
}

/// One condition on an input. A line of the constraints may give several.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub kind: RuleKind,
    pub source: Source,
}

impl Rule {
    /// Its text, if it is a limit that inputs should reach.
    pub(super) fn bound(&self) -> Option<&str> {
        match &self.kind {
            RuleKind::Clause(Clause { purpose: Purpose::Bound(text), .. }) => Some(text),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum RuleKind {
    Clause(Clause),
    /// The clause must hold with each subscript of `other` as its [`Expr::SecondIndex`], which is
    /// the `j` of `|x_i - x_j| >= 3 (i < j)`.
    Pairs {
        other: AxisId,
        clause: Clause,
    },
    /// No two turns of the nested axes in `span` have the same values for all of `names`. A string
    /// is compared whole, unless `span` includes the axis of its characters.
    Distinct {
        names: Vec<NameId>,
        span: Vec<AxisId>,
    },
    Graph(Graph),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Graph {
    /// The names of an edge's two endpoints.
    pub ends: [NameId; 2],
    /// The first and the last vertex number.
    pub vertices: [Expr; 2],
    pub traits: GraphTraits,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct GraphTraits {
    pub is_simple: bool,
    pub is_connected: bool,
    pub is_directed: bool,
    /// The constraint says "undirected" or "tree", so another that says "directed" does not apply.
    pub is_undirected: bool,
    pub is_acyclic: bool,
    pub is_bipartite: bool,
}

impl GraphTraits {
    /// Combines two constraints on the same edges. "Simple" and "acyclic" carry over only if both
    /// are directed or both are not.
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
