//! Tells from their values what indices stand for, and what always holds between them.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::links::{Link, Relation, Role, unordered};
use super::{AxisId, AxisKind, Document, FieldId, Value};

/// Where a field stands in the layout.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Origin<'a> {
    pub step: usize,
    pub tag: Option<&'a str>,
    pub column: usize,
}

pub(crate) fn assign(document: &mut Document, origins: &[Origin<'_>]) {
    assign_by_place(document, origins);
    let links = document.links();
    find_trees(document, &links);
    // Pairs of a tree's vertices are queries.
    let is_tree =
        |link: &&Link| matches!(document.field(link.field).role, Role::Parent | Role::Child);
    let mut graphs = HashSet::<_>::from_iter(links.iter().filter(is_tree).map(|link| link.axis));
    for index in 0..document.relations.len() {
        let pairs = Vec::from_iter(links.iter().filter(|link| link.role.relation() == Some(index)));
        let mut relation = document.relations[index];
        relation.are_edges &= !pairs.iter().any(|link| graphs.contains(&link.axis));
        relation = observed(document, relation, &pairs);
        if relation.are_edges && !relation.may_be_ranges() {
            graphs.extend(pairs.iter().map(|link| link.axis));
        }
        document.relations[index] = relation;
    }
    find_single_vertices(document, &graphs);
}

fn assign_by_place(document: &mut Document, origins: &[Origin<'_>]) {
    // The fields that stand side by side and point into the same list.
    let (mut groups, mut is_seen) =
        (BTreeMap::<_, Vec<FieldId>>::new(), vec![false; origins.len()]);
    for cell in &document.cells {
        if let Value::Index { axis, field, .. } = cell.value
            && !std::mem::replace(&mut is_seen[usize::from(field)], true)
        {
            let origin = origins[usize::from(field)];
            let list = document.axis_of(cell.item).map(|list| document.axis(list));
            let place = match list {
                _ if document.field(field).is_single => Place::Alone { step: origin.step },
                _ if document.on_axis(cell.item, axis).is_none() => {
                    Place::Other { family: list.map(|list| list.family) }
                }
                Some(list) if matches!(list.kind, AxisKind::Entries { .. }) => {
                    Place::Entries { step: origin.step }
                }
                _ => Place::Own,
            };
            groups.entry((document.axis(axis).family, place, origin.tag)).or_default().push(field);
        }
    }

    let mut ordered_groups = Vec::from_iter(groups);
    ordered_groups.sort_by_key(|(_, fields)| fields[0]);
    let mut has_edges = HashSet::new();
    for ((target, place, tag), fields) in ordered_groups {
        let mut relate = |are_edges: bool| {
            let are_edges = are_edges && has_edges.insert(target);
            let is_single = matches!(place, Place::Alone { .. });
            document.relations.push(Relation { are_edges, is_single, ..Relation::default() });
            document.relations.len() - 1
        };
        let roles = match (place, &fields[..]) {
            (Place::Own, _) => {
                vec![Role::Label { may_be_successor: fields.len() == 1 }; fields.len()]
            }
            (Place::Entries { .. }, _) => vec![Role::Neighbour { relation: relate(true) }],
            (Place::Alone { .. }, [_]) => vec![Role::Bound],
            (_, [_]) => vec![Role::Position { relation: relate(false) }],
            _ => {
                let relation = relate(tag.is_none() && matches!(place, Place::Other { .. }));
                [false, true].map(|is_second| Role::End { relation, is_second }).into()
            }
        };
        fields
            .iter()
            .zip(roles)
            .for_each(|(&field, role)| document.fields[usize::from(field)].role = role);
    }
}

/// A vertex that stands alone is a start or a goal, and no mere bound.
fn find_single_vertices(document: &mut Document, graphs: &HashSet<AxisId>) {
    for cell in &document.cells {
        if let Value::Index { axis, field, .. } = cell.value
            && let field = &mut document.fields[usize::from(field)]
            && field.role == Role::Bound
            && graphs.contains(&axis)
        {
            field.role = Role::Position { relation: document.relations.len() };
            document.relations.push(Relation {
                is_single: true,
                has_loops: true,
                ..Relation::default()
            });
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Alone {
        step: usize,
    },
    /// In a list of the axis that it points into.
    Own,
    /// In the rows of that axis, which have their own lengths.
    Entries {
        step: usize,
    },
    Other {
        family: Option<FieldId>,
    },
}

fn observed(document: &Document, relation: Relation, links: &[&Link]) -> Relation {
    let sorted = |key: fn([u32; 2]) -> [u32; 2]| {
        let mut pairs = Vec::from_iter(links.iter().map(|link| key(link.ends)));
        pairs.sort_unstable();
        pairs
    };
    let is_listed = links.iter().all(|link| link.cells.0.is_none());
    let is_symmetric =
        is_listed && sorted(|ends| ends) == sorted(|[first, second]| [second, first]);
    let pairs = if is_symmetric { sorted(|ends| ends) } else { sorted(unordered) };
    let mut components = document.components();
    let joins = links.iter().filter(|link| components.join(link.ends)).count();
    let mut axes = Vec::from_iter(links.iter().map(|link| link.axis));
    axes.dedup();
    let is_connected = relation.are_edges
        && joins + axes.len()
            == axes.iter().map(|&axis| document.axis(axis).len as usize).sum::<usize>();
    Relation {
        is_connected,
        is_tree: is_connected && links.len() == if is_symmetric { 2 * joins } else { joins },
        is_ordered: !is_listed && links.iter().all(|link| link.ends[0] <= link.ends[1]),
        is_symmetric,
        has_loops: links.iter().any(|link| link.ends[0] == link.ends[1]),
        has_repeats: pairs.windows(2).any(|pair| pair[0] == pair[1]),
        ..relation
    }
}

/// Labels that form no cycle are parents, or children if no item is named twice.
fn find_trees(document: &mut Document, links: &[Link]) {
    let mut by_field = BTreeMap::<_, Vec<_>>::new();
    for link in links.iter().filter(|link| matches!(link.role, Role::Label { .. })) {
        by_field.entry(link.field).or_default().push(link);
    }
    let is_forest = |links: &[&Link]| {
        let (mut components, mut loops) = (document.components(), HashMap::<_, usize>::new());
        links.iter().all(|link| {
            // A root may be its own parent.
            let loops = loops.entry(link.axis).or_default();
            *loops += usize::from(link.ends[0] == link.ends[1]);
            components.join(link.ends) || (link.ends[0] == link.ends[1] && *loops == 1)
        })
    };
    let optional = by_field.iter().filter(|(field, _)| document.field(**field).nobody.is_some());
    let children = Vec::from_iter(optional.clone().flat_map(|(_, links)| links.iter().copied()));
    let named = HashSet::<_>::from_iter(children.iter().map(|link| link.ends[1]));
    let roles =
        if optional.clone().count() > 1 && named.len() == children.len() && is_forest(&children) {
            Vec::from_iter(optional.map(|(&field, _)| (field, Role::Child)))
        } else {
            let parents = by_field.iter().find(|(_, links)| is_forest(links));
            Vec::from_iter(parents.map(|(&field, _)| (field, Role::Parent)))
        };
    roles.into_iter().for_each(|(field, role)| document.fields[usize::from(field)].role = role);
}
