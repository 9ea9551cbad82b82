//! Clauses that follow from the rules and the layout, which make propagation stronger.

use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::{
    AxisId, Clause, Comparison, Graph, Kind, Model, NameId, Node, Presence, Purpose, RelOp, Total,
    TotalId,
};

/// A `repeat until` has no stated bound, so it gets a number of turns that any problem allows.
const MAX_UNCOUNTED_TURNS: i128 = 10;

fn implied(axis: AxisId, presence: Option<Presence>, relation: RelOp, sides: [Expr; 2]) -> Clause {
    Clause { presence, purpose: Purpose::Implied, ..Clause::unguarded(axis, relation, sides) }
}

/// Bounds on the number of edges, such as `N - 1 <= M` for a connected graph.
pub(super) fn edge_counts(model: &Model, graph: &Graph) -> Vec<Clause> {
    let (axis, traits) = (&model.axes[model.names[graph.ends[0]].axis], model.traits_of(graph));
    let (edges, vertices) = (axis.count.clone(), Expr::length(graph.vertices.clone()));
    let times = |one: &Expr, other: Expr| one.clone().join(Operator::Multiply, other);
    let fewer = vertices.clone().plus(-1).join(Operator::Max, Expr::Constant(0));
    let ways = Expr::Constant(if traits.is_directed && !traits.is_acyclic { 2 } else { 1 });
    let pairs = match traits.is_bipartite {
        true => times(&vertices, vertices.clone()).join(Operator::Divide, Expr::Constant(4)),
        false => times(&vertices, fewer.clone()).join(Operator::Divide, Expr::Constant(2)),
    };
    let has_edges = edges.clone().join(Operator::Min, Expr::Constant(1));
    let limits = [
        (traits.is_connected, [vertices.clone().plus(-1), edges.clone()]),
        (traits.is_forest(), [edges.clone(), fewer.clone()]),
        (traits.is_simple, [edges.clone(), times(&pairs, ways)]),
        (!traits.allows_loops(), [has_edges, fewer]),
    ];
    let limits = limits.into_iter().filter(|(applies, [left, right])| *applies && left != right);
    limits.map(|(_, sides)| implied(axis.parent, None, RelOp::AtMost, sides)).collect()
}

/// The bounds that hold whichever alternative of the clause does: `x = -1 or 1 <= x` gives
/// `min(-1, 1) <= x`.
pub(super) fn common_bounds(clause: &Clause) -> impl Iterator<Item = Clause> {
    let alternatives = Vec::from_iter(clause.alternatives());
    let sides = clause.comparison.sides.iter().filter(|_| !clause.guards.is_empty());
    let values = sides.filter_map(|side| side.split().0).filter(|it| matches!(it, Expr::Value(_)));
    values.flat_map(|value| [(value, 0), (value, 1)]).filter_map(move |(value, side)| {
        let bound = |Comparison { relation, sides }: &Comparison| {
            let own = sides.iter().position(|it| it.split().0 == Some(value))?;
            let is_bound = *relation == RelOp::Equal || (*relation, own) == (RelOp::AtMost, side);
            is_bound.then(|| sides[1 - own].clone().plus(-sides[own].split().1))
        };
        let bounds = alternatives.iter().map(bound).collect::<Option<Vec<_>>>()?;
        let widest = |one: Expr, other| one.join([Operator::Max, Operator::Min][side], other);
        let mut sides = [value.clone(), bounds.into_iter().reduce(widest)?];
        sides.rotate_left(side);
        Some(implied(clause.axis, clause.presence, RelOp::AtMost, sides))
    })
}

/// No count is negative, and a string has a letter unless it may be empty.
pub(super) fn lengths(model: &Model, clauses: &mut Vec<Clause>) {
    for axis in &model.axes[1..] {
        let count = axis.count.name().map(|name| &model.names[name]);
        let nonempty = Kind::Letter { length: axis.count.name(), may_be_empty: false };
        let is_unprinted = count.is_some_and(|count| count.kind == Kind::Hidden);
        let least =
            is_unprinted && (axis.is_block || model.names.iter().any(|name| name.kind == nonempty));
        let mut limit =
            |sides| clauses.push(implied(axis.parent, axis.presence, RelOp::AtMost, sides));
        limit([Expr::Constant(least.into()), axis.count.clone()]);
        if is_unprinted && axis.is_block {
            limit([axis.count.clone(), Expr::Constant(MAX_UNCOUNTED_TURNS)]);
        }
    }
}

/// No turn of a `repeat until 0 0` starts with that line.
pub(super) fn terminators(model: &Model, nodes: &[Node], clauses: &mut Vec<Clause>) {
    for node in nodes {
        if let Node::Loop(_, body) | Node::Until { body, .. } = node {
            terminators(model, body, clauses);
        }
        let Node::Until { axis, last_line, body, .. } = node else { continue };
        let distance = |(node, word): (&Node, &String)| {
            let &Node::Value(name) = node else { return None };
            let value = match model.names[name].kind {
                Kind::Number { decimals, .. } => {
                    word.parse::<i64>().ok().map(|whole| i128::from(whole) * 10i128.pow(decimals))
                }
                _ => None,
            };
            Some(Expr::Abs(Expr::Value(name).plus(-value?).into()))
        };
        let distances = body.iter().zip(last_line).map(distance).collect::<Option<Vec<_>>>();
        let sum = distances
            .into_iter()
            .flatten()
            .reduce(|sum, distance| sum.join(Operator::Add, distance));
        let is_whole_line = matches!(body.get(last_line.len()), Some(Node::LineEnd));
        clauses.extend(
            sum.filter(|_| is_whole_line)
                .map(|sum| implied(*axis, None, RelOp::AtMost, [Expr::Constant(1), sum])),
        );
    }
}

/// Adds that the counts of a name's values sum to its number of turns, as in
/// `count of "1" + count of "2" = Q`. Returns the total for that number, if any value is counted.
pub(super) fn count_sums(
    model: &mut Model,
    name: NameId,
    counted: &[(TotalId, i128)],
    clauses: &mut Vec<Clause>,
) -> Option<Expr> {
    let Total { span, presence, .. } = model.totals[counted.first()?.0].clone();
    let alike =
        Vec::from_iter(counted.iter().filter(|(total, _)| model.totals[*total].span == span));
    let turns = model.turns(&span, presence);
    if alike.len() > 1 || model.names[name].kind == Kind::Tag {
        let is_other = alike.iter().fold(Expr::Constant(1), |rest, (_, value)| {
            rest.join(Operator::Subtract, Expr::Is(name, *value))
        });
        let has_others =
            model.names[name].listed.as_ref().is_none_or(|(all, _)| all.len() > alike.len());
        let term = is_other.join(Operator::Max, Expr::Constant(0));
        let others = Total { operator: Operator::Add, term, span: span.clone(), presence };
        let others = if has_others { model.total(others) } else { Expr::Constant(0) };
        let sum = alike
            .iter()
            .fold(others, |sum, (total, _)| sum.join(Operator::Add, Expr::Total(*total)));
        clauses.push(implied(model.around(&span), None, RelOp::Equal, [sum, turns.clone()]));
    }
    Some(turns)
}
