//! Prints the Constraints section: the kind of each name, and then the rules.

use super::expr::Sides;
use super::{Line, Printer, quoted, tuple};
use crate::spec::error::Source;
use crate::spec::model::expr::Expr;
use crate::spec::model::{
    AxisId, Clause, Comparison, Graph, Kind, NameId, Purpose, ROOT, RelOp, RuleKind, letter_of,
};

/// So that a line stays short.
const NAMES_IN_A_LINE: usize = 12;

fn line_of(source: &Source) -> String {
    format!("line {}", source.line)
}

impl Printer<'_> {
    pub(super) fn kinds(&self) -> Vec<Line> {
        let (model, mut integers, mut lines) = (self.model, Vec::new(), Vec::new());
        for ((id, name), text) in model.names.iter().enumerate().zip(self.names) {
            let (values, from) = name
                .listed
                .as_ref()
                .map_or((&[][..], String::new()), |(all, source)| (all, line_of(source)));
            let one_of = |word: &dyn Fn(i128) -> String| {
                format!(
                    "{text} is one of {}",
                    Vec::from_iter(values.iter().map(|&it| word(it))).join(" ")
                )
            };
            lines.push(match name.kind {
                Kind::Tag | Kind::Hidden => continue,
                Kind::INTEGER if values.is_empty() => {
                    integers.push(&text[..]);
                    continue;
                }
                Kind::AnyToken => (
                    String::new(),
                    format!("{text} is any token, since no constraint speaks of it"),
                ),
                Kind::INTEGER => (one_of(&|value| value.to_string()), from),
                Kind::Word => (one_of(&|value| quoted(&model.words[value as usize])), from),
                Kind::Number { decimals, is_padded } => (
                    format!(
                        "{text} has {} {decimals} decimals",
                        if is_padded { "exactly" } else { "up to" }
                    ),
                    from,
                ),
                Kind::Letter { .. } if values.is_empty() => (format!("{text} is a string"), from),
                Kind::Letter { .. } => {
                    (format!("{text} is a string of {}", alphabet(values)), from)
                }
            });
            if let Some(source) = &name.length_rule {
                let count = &model.axes[name.axis].count;
                let inner = self.in_turn_of(model.token_axis(id), &[count]);
                lines.push((
                    format!("|{}| = {}", inner.token(id), inner.integer(count)),
                    line_of(source),
                ));
            }
        }
        let integers = integers.chunks(NAMES_IN_A_LINE).map(|names| {
            let verb = if names.len() == 1 { "is an integer" } else { "are integers" };
            (format!("{} {verb}", names.join(", ")), String::new())
        });
        integers.chain(lines).collect()
    }

    pub(super) fn rules(&self) -> Vec<Line> {
        let mut rules = Vec::from_iter(&self.model.rules);
        rules.sort_by_key(|rule| rule.source.line);
        let mut lines = Vec::new();
        for rules in rules.chunk_by(|one, other| one.source.line == other.source.line) {
            let (from, mut clauses, mut others) =
                (line_of(&rules[0].source), Vec::new(), Vec::new());
            for rule in rules {
                match &rule.kind {
                    RuleKind::Clause(clause) if clause.purpose == Purpose::Implied => {}
                    RuleKind::Clause(clause) => clauses.push(self.clause(clause, None)),
                    RuleKind::Pairs { other, clause } => {
                        clauses.push(self.clause(clause, Some(*other)))
                    }
                    RuleKind::Distinct { names, span } => {
                        others.push((self.distinct(names, span), from.clone()))
                    }
                    RuleKind::Graph(graph) => others.push(self.graph(graph, &from)),
                }
            }
            lines.extend(
                with_ranges(clauses).into_iter().map(|text| (text, from.clone())).chain(others),
            );
        }
        lines
    }

    /// A printer with an index for each row around `axis`, and for those blocks whose turns the
    /// expressions tell apart.
    fn in_turn_of(&self, axis: AxisId, exprs: &[&Expr]) -> Self {
        let is_left_out = |&axis: &AxisId| {
            self.model.axes[axis].is_block && !exprs.iter().any(|expr| self.needs_index(expr, axis))
        };
        self.inside(self.model.path(axis).into_iter().skip_while(is_left_out))
    }

    fn needs_index(&self, expr: &Expr, block: AxisId) -> bool {
        match expr {
            Expr::Index(axis) => *axis == block,
            Expr::Element(_, path) => {
                let mut moved = path.iter().filter(|(axis, it)| *it != Expr::Index(*axis));
                moved.any(|(axis, it)| *axis == block || self.needs_index(it, block))
            }
            Expr::Total(id) => {
                let total = &self.model.totals[*id];
                !total.span.contains(&block) && self.needs_index(&total.term, block)
            }
            Expr::Abs(inner) | Expr::IsPrime(inner) => self.needs_index(inner, block),
            Expr::Binary(_, sides) => sides.iter().any(|side| self.needs_index(side, block)),
            Expr::Constant(_) | Expr::Value(_) | Expr::SecondIndex | Expr::Is(..) => false,
        }
    }

    fn clause(&self, clause: &Clause, other: Option<AxisId>) -> PrintedClause {
        let sides = Vec::from_iter(clause.comparisons().flat_map(|it| &it.sides));
        let mut inner = self.in_turn_of(clause.axis, &sides);
        let mut quantified = Vec::new();
        if other.is_some() {
            inner.second_index = inner.take_index();
            let mut sides = clause.guards.iter().flat_map(|it| &it.sides);
            let is_introduced = sides.any(|side| side.split().0 == Some(&Expr::SecondIndex));
            quantified.extend((!is_introduced).then(|| inner.second_index.clone()));
        }
        quantified.extend(self.missing_name(clause).map(|name| {
            match self.model.token_axis(name) == clause.axis {
                true if matches!(self.model.names[name].kind, Kind::Letter { .. }) => {
                    format!("|{}|", inner.token(name))
                }
                _ => inner.value(name),
            }
        }));
        let guards =
            Vec::from_iter(clause.guards.iter().map(|it| name_first(inner.comparison(it), it)));
        let clauses = [(" if ", guards.join(" and ")), (" for each ", quantified.join(", "))];
        let tail = clauses
            .iter()
            .filter(|(_, text)| !text.is_empty())
            .map(|(word, text)| format!("{word}{text}"))
            .collect();
        PrintedClause {
            sides: inner.comparison(&clause.comparison),
            comparison: clause.comparison.clone(),
            tail,
        }
    }

    /// A name that says where the clause applies, if its own names do not. Under `|S_i| = W`,
    /// `|S_i| <= 5` is `W <= 5` in each row.
    fn missing_name(&self, clause: &Clause) -> Option<NameId> {
        let (model, Comparison { relation, sides }) = (self.model, &clause.comparison);
        // With nothing after it, `|S| = 5` would become the string's length.
        let length = (0..2)
            .filter(|_| *relation == RelOp::Equal && clause.guards.is_empty())
            .find_map(|side| {
                let string = model.string_with_length(sides[side].name()?)?;
                sides[1 - side]
                    .names()
                    .all(|it| it < string || model.names[it].kind == Kind::Hidden)
                    .then_some(string)
            });
        let (axis, presence) = model.place_of(clause.parts());
        let fits = |&id: &NameId| {
            let own = model.names[id].presence;
            [model.names[id].axis, model.token_axis(id)].contains(&clause.axis)
                && !self.names[id].is_empty()
                && (own == clause.presence || own.is_none() && presence == clause.presence)
        };
        (0..model.names.len())
            .find(fits)
            .filter(|_| (axis, presence) != (clause.axis, clause.presence))
            .or(length)
    }

    fn distinct(&self, names: &[NameId], span: &[AxisId]) -> String {
        let (model, last) = (self.model, span[span.len() - 1]);
        let around = model.around(span);
        if span == [model.token_axis(names[0])]
            && (model.axes[last].is_block || model.axes[around].is_block || around == ROOT)
        {
            return format!(
                "{} is distinct",
                tuple(&Vec::from_iter(names.iter().map(|&it| &self.names[it])))
            );
        }
        // With fewer subscripts, a string in a block would be taken whole.
        let is_letters = matches!(model.names[names[0]].kind, Kind::Letter { .. })
            && model.names[names[0]].axis == last;
        let is_left_out =
            |axis: &AxisId| model.axes[*axis].is_block && !span.contains(axis) && !is_letters;
        let inner = self.inside(model.path(last).into_iter().skip_while(is_left_out));
        let rows = names.iter().map(|&it| {
            if model.names[it].axis == last { inner.value(it) } else { inner.token(it) }
        });
        format!("{} is distinct {}", tuple(&Vec::from_iter(rows)), inner.over(span))
    }

    fn graph(&self, Graph { ends, vertices, traits }: &Graph, from: &str) -> Line {
        let is_tree = traits.is_connected && traits.is_acyclic && traits.is_undirected;
        let words = [
            (traits.is_simple, "simple "),
            (traits.is_connected && !is_tree, "connected "),
            (traits.is_directed, "directed "),
            (traits.is_undirected && !is_tree, "undirected "),
            (traits.is_acyclic && !is_tree, "acyclic "),
            (traits.is_bipartite, "bipartite "),
            (true, if is_tree { "tree" } else { "graph" }),
        ];
        let kind = String::from_iter(
            words.into_iter().filter(|(applies, _)| *applies).map(|(_, word)| word),
        );
        let article = if kind.starts_with(['a', 'u']) { "an" } else { "a" };
        let inner = self.in_turn_of(self.model.names[ends[0]].axis, &[&vertices[0], &vertices[1]]);
        let [first, last] = vertices.each_ref().map(|end| inner.integer(end));
        let pair = tuple(&ends.map(|end| &self.names[end]));
        (
            format!("{pair} is {article} {kind}"),
            format!("{from}, on the vertices {first} to {last}"),
        )
    }
}

