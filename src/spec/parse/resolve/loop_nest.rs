//! Resolves a constraint's loops and index variables: in `A_i < B_{i,j}`, `i` and `j`.

use super::{Reference, Scope};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, Kind, ROOT};
use crate::spec::parse::ast::{Over, Term, TermKind};
use crate::spec::parse::constraints::{Fact, Statement};

/// The loops that a constraint runs in: `axis` and those that enclose it. They are taken from one
/// of the constraint's names.
#[derive(Default, PartialEq)]
pub(in crate::spec) struct LoopNest {
    pub axis: AxisId,
    /// Each index variable with its value in the current turn.
    pub indices: Vec<(Term, Expr)>,
    /// Subscripts that restrict an axis to one turn, such as the 1 in `A_1`.
    pub pinned: Vec<(AxisId, Term)>,
    /// The axis of the second index, in a rule on pairs.
    pub other: Option<AxisId>,
}

impl LoopNest {
    pub(in crate::spec) fn value_of(&self, index: &Term) -> Option<&Expr> {
        self.indices.iter().find(|(own, _)| own == index).map(|(_, value)| value)
    }
}

impl Scope {
    /// Collects the names that the term uses. `|S|` uses `S` as a whole string. Of an aggregate,
    /// only the subscripts count that stay fixed while its running index runs.
    pub(super) fn references(
        &self,
        term: &Term,
        source: &Source,
        found: &mut Vec<Reference>,
    ) -> Result<(), SpecError> {
        let (named, as_string) = match &term.kind {
            TermKind::Size(inner) if self.is_string(inner) => (&**inner, true),
            TermKind::Total(_, inner, Over::Running) => {
                let start = found.len();
                self.expand_term(inner)
                    .iter()
                    .try_for_each(|it| self.references(it, source, found))?;
                for Reference { subscripts, .. } in &mut found[start..] {
                    let runs = |(_, it): &(_, Option<Term>)| it.iter().any(Term::has_running_index);
                    subscripts.truncate(subscripts.iter().position(runs).unwrap_or(usize::MAX));
                }
                return Ok(());
            }
            TermKind::Total(..) => return Ok(()),
            _ => (term, false),
        };
        let is_value = |(base, _): (&str, _)| self.is_declared(base) || !self.is_label(named);
        if named.name().is_some_and(is_value) && !self.is_index(named) {
            found.push(self.reference(named, as_string, source)?);
        }
        named.children().iter().try_for_each(|child| self.references(child, source, found))
    }

    pub(in crate::spec) fn is_string(&self, term: &Term) -> bool {
        let candidates = self.candidates(term, true);
        candidates.first().is_some_and(|(symbol, _)| {
            matches!(self.model.names[symbol.name].kind, Kind::Letter { .. })
        })
    }

