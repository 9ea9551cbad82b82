//! Resolves a constraint's loops and index variables: in `A_i < B_{i,j}`, `i` and `j`.

use super::{Reference, Scope};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, Kind, ROOT};
use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::constraints::comparison::{Cmp, CmpOp};

/// The loops that a constraint runs in: `axis` and those that enclose it. They are taken from one
/// of the constraint's names.
pub(in crate::spec) struct LoopNest {
    pub axis: AxisId,
    /// Each index variable with its value in the current turn.
    pub indices: Vec<(Term, Expr)>,
    /// Subscripts that restrict an axis to one turn, such as the 1 in `A_1`.
    pub pinned: Vec<(AxisId, Term)>,
}

impl LoopNest {
    fn new(axis: AxisId) -> Self {
        Self { axis, indices: Vec::new(), pinned: Vec::new() }
    }
}

impl Scope {
    /// Collects the names that the term uses outside aggregates. `|S|` uses `S` as a whole string.
    fn references(
        &self,
        term: &Term,
        source: &Source,
        found: &mut Vec<Reference>,
    ) -> Result<(), SpecError> {
        let (named, as_string) = match &term.kind {
            TermKind::Size(inner) if self.is_string(inner) => (&**inner, true),
            _ => (term, false),
        };
        let is_value = |(base, _): (&str, _)| self.is_declared(base) || !self.is_label(named);
        if named.name().is_some_and(is_value) && !self.is_index(named) {
            found.push(self.reference(named, as_string, source)?);
        }
        let children = if term.is_total() { &[] } else { named.children() };
        children.iter().try_for_each(|child| self.references(child, source, found))
    }

    pub(in crate::spec) fn is_string(&self, term: &Term) -> bool {
        let candidates = self.candidates(term, true);
        candidates.first().is_some_and(|(symbol, _)| {
            matches!(self.model.names[symbol.name].kind, Kind::Letter { .. })
        })
    }

    /// Every loop nest that binds all the terms' indices, those with the fewest pinned subscripts
    /// first. `A_i < A_{i+1}` has two: one from `A_i`, and one from `A_{i+1}`.
    pub(in crate::spec) fn nests<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Term>,
        source: &Source,
    ) -> Result<Vec<LoopNest>, SpecError> {
        let mut references = Vec::new();
        for term in terms {
            self.references(term, source, &mut references)?;
        }
        let all = || references.iter().flat_map(|reference| &reference.subscripts);
        let indices = Vec::from_iter(
            all().flat_map(|(_, it)| it).flat_map(Term::parts).filter(|part| self.is_index(part)),
        );
        let mut nests = Vec::from_iter(references.iter().map(|reference| self.nest(reference)));
        nests.extend(nests.is_empty().then(|| LoopNest::new(ROOT)));
        nests.retain(|nest| {
            indices.iter().all(|index| nest.indices.iter().any(|(own, _)| own == *index))
                && all().all(|(axis, subscript)| {
                    subscript.is_some() || self.model.is_within(nest.axis, *axis)
                })
        });
        nests.sort_by_key(|nest| nest.pinned.len());
        if nests.is_empty() {
            return Err(source.error("these values are not in one row or one turn").help(
                "compare values with one index, as in `A_i <= B_i`, or all with all, as in `max of A <= min of B`. \
                 Anything else is left to --validator",
            ));
        }
        Ok(nests)
    }

    fn nest(&self, reference: &Reference) -> LoopNest {
        let axis = reference.subscripts.last().map_or(ROOT, |(axis, _)| *axis);
        let mut nest = LoopNest::new(axis);
        for (axis, subscript) in &reference.subscripts {
            match subscript.as_ref().map(|subscript| (subscript, subscript.split())) {
                Some((_, (Some(index), offset)))
                    if self.is_index(index) && nest.indices.iter().all(|(own, _)| own != index) =>
                {
                    nest.indices.push((index.clone(), Expr::Index(*axis).plus(-offset)));
                }
                Some((subscript, _)) => nest.pinned.push((*axis, subscript.clone())),
                None => {}
            }
        }
        nest
    }

    /// A step for [`Term::rewritten`] that adds the subscripts a name leaves out, except in
    /// aggregates.
    pub(super) fn add_indices(&self, term: &Term) -> Option<Term> {
        match &term.kind {
            TermKind::Total(..) | TermKind::Count(..) => Some(term.clone()),
            TermKind::Size(inner) if self.is_string(inner) => {
                Some(term.with(
                    self.fill_subscripts(inner, true).unwrap_or((**inner).clone()).size().kind,
                ))
            }
            _ if self.is_index(term) => None,
            _ => self.fill_subscripts(term, false),
        }
    }

    /// One copy of the comparison for each label that an index stands for: for the layout
    /// `x_1 x_2`, `x_i <= 5` gives `x_1 <= 5` and `x_2 <= 5`. With no copies or too many it is
    /// returned unchanged, and resolving its names fails later.
    pub(in crate::spec) fn expand_labels(&self, cmp: &Cmp) -> Vec<Cmp> {
        const MAX_INSTANCES: usize = 1_000;
        let (mut pending, mut done) =
            (vec![cmp.rewritten(&|part| self.add_indices(part))], Vec::new());
        while let Some(instance) = pending.pop() {
            if pending.len() + done.len() > MAX_INSTANCES {
                return vec![cmp.clone()];
            }
            let Some((index, labels)) = self.labels(instance.terms()) else {
                done.push(instance);
                continue;
            };
            for label in labels.iter().rev() {
                let Some(label) = label else { continue };
                let copy = instance
                    .rewritten(&|part| (*part == index).then(|| part.with(label.kind.clone())));
                let is_known = |part: &Term| {
                    part.name().is_none_or(|(base, _)| !self.is_declared(base))
                        || self.is_index(part)
                        || !self.candidates(part, false).is_empty()
                };
                let exists = copy.terms().flat_map(Term::parts).all(is_known);
                pending.extend(exists.then_some(copy));
            }
            done.extend(labels.contains(&None).then_some(instance));
        }
        if done.is_empty() { vec![cmp.clone()] } else { done }
    }

    /// [`Self::expand_labels`] for a single term.
    pub(in crate::spec) fn expand_term(&self, term: &Term) -> Vec<Term> {
        let copies = self.expand_labels(&Cmp::new(term, CmpOp::Equal, &term.number(0)));
        copies.into_iter().map(|Cmp { sides: [term, _], .. }| term).collect()
    }

    /// Whether both terms run over the same axis, other than the root.
    pub(in crate::spec) fn share_axis(&self, one: &Term, other: &Term, source: &Source) -> bool {
        let axis = |term: &Term| {
            let term = term.rewritten(&|part| self.add_indices(part));
            Some(self.nests([&term], source).ok()?[0].axis)
        };
        axis(other).is_some_and(|own| own != ROOT && Some(own) == axis(one))
    }
}
