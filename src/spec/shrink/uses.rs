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
        let longest = uses[name].measure.get_or_insert(measure);
        is_tangled[name] |= (*longest == Measure::PowerOfTwo) != (measure == Measure::PowerOfTwo);
        *longest = if measure.items(9) > longest.items(9) { measure } else { *longest };
    }
    for (id, name) in model.names.iter().enumerate().filter(|(_, name)| name.kind == Kind::INTEGER)
    {
        // An index of a graph with `u < v` reaches as far as the other does.
        let graph = model.graphs().find(|graph| graph.ends.contains(&id));
        let [least, most] = graph.map_or_else(
            || model.bounds(id, name.axis),
            |graph| graph.vertices.clone().map(|end| vec![end]),
        );
        let base = least
            .iter()
            .filter_map(|bound| Some(bound.split()).filter(|(core, _)| core.is_none()))
            .map(|(_, base)| base)
            .min();
        let target = most.iter().filter_map(measured).find(|&(count, _)| {
            count < id
                && model.names[count].presence.is_none()
                && (model.names[count].axis != name.axis
                    || model.axes[name.axis].is_block
                    || name.axis == ROOT)
        });
        let by_index = most.iter().any(|bound| bound.split().0 == Some(&Expr::Index(name.axis)));
        let own = measured(&model.axes[name.axis].count)
            .filter(|_| by_index)
            .map(|(count, _)| (count, Measure::Plus(0)));
        let (Some(base @ 0..=2), Some((count, Measure::Plus(last))), None) =
            (base, target.or(own), uses[id].measure)
        else {
            continue;
        };
        let base = if graph.is_some() { base } else { base.min(1) } as i8;
        let items = if graph.is_some() {
            last.saturating_sub(base - 1)
        } else {
            last.saturating_sub(base - 1).max(0)
        };
        let total = values.columns[count]
            .iter()
            .filter(|&&it| it != ABSENT)
            .fold(0i128, |sum, it| sum.saturating_add(it.abs()));
        let fits = match uses[count].measure {
            None | Some(Measure::Plus(_) | Measure::Times(_)) => {
                total < most_items as i128 / 2 && model.names[count].kind != Kind::AnyToken
            }
            Some(Measure::PowerOfTwo) => false,
        };
        if fits && items <= 1 && uses[count].target.is_none() {
            let longest = uses[count].measure.get_or_insert(Measure::Plus(items));
            *longest = if Measure::Plus(items).items(9) > longest.items(9) {
                Measure::Plus(items)
            } else {
                *longest
            };
            uses[id].target = Some((count, base as u8));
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
        let is_plain = |node: &Node| matches!(node, Node::Value(name) if !matches!(model.names[*name].kind, Kind::Letter { .. }));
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
