//! Infers what each index means (edge, parent, position, ...), and which invariants its pairs have.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::links::{IndexLink, IndexRole, PairGroup, unordered};
use super::{Dim, DimId, DimKind, Document, FieldId, Value};

/// Where a field is in the format: its part, the keyword of its line, and its column.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Origin<'a> {
    pub part: usize,
    pub tag: Option<&'a str>,
    pub column: usize,
}

pub(crate) fn assign(document: &mut Document, origins: &[Origin<'_>]) {
    assign_by_site(document, origins);
    let links = document.links();
    find_trees(document, &links);
    // Once a tree is known, further pairs of its vertices are queries and not edges.
    let is_tree = |link: &&IndexLink| document.field(link.field).role.is_tree();
    let mut graphs = HashSet::<_>::from_iter(links.iter().filter(is_tree).map(|link| link.dim));
    for index in 0..document.groups.len() {
        let pairs = Vec::from_iter(links.iter().filter(|link| link.role.group() == Some(index)));
        let mut group = document.groups[index];
        group.are_edges &= !pairs.iter().any(|link| graphs.contains(&link.dim));
        group = with_invariants(document, group, &pairs);
        if group.are_edges && !group.may_be_ranges() {
            graphs.extend(pairs.iter().map(|link| link.dim));
        }
        document.groups[index] = group;
    }
    find_scalar_vertices(document, &graphs);
}

fn assign_by_site(document: &mut Document, origins: &[Origin<'_>]) {
    // Groups the fields that are side by side and point into the same list, such as `u v`.
    let (mut groups, mut is_seen) =
        (BTreeMap::<_, Vec<FieldId>>::new(), vec![false; origins.len()]);
    for cell in &document.cells {
        if let Value::Index { dim, field, .. } = cell.value
            && !std::mem::replace(&mut is_seen[usize::from(field)], true)
        {
            let origin = origins[usize::from(field)];
            let list = document.dim_of(cell.item).map(|list| document.dim(list));
            let site = match list {
                _ if document.field(field).is_scalar => IndexSite::Scalar(origin.part),
                _ if document.in_dim(cell.item, dim).is_none() => {
                    IndexSite::Other(list.map(|list| list.family))
                }
                Some(Dim { kind: DimKind::Entries { .. }, .. }) => IndexSite::Entries(origin.part),
                _ => IndexSite::Own,
            };
            groups.entry((document.dim(dim).family, site, origin.tag)).or_default().push(field);
        }
    }

    let mut ordered_groups = Vec::from_iter(groups);
    ordered_groups.sort_by_key(|(_, fields)| fields[0]);
    let mut has_edges = HashSet::new();
    for ((target, site, tag), fields) in ordered_groups {
        let mut relate = |are_edges: bool| {
            let are_edges = are_edges && has_edges.insert(target);
            let is_scalar = matches!(site, IndexSite::Scalar(_));
            document.groups.push(PairGroup { are_edges, is_scalar, ..PairGroup::default() });
            document.groups.len() - 1
        };
        let roles = match (site, &fields[..]) {
            (IndexSite::Own, _) => {
                vec![IndexRole::Label { may_be_successor: fields.len() == 1 }; fields.len()]
            }
            (IndexSite::Entries(_), _) => vec![IndexRole::Neighbour { group: relate(true) }],
            (IndexSite::Scalar(_), [_]) => vec![IndexRole::Bound],
            (_, [_]) => vec![IndexRole::Position { group: relate(false) }],
            _ => {
                let group = relate(tag.is_none() && matches!(site, IndexSite::Other(_)));
                [false, true].map(|is_second| IndexRole::End { group, is_second }).into()
            }
        };
        for (field, role) in fields.into_iter().zip(roles) {
            document.fields[usize::from(field)].role = role;
        }
    }
}

/// A scalar index into a graph is a vertex, such as a start or a goal, and not just a bound.
fn find_scalar_vertices(document: &mut Document, graphs: &HashSet<DimId>) {
    for cell in &document.cells {
        if let Value::Index { dim, field, .. } = cell.value
            && let field = &mut document.fields[usize::from(field)]
            && field.role == IndexRole::Bound
            && graphs.contains(&dim)
        {
            field.role = IndexRole::Position { group: document.groups.len() };
            let group = PairGroup { is_scalar: true, has_loops: true, ..PairGroup::default() };
            document.groups.push(group);
        }
    }
}

/// Where an index is, relative to the dimension that it points into.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum IndexSite {
    /// In no list. Holds the part of the format.
    Scalar(usize),
    /// In a list over that same dimension, like `parent[i]`.
    Own,
    /// In that dimension's jagged rows, like an adjacency list. Holds the part of the format.
    Entries(usize),
    /// In a list over another dimension, like an edge list. Holds that dimension's family.
    Other(Option<FieldId>),
}

fn with_invariants(document: &Document, group: PairGroup, links: &[&IndexLink]) -> PairGroup {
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
    let mut dims = Vec::from_iter(links.iter().map(|link| link.dim));
    dims.dedup();
    let is_connected = group.are_edges
        && joins + dims.len() == dims.iter().map(|&dim| document.items(dim).len()).sum::<usize>();
    PairGroup {
        is_connected,
        is_tree: is_connected && links.len() == if is_symmetric { 2 * joins } else { joins },
        is_ordered: !is_listed && links.iter().all(|link| link.ends[0] <= link.ends[1]),
        is_symmetric,
        has_loops: links.iter().any(|link| link.ends[0] == link.ends[1]),
        has_repeats: pairs.windows(2).any(|pair| pair[0] == pair[1]),
        ..group
    }
}

/// Labels without a cycle are parent pointers, or child pointers if no item is pointed at twice.
fn find_trees(document: &mut Document, links: &[IndexLink]) {
    let mut by_field = BTreeMap::<_, Vec<_>>::new();
    for link in links.iter().filter(|link| matches!(link.role, IndexRole::Label { .. })) {
        by_field.entry(link.field).or_default().push(link);
    }
    let is_forest = |links: &[&IndexLink]| {
        let (mut components, mut loops) = (document.components(), HashMap::<_, usize>::new());
        links.iter().all(|link| {
            // A root may be its own parent.
            let loops = loops.entry(link.dim).or_default();
            *loops += usize::from(link.ends[0] == link.ends[1]);
            components.join(link.ends) || (link.ends[0] == link.ends[1] && *loops == 1)
        })
    };
    let optional = by_field.iter().filter(|(field, _)| document.field(**field).null.is_some());
    let children = Vec::from_iter(optional.clone().flat_map(|(_, links)| links.iter().copied()));
    let named = HashSet::<_>::from_iter(children.iter().map(|link| link.ends[1]));
    let roles =
        if optional.clone().count() > 1 && named.len() == children.len() && is_forest(&children) {
            Vec::from_iter(optional.map(|(&field, _)| (field, IndexRole::Child)))
        } else {
            let parents = by_field.iter().find(|(_, links)| is_forest(links));
            Vec::from_iter(parents.map(|(&field, _)| (field, IndexRole::Parent)))
        };
    roles.into_iter().for_each(|(field, role)| document.fields[usize::from(field)].role = role);
}
