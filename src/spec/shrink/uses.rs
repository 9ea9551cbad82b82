//! Which names count the items of a list, and which name such items.

use crate::choice::structure::Measure;
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::values::{ABSENT, Values};
use crate::spec::model::{AxisId, Kind, Model, NameId, Node, ROOT};

/// How a name is used.
#[derive(Clone, Copy, Default)]
pub(super) struct Use {
    /// It counts items, which number this by its value.
    pub measure: Option<Measure>,
    /// It is the length of the row that ends its line, of which there are many.
    pub row: Option<AxisId>,
    /// It names an item of this count, and the first of those is this number.
    pub target: Option<(NameId, u8)>,
}

impl Use {
    /// A count has the items of its longest list.
    fn lengthen(&mut self, measure: Measure) {
        self.measure =
            self.measure.filter(|own| own.items(9) >= measure.items(9)).or(Some(measure));
    }
}

/// If the name's bounds are those of an index: the count, the first number, and the items.
fn target(model: &Model, id: NameId) -> Option<(NameId, u8, Measure)> {
    let axis = model.names[id].axis;
    // An end of an edge with `u < v` reaches as far as the other does.
    let graph = model.graphs().find(|graph| graph.ends.contains(&id));
    let vertices = graph.map(|graph| graph.vertices.clone().map(|end| vec![end]));
    let [least, most] = vertices.unwrap_or_else(|| model.bounds(id, axis));
    let constants = least.iter().map(Expr::split).filter(|(core, _)| core.is_none());
    let base = constants.map(|(_, base)| base).min().filter(|base| (0..=2).contains(base))?;
    let is_count = |&(count, _): &(NameId, Measure)| {
        let is_per_row =
            model.names[count].axis == axis && axis != ROOT && !model.axes[axis].is_block;
        count < id && model.names[count].presence.is_none() && !is_per_row
    };
    // A parent in `1 <= p_i < i` is an index into its own row.
    let is_parent = most.iter().any(|bound| bound.split().0 == Some(&Expr::Index(axis)));
    let own = measured(&model.axes[axis].count)
        .filter(|_| is_parent)
        .map(|(count, _)| (count, Measure::Plus(0)));
    let (count, Measure::Plus(last)) = most.iter().filter_map(measured).find(is_count).or(own)?
    else {
        return None;
    };
    let base = if graph.is_some() { base } else { base.min(1) } as i8;
    let items = last.saturating_sub(base - 1);
    (items <= 1).then_some((
        count,
        base as u8,
        Measure::Plus(if graph.is_some() { items } else { items.max(0) }),
    ))
}

/// The name that a count or a bound follows, and how.
pub(super) fn measured(expr: &Expr) -> Option<(NameId, Measure)> {
    match expr.split() {
        (Some(&Expr::Value(name)), offset) => Some((name, Measure::Plus(offset.try_into().ok()?))),
        (Some(Expr::Binary(operator, sides)), 0) => match (operator, &**sides) {
            (Operator::Power, &[Expr::Constant(2), Expr::Value(name)]) => {
                Some((name, Measure::PowerOfTwo))
            }
            (
                Operator::Multiply,
                &[Expr::Constant(times), Expr::Value(name)]
                | &[Expr::Value(name), Expr::Constant(times)],
            ) => Some((name, Measure::Times(times.try_into().ok().filter(|&times| times > 0)?))),
            _ => None,
        },
        _ => None,
    }
}

pub(super) fn uses(model: &Model, values: &Values, most_items: usize) -> Vec<Use> {
    let (mut uses, mut is_tangled) =
        (vec![Use::default(); model.names.len()], vec![false; model.names.len()]);
    for axis in &model.axes {
        let Some((name, measure)) = measured(&axis.count) else {
            axis.count.names().for_each(|name| is_tangled[name] = true);
            continue;
        };
        let is_power = |measure: Measure| measure == Measure::PowerOfTwo;
        is_tangled[name] |=
            uses[name].measure.is_some_and(|own| is_power(own) != is_power(measure));
        uses[name].lengthen(measure);
    }
    for id in (0..model.names.len()).filter(|&id| model.names[id].kind == Kind::INTEGER) {
        let Some((count, base, items)) = target(model, id) else { continue };
        let counts = values.columns[count].iter().filter(|&&value| value != ABSENT);
        let total = counts.fold(0i128, |sum, value| sum.saturating_add(value.abs()));
        let can_count =
            uses[count].measure != Some(Measure::PowerOfTwo) && uses[count].target.is_none();
        if can_count && uses[id].measure.is_none() && total < most_items as i128 / 2 {
            uses[count].lengthen(items);
            uses[id].target = Some((count, base));
        }
    }
    for (own, is_tangled) in uses.iter_mut().zip(is_tangled) {
        own.measure = own.measure.filter(|_| !is_tangled);
    }
    find_rows(model, &model.layout, &mut uses);
    uses
}

/// Finds `K_i B_{i,1} ... B_{i,K_i}`.
fn find_rows(model: &Model, nodes: &[Node], uses: &mut [Use]) {
    for node in nodes {
        let (Node::Loop(table, body) | Node::Until { axis: table, body, .. }) = node else {
            continue;
        };
        find_rows(model, body, uses);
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
            uses[count] = Use {
                row: Some(*row),
                measure: Some(Measure::Times(cells.len() as u8)),
                target: None,
            };
        }
    }
}
