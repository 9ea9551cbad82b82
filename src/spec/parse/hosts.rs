//! Finds the turns over which a constraint runs, and what its indices stand for there.

use super::chain::{Order, Pair};
use super::names::{Reference, Scope};
use super::term::{Form, Term};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, Kind, ROOT};

/// One name among some terms, whose turns are those of the whole.
pub(super) struct Host {
    pub axis: AxisId,
    pub indices: Vec<(Term, Expr)>,
    /// Subscripts that only some turns have.
    pub pinned: Vec<(AxisId, Term)>,
}

impl Host {
    fn new(axis: AxisId) -> Self {
        Self { axis, indices: Vec::new(), pinned: Vec::new() }
    }
}

impl Scope {
    /// The names in the terms, outside totals, each with whether only its length counts.
    fn references(
        &self,
        term: &Term,
        source: &Source,
        found: &mut Vec<Reference>,
    ) -> Result<(), SpecError> {
        let (named, is_whole) = match &term.form {
            Form::Size(inner) if self.is_string(inner) => (&**inner, true),
            _ => (term, false),
        };
        let is_value = |(base, _): (&str, _)| self.is_declared(base) || !self.is_label(named);
        if named.name().is_some_and(is_value) && !self.is_index(named) {
            found.push(self.reference(named, is_whole, source)?);
        }
        let children = if term.is_total() { &[] } else { named.children() };
        children.iter().try_for_each(|child| self.references(child, source, found))
    }

    pub(super) fn is_string(&self, term: &Term) -> bool {
        let candidates = self.candidates(term, true);
        candidates.first().is_some_and(|(member, _)| {
            matches!(self.model.names[member.name].kind, Kind::Letter { .. })
        })
    }

    /// The ways to run over the terms' values, the plainest first.
    pub(super) fn hosts<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Term>,
        source: &Source,
    ) -> Result<Vec<Host>, SpecError> {
        let mut references = Vec::new();
        for term in terms {
            self.references(term, source, &mut references)?;
        }
        let all = || references.iter().flat_map(|reference| &reference.subscripts);
        let indices = Vec::from_iter(
            all().flat_map(|(_, it)| it).flat_map(Term::parts).filter(|part| self.is_index(part)),
        );
        let mut hosts = Vec::from_iter(references.iter().map(|reference| self.host(reference)));
        hosts.extend(hosts.is_empty().then(|| Host::new(ROOT)));
        hosts.retain(|host| {
            indices.iter().all(|index| host.indices.iter().any(|(own, _)| own == *index))
                && all().all(|(axis, subscript)| {
                    subscript.is_some() || self.model.is_within(host.axis, *axis)
                })
        });
        hosts.sort_by_key(|host| host.pinned.len());
        if hosts.is_empty() {
            return Err(source.error("these values are not in one row or one turn").help(
                "compare values with one index, as in `A_i <= B_i`, or all with all, as in `max of A <= min of B`. \
                 Anything else is left to --validator",
            ));
        }
        Ok(hosts)
    }

    fn host(&self, reference: &Reference) -> Host {
        let axis = reference.subscripts.last().map_or(ROOT, |(axis, _)| *axis);
        let mut host = Host::new(axis);
        for (axis, subscript) in &reference.subscripts {
            match subscript.as_ref().map(|subscript| (subscript, subscript.split())) {
                Some((_, (Some(index), offset)))
                    if self.is_index(index) && host.indices.iter().all(|(own, _)| own != index) =>
                {
                    host.indices.push((index.clone(), Expr::Index(*axis).plus(-offset)));
                }
                Some((subscript, _)) => host.pinned.push((*axis, subscript.clone())),
                None => {}
            }
        }
        host
    }

    /// The term with a subscript for every slot of its names. Totals are left as they are.
    pub(super) fn completed(&self, term: &Term) -> Option<Term> {
        match &term.form {
            Form::Total(..) | Form::Count(..) => Some(term.clone()),
            Form::Size(inner) if self.is_string(inner) => {
                Some(term.with(self.filled(inner, true).unwrap_or((**inner).clone()).size().form))
            }
            _ if self.is_index(term) => None,
            _ => self.filled(term, false),
        }
    }

    /// One copy for each label that its indices can stand for. If there are none or too many, it
    /// stays as it is, and its names are then refused.
    pub(super) fn instances(&self, pair: &Pair) -> Vec<Pair> {
        const MOST_INSTANCES: usize = 1_000;
        let (mut pending, mut done) =
            (vec![pair.rewritten(&|part| self.completed(part))], Vec::new());
        while let Some(instance) = pending.pop() {
            if pending.len() + done.len() > MOST_INSTANCES {
                return vec![pair.clone()];
            }
            let Some((index, labels)) = self.labels(instance.terms()) else {
                done.push(instance);
                continue;
            };
            for label in labels.iter().rev() {
                let Some(label) = label else { continue };
                let copy = instance
                    .rewritten(&|part| (*part == index).then(|| part.with(label.form.clone())));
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
        if done.is_empty() { vec![pair.clone()] } else { done }
    }

    /// [`Self::expand_labels`] for a single term.
    pub(super) fn expand_term(&self, term: &Term) -> Vec<Term> {
        let copies = self.instances(&Pair::new(term, Order::Equal, &term.number(0)));
        copies.into_iter().map(|Pair { sides: [term, _], .. }| term).collect()
    }

    pub(super) fn goes_with(&self, one: &Term, other: &Term, source: &Source) -> bool {
        let axis = |term: &Term| {
            let term = term.rewritten(&|part| self.completed(part));
            Some(self.hosts([&term], source).ok()?[0].axis)
        };
        axis(other).is_some_and(|own| own != ROOT && Some(own) == axis(one))
    }
}