struct PrintedClause {
    comparison: Comparison,
    sides: Sides,
    /// Its conditions.
    tail: String,
}

/// Writes `1 <= x` as `x >= 1`.
fn name_first([left, sign, right]: Sides, comparison: &Comparison) -> String {
    match comparison {
        Comparison { relation: RelOp::AtMost, sides: [Expr::Constant(_), _] } => {
            format!("{right} {} {left}", sign.replace('<', ">"))
        }
        _ => format!("{left} {sign} {right}"),
    }
}

/// Joins a lower and an upper bound of one term into a line such as `1 <= x <= N`.
fn with_ranges(mut clauses: Vec<PrintedClause>) -> Vec<String> {
    let is_lower = |it: &PrintedClause| {
        it.comparison.relation == RelOp::AtMost
            && !matches!(it.comparison.sides[0].split().0, Some(Expr::Value(_) | Expr::Element(..)))
    };
    // Beside `A_{i+1}`, a bound would seem not to hold in the last turn.
    let has_element = |it: &PrintedClause| {
        it.comparison.sides.iter().flat_map(Expr::parts).any(|it| matches!(it, Expr::Element(..)))
    };
    let continues = |lower: &PrintedClause, upper: &PrintedClause| {
        is_lower(lower)
            && !matches!(lower.comparison.sides[1], Expr::Constant(_))
            && upper.comparison.relation == RelOp::AtMost
            && !has_element(lower)
            && !has_element(upper)
            && (&lower.sides[2], &lower.tail) == (&upper.sides[0], &upper.tail)
    };
    let (mut ranges, mut at) = (Vec::new(), 0);
    while at < clauses.len() {
        match (0..clauses.len())
            .rfind(|&other| other != at && continues(&clauses[at], &clauses[other]))
        {
            Some(other) => {
                let (lower, upper) = (&clauses[at], &clauses[other]);
                ranges.push(format!(
                    "{} {}{}",
                    lower.sides.join(" "),
                    upper.sides[1..].join(" "),
                    upper.tail
                ));
                clauses.remove(at.max(other));
                clauses.remove(at.min(other));
                at -= usize::from(other < at);
            }
            None => at += 1,
        }
    }
    ranges.extend(clauses.into_iter().map(|it| name_first(it.sides, &it.comparison) + &it.tail));
    ranges
}

/// As in `0-9 a-z "#" "."`.
fn alphabet(values: &[i128]) -> String {
    let letters = Vec::from_iter(values.iter().map(|&value| letter_of(value)));
    let is_next = |one: &char, other: &char| {
        one.is_ascii_alphanumeric()
            && other.is_ascii_alphanumeric()
            && u32::from(*one) + 1 == u32::from(*other)
            || !one.is_ascii() && !other.is_ascii()
    };
    let piece = |run: &[char]| match run {
        [first, _, .., last] if first.is_ascii() => format!("{first}-{last}"),
        [first, second] if first.is_ascii() => format!("\"{first}\" \"{second}\""),
        _ => quoted(&String::from_iter(run)),
    };
    Vec::from_iter(letters.chunk_by(is_next).map(piece)).join(" ")
}
