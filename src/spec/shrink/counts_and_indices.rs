//! Finds which names of a spec are the counts of lists, and which are indices into them.

use crate::choice::structure::Formula;
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::values::{ABSENT, Values};
use crate::spec::model::{AxisId, Kind, Model, NameId, Node, ROOT};

/// How a name is used.
#[derive(Clone, Copy, Default)]
pub(super) struct NameUse {
    /// It is a count, and its list has this length.
    pub formula: Option<Formula>,
    /// It is the length of a jagged row, like `K_i` in `K_i B_{i,1} ... B_{i,K_i}`.
    pub row: Option<AxisId>,
    /// It is an index: the count of the list that it points into, and the first item's number.
    pub target: Option<(NameId, u8)>,
}

impl NameUse {
    /// Keeps the longest of a count's lists: `n + 1` rather than `n`.
    fn keep_longest(&mut self, formula: Formula) {
        self.formula =
            self.formula.filter(|own| own.items(9) >= formula.items(9)).or(Some(formula));
    }
}

/// For an index such as `1 <= u <= n`: the count `n`, the base 1, and the list's length.
fn target(model: &Model, id: NameId) -> Option<(NameId, u8, Formula)> {
    let axis = model.names[id].axis;
    // With `u < v`, both ends of an edge still range over all vertices.
    let graph = model.graphs().find(|graph| graph.ends.contains(&id));
    let vertices = graph.map(|graph| graph.vertices.clone().map(|end| vec![end]));
    let [least, most] = vertices.unwrap_or_else(|| model.bounds(id, axis));
    let constants = least.iter().map(Expr::split).filter(|(core, _)| core.is_none());
    let base = constants.map(|(_, base)| base).min().filter(|base| (0..=2).contains(base))?;
    let is_count = |&(count, _): &(NameId, Formula)| {
        let is_per_row =
            model.names[count].axis == axis && axis != ROOT && !model.axes[axis].is_block;
        count < id && model.names[count].presence.is_none() && !is_per_row
    };
    // A parent in `1 <= p_i < i` is an index into its own row.
    let is_parent = most.iter().any(|bound| bound.split().0 == Some(&Expr::Index(axis)));
    let own = count_formula(&model.axes[axis].count)
        .filter(|_| is_parent)
        .map(|(count, _)| (count, Formula::Plus(0)));
    let (count, Formula::Plus(last)) =
        most.iter().filter_map(count_formula).find(is_count).or(own)?
    else {
        return None;
    };
    let base = if graph.is_some() { base } else { base.min(1) } as i8;
    let items = last.saturating_sub(base - 1);
    let length = Formula::Plus(if graph.is_some() { items } else { items.max(0) });
    (items <= 1).then_some((count, base as u8, length))
}

/// Splits `n + k`, `k * n` or `2^n` into the name `n` and the formula.
pub(super) fn count_formula(expr: &Expr) -> Option<(NameId, Formula)> {
    match expr.split() {
        (Some(&Expr::Value(name)), offset) => Some((name, Formula::Plus(offset.try_into().ok()?))),
        (Some(Expr::Binary(operator, sides)), 0) => match (operator, &**sides) {
            (Operator::Power, &[Expr::Constant(2), Expr::Value(name)]) => {
                Some((name, Formula::PowerOfTwo))
            }
            (
                Operator::Multiply,
                &[Expr::Constant(times), Expr::Value(name)]
                | &[Expr::Value(name), Expr::Constant(times)],
            ) => Some((name, Formula::Times(times.try_into().ok().filter(|&times| times > 0)?))),
            _ => None,
        },
        _ => None,
    }
}

pub(super) fn uses(model: &Model, values: &Values, most_items: usize) -> Vec<NameUse> {
    let (mut uses, mut is_complex) =
        (vec![NameUse::default(); model.names.len()], vec![false; model.names.len()]);
    for axis in &model.axes {
        let Some((name, formula)) = count_formula(&axis.count) else {
            axis.count.names().for_each(|name| is_complex[name] = true);
            continue;
        };
        let is_power = |formula: Formula| formula == Formula::PowerOfTwo;
        is_complex[name] |=
            uses[name].formula.is_some_and(|own| is_power(own) != is_power(formula));
        uses[name].keep_longest(formula);
    }
    for id in (0..model.names.len()).filter(|&id| model.names[id].kind == Kind::INTEGER) {
        let Some((count, base, items)) = target(model, id) else { continue };
        let counts = values.columns[count].iter().filter(|&&value| value != ABSENT);
        let total = counts.fold(0i128, |sum, value| sum.saturating_add(value.abs()));
        let can_count =
            uses[count].formula != Some(Formula::PowerOfTwo) && uses[count].target.is_none();
        if can_count && uses[id].formula.is_none() && total < most_items as i128 / 2 {
            uses[count].keep_longest(items);
            uses[id].target = Some((count, base));
        }
    }
    for (own, is_complex) in uses.iter_mut().zip(is_complex) {
        own.formula = own.formula.filter(|_| !is_complex);
    }
    find_jagged_rows(model, &model.layout, &mut uses);
    uses
}

/// Finds jagged rows: `K_i B_{i,1} ... B_{i,K_i}`.
fn find_jagged_rows(model: &Model, nodes: &[Node], uses: &mut [NameUse]) {
    for node in nodes {
        let (Node::Loop(table, body) | Node::Until { axis: table, body, .. }) = node else {
            continue;
        };
        find_jagged_rows(model, body, uses);
        let [head @ .., Node::Loop(row, cells), Node::LineEnd] = &body[..] else { continue };
        let is_plain = |node: &Node| match node {
            Node::Value(name) => !matches!(model.names[*name].kind, Kind::Letter { .. }),
            _ => false,
        };
        let Expr::Value(count) = model.axes[*row].count else { continue };
        let is_only_use =
            model.axes.iter().filter(|axis| axis.count.names().any(|it| it == count)).count() == 1
                && model.names.iter().filter(|name| name.axis == *row).count() == cells.len()
                && uses.iter().all(|other| other.target.is_none_or(|(target, _)| target != count));
        if model.names[count].axis == *table
            && is_only_use
            && cells.len() < 256
            && head.iter().chain(cells).all(is_plain)
            && head.iter().any(|it| matches!(it, Node::Value(own) if *own == count))
        {
            let formula = Some(Formula::Times(cells.len() as u8));
            uses[count] = NameUse { row: Some(*row), formula, target: None };
        }
    }
}