    /// Every loop nest that binds all the terms' indices, the plainest first. `A_i < A_{i+1}` has
    /// two: one from `A_i`, and one from `A_{i+1}`.
    ///
    /// If none does, one of `may_be_second` may get a loop of its own, as `j` does in `A_i < A_j`.
    pub(in crate::spec) fn nests<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Term>,
        may_be_second: &[&Term],
        source: &Source,
    ) -> Result<Vec<LoopNest>, SpecError> {
        let mut references = Vec::new();
        for term in terms {
            self.references(term, source, &mut references)?;
        }
        let all = || references.iter().flat_map(|reference| &reference.subscripts);
        let mut indices = Vec::new();
        for part in all().flat_map(|(_, it)| it).flat_map(Term::parts) {
            indices.extend((self.is_index(part) && !indices.contains(&part)).then_some(part));
        }
        let seconds = indices.iter().rev().filter(|index| may_be_second.contains(index));
        let found = [None].into_iter().chain(seconds.copied().map(Some)).find_map(|second| {
            let options = references.iter().map(|reference| self.nest(reference));
            let options = options.chain(references.is_empty().then(LoopNest::default));
            let binds_all = |nest: &LoopNest| {
                indices.iter().all(|index| nest.value_of(index).is_some())
                    && all()
                        .all(|(axis, it)| it.is_some() || self.model.is_within(nest.axis, *axis))
            };
            let mut nests = Vec::new();
            for nest in options.filter_map(|nest| match second {
                Some(index) => self.with_second(nest, index, &references),
                None => Some(nest),
            }) {
                nests.extend((!nests.contains(&nest) && binds_all(&nest)).then_some(nest));
            }
            let offsets =
                |nest: &LoopNest| nest.indices.iter().filter(|(_, it)| it.split().1 != 0).count();
            nests.sort_by_key(|nest| (nest.pinned.len(), offsets(nest)));
            nests.truncate(if second.is_some() { 1 } else { usize::MAX });
            (!nests.is_empty()).then_some(nests)
        });
        found.ok_or_else(|| {
            source.error("these values are not in one row or one turn").help(
                "compare values with one index, as in `A_i <= B_i`, or all with all, as in `max \
                 of A <= min of B`. For any two turns, say which: `A_i != A_j (i < j)`, or `A_i \
                 != B_j for all i, j`",
            )
        })
    }

    fn nest(&self, reference: &Reference) -> LoopNest {
        let axis = reference.subscripts.last().map_or(ROOT, |(axis, _)| *axis);
        let mut nest = LoopNest { axis, ..LoopNest::default() };
        for (axis, subscript) in &reference.subscripts {
            match subscript.as_ref().map(|subscript| (subscript, subscript.split())) {
                Some((_, (Some(index), offset)))
                    if self.is_index(index) && nest.value_of(index).is_none() =>
                {
                    nest.indices.push((index.clone(), Expr::Index(*axis).plus(-offset)));
                }
                Some((subscript, _)) => nest.pinned.push((*axis, subscript.clone())),
                None => {}
            }
        }
        nest
    }

    /// Lets the index run over a row that has it as a subscript, and that is in the nest's turn.
    fn with_second(
        &self,
        mut nest: LoopNest,
        index: &Term,
        references: &[Reference],
    ) -> Option<LoopNest> {
        let is_current = |(axis, it): &&(AxisId, Option<Term>)| {
            it.as_ref().is_none_or(|it| {
                let (own, offset) = it.split();
                own.and_then(|own| nest.value_of(own)) == Some(&Expr::Index(*axis).plus(-offset))
            })
        };
        let (other, offset) = references.iter().find_map(|reference| {
            let (axis, subscript) = reference.subscripts.iter().find(|it| !is_current(it))?;
            let (own, offset) = subscript.as_ref()?.split();
            (own == Some(index)).then_some((*axis, offset))
        })?;
        nest.indices.push((index.clone(), Expr::SecondIndex.plus(-offset)));
        Some(LoopNest { other: Some(other), ..nest })
    }

    /// A step for [`Term::rewritten`] that adds the subscripts a name leaves out, except in
    /// aggregates.
    pub(super) fn add_indices(&self, term: &Term) -> Option<Term> {
        match &term.kind {
            TermKind::Total(..) => Some(term.clone()),
            TermKind::Size(inner) if self.is_string(inner) => {
                Some(term.with(
                    self.fill_subscripts(inner, true).unwrap_or((**inner).clone()).size().kind,
                ))
            }
            _ if self.is_index(term) => None,
            _ => self.fill_subscripts(term, false),
        }
    }

    /// One copy of the statement for each label that an index stands for: for the layout
    /// `x_1 x_2`, `x_i <= 5` gives `x_1 <= 5` and `x_2 <= 5`. With no copies or too many it is
    /// returned unchanged, and resolving its names fails later.
    pub(in crate::spec) fn expand_labels(&self, statement: &Statement) -> Vec<Statement> {
        const MAX_INSTANCES: usize = 1_000;
        let (mut pending, mut done) =
            (vec![statement.rewritten(&|part| self.add_indices(part))], Vec::new());
        while let Some(instance) = pending.pop() {
            if pending.len() + done.len() > MAX_INSTANCES {
                return vec![statement.clone()];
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
                let exists = copy.parts().all(is_known);
                pending.extend(exists.then_some(copy));
            }
            done.extend(labels.contains(&None).then_some(instance));
        }
        if done.is_empty() { vec![statement.clone()] } else { done }
    }

    /// [`Self::expand_labels`] for a single term.
    pub(in crate::spec) fn expand_term(&self, term: &Term) -> Vec<Term> {
        let copies = self.expand_labels(&Fact::Integer(term.clone()).into());
        copies.iter().flat_map(Statement::terms).cloned().collect()
    }
}
