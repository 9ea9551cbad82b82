//! The names that the layout has declared, and which of them a term means.

use super::forms::nearest;
use super::subscripts::apart;
use super::term::{Form, Term, is_unwritten};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Operator;
use crate::spec::model::{AxisId, Kind, Model, NameId};

#[derive(Default)]
pub(super) struct Scope {
    pub model: Model,
    pub members: Vec<Member>,
    /// Strings that have no axis for their letters yet.
    pub pending: Vec<NameId>,
}

/// One name of the model. `x_1` and `x_2` are two members with one base.
#[derive(Clone)]
pub(super) struct Member {
    pub base: String,
    pub slots: Vec<Slot>,
    pub name: NameId,
    /// Its last slot is that of its letters.
    pub is_spelled: bool,
}

/// What one subscript of a member stands for.
#[derive(Clone, PartialEq)]
pub(super) enum Slot {
    Fixed(Term),
    /// The subscript of the axis, plus this.
    Axis(AxisId, i128),
}

/// A member, with a subscript for each axis on its path for which the term has one.
pub(super) struct Reference {
    pub name: NameId,
    pub subscripts: Vec<(AxisId, Option<Term>)>,
}

impl Scope {
    fn with_base(&self, base: &str) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(move |member| member.base == base)
    }

    pub(super) fn is_declared(&self, base: &str) -> bool {
        self.with_base(base).next().is_some()
    }

    pub(super) fn has_subscripts(&self, base: &str) -> bool {
        self.with_base(base).any(|member| !member.slots.is_empty())
    }

    /// Whether a subscript picks one element, as in `A_1`, instead of running over the row.
    pub(super) fn is_pinned(&self, reference: &Reference) -> bool {
        reference.subscripts.iter().flat_map(|(_, it)| it).any(|it| !self.is_index(it))
    }

    /// Whether the term names one letter of a string, or the layout writes it letter by letter.
    pub(super) fn is_whole_string(&self, term: &Term) -> bool {
        let is_letter =
            |member: &Member| member.is_spelled || term.children().len() > member.slots.len();
        self.is_string(term) && !self.candidates(term, false).iter().any(|(it, _)| is_letter(it))
    }

    /// Whether the layout has the term as a fixed subscript, as `x_a` has `a`.
    pub(super) fn is_label(&self, term: &Term) -> bool {
        let mut slots = self.members.iter().flat_map(|member| &member.slots);
        slots.any(|slot| matches!(slot, Slot::Fixed(label) if label == term))
    }

    /// Whether the term is an index such as `i`, which runs over a row.
    pub(super) fn is_index(&self, term: &Term) -> bool {
        let is_single = |word| self.with_base(word).any(|member| member.slots.is_empty());
        match term.word() {
            Some(word @ ("i" | "j")) => !is_single(word) && !self.is_label(term),
            // `n` and `m` are more likely `N` and `M` in the wrong case.
            Some(word) if matches!(word.as_bytes(), [b'a'..=b'l' | b'o'..=b'z']) => {
                !self.is_declared(word) && !self.is_label(term)
            }
            word => word.is_some_and(is_unwritten),
        }
    }

    /// The members that the term may mean, each with a slot for each of the term's subscripts.
    /// With `is_whole`, no subscript is that of a letter.
    pub(super) fn candidates(&self, term: &Term, is_whole: bool) -> Vec<(&Member, Vec<Slot>)> {
        let Some((base, subscripts)) = term.name() else { return Vec::new() };
        // `k` and `k_i` may both be names.
        let is_alike = |member: &&Member| member.slots.is_empty() == subscripts.is_empty();
        let has_alike = self.with_base(base).any(|member| is_alike(&member));
        let members = self.with_base(base).filter(|member| !has_alike || is_alike(member));
        let fitted = members.filter_map(|member| {
            let slots = self.slots(member, subscripts.len(), is_whole)?;
            let fits = |(slot, subscript): (&Slot, &Term)| match slot {
                Slot::Fixed(label) => label == subscript || self.has_index(subscript),
                Slot::Axis(..) => true,
            };
            slots.iter().zip(subscripts).all(fits).then_some((member, slots))
        });
        let mut fitted = Vec::from_iter(fitted);
        // A label that the layout has is no index.
        let is_labelled = |slots: &[Slot]| {
            let mut written = slots.iter().zip(subscripts);
            written.any(|(slot, it)| matches!(slot, Slot::Fixed(label) if label == it))
        };
        if fitted.iter().any(|(_, slots)| is_labelled(slots)) {
            fitted.retain(|(_, slots)| is_labelled(slots));
        }
        fitted
    }

    fn token_axis(&self, name: NameId) -> AxisId {
        if self.pending.contains(&name) {
            self.model.names[name].axis
        } else {
            self.model.token_axis(name)
        }
    }

    fn has_index(&self, subscript: &Term) -> bool {
        subscript.split().0.is_some_and(|core| self.is_index(core))
    }

    /// Subscripts beyond the layout's are those of the letters, and then of the blocks around.
    fn slots(&self, member: &Member, subscripts: usize, is_whole: bool) -> Option<Vec<Slot>> {
        let (name, mut slots) = (&self.model.names[member.name], member.slots.clone());
        if member.is_spelled && is_whole {
            slots.retain(|slot| !matches!(slot, Slot::Axis(axis, _) if *axis == name.axis));
        } else if subscripts > slots.len()
            && !(is_whole || member.is_spelled)
            && matches!(name.kind, Kind::Letter { .. })
        {
            slots.push(Slot::Axis(name.axis, 0));
        }
        let has_slot = |axis: &AxisId| {
            slots.iter().any(|slot| matches!(slot, Slot::Axis(own, _) if own == axis))
        };
        let mut blocks = self.model.path(self.token_axis(member.name));
        blocks.retain(|axis| !has_slot(axis));
        let further = blocks.len().checked_sub(subscripts.saturating_sub(slots.len()))?;
        Some(blocks[further..].iter().map(|&axis| Slot::Axis(axis, 0)).chain(slots).collect())
    }

    pub(super) fn reference(
        &self,
        term: &Term,
        is_whole: bool,
        source: &Source,
    ) -> Result<Reference, SpecError> {
        let candidates = self.candidates(term, is_whole);
        let (member, slots) = match &candidates[..] {
            [only] => only,
            [] => return Err(self.unknown(term, source)),
            _ => {
                return Err(source
                    .error_at(&term.span, "several values have this name")
                    .help("name one of them, with its subscript"));
            }
        };
        let axis = if is_whole {
            self.token_axis(member.name)
        } else {
            self.model.names[member.name].axis
        };
        let subscript = |axis: AxisId| {
            slots.iter().zip(term.children()).find_map(|(slot, subscript)| match *slot {
                Slot::Axis(own, offset) if own == axis => Some(subscript.plus(-offset)),
                _ => None,
            })
        };
        let subscripts = self.model.path(axis).into_iter().map(|axis| (axis, subscript(axis)));
        Ok(Reference { name: member.name, subscripts: subscripts.collect() })
    }

    pub(super) fn unknown(&self, term: &Term, source: &Source) -> SpecError {
        let source = source.at(term.span.clone());
        let Some((base, _)) = term.name() else { return source.error("expected a name") };
        if let Some(member) = self.with_base(base).next() {
            let declared = &self.model.names[member.name].source;
            let help = format!("line {} has `{}`", declared.line, declared.part());
            return source.error(format!("`{base}` has no such subscripts")).help(help);
        }
        let bases = || self.members.iter().map(|member| &member.base[..]);
        let help = match nearest(base, bases()) {
            Some(nearest) => format!("the nearest name is `{nearest}`"),
            None if self.members.is_empty() => {
                "a length must come before what it counts".to_owned()
            }
            None => {
                let mut all = Vec::from_iter(bases().take(20));
                all.dedup();
                format!("the names under `Input` are {}", all.join(", "))
            }
        };
        source.error(format!("`{base}` is not a name of the input, or comes later")).help(help)
    }

    /// Spells out `NM`, `ai`, `x1` and `A_{ij}` by the names that there are.
    pub(super) fn respelled(&self, term: &Term) -> Option<Term> {
        let children =
            || term.children().iter().map(|child| child.rewritten(&|part| self.respelled(part)));
        if let Form::Binary(Operator::Power, sides) = &term.form
            && let Some(Term { form: Form::Binary(Operator::Multiply, factors), .. }) =
                sides[0].name().and(self.respelled(&sides[0]))
        {
            let power = factors[1].clone().join(Operator::Power, children().nth(1)?);
            return Some(factors[0].clone().join(Operator::Multiply, power));
        }
        let (base, subscripts) = term.name()?;
        if self.is_declared(base) {
            let is_matrix = self.with_base(base).any(|member| member.slots.len() > 1);
            let is_joined = |only: &&Term| {
                is_matrix
                    && only.word().is_some_and(|word| word.len() == 2 && !self.is_declared(word))
            };
            let only = subscripts.first().filter(|_| subscripts.len() == 1).filter(is_joined)?;
            return Some(term.rebuilt(apart(only, "")?.into()));
        }
        let name = |base: &str, subscripts| term.with(Form::Name(base.to_owned(), subscripts));
        let splits = (1..base.len()).rev().filter_map(|at| base.split_at_checked(at));
        splits.filter(|(head, _)| self.is_declared(head)).find_map(|(head, rest)| {
            let subscript =
                rest.parse().map_or(name(rest, Vec::new()), |number| term.number(number));
            if self.has_subscripts(head)
                && subscripts.is_empty()
                && (subscript.integer().is_some() || self.is_index(&subscript))
            {
                return Some(name(head, vec![subscript]));
            }
            let tail = name(rest, children().collect());
            // Longer words that happen to be made of names are more likely prose.
            let tail = if self.is_declared(rest) {
                tail
            } else {
                self.respelled(&tail).filter(|_| base.len() <= 4)?
            };
            Some(name(head, Vec::new()).join(Operator::Multiply, tail))
        })
    }

    /// The subscripts that a bare name stands for.
    pub(super) fn filled(&self, term: &Term, is_whole: bool) -> Option<Term> {
        let slots = self.candidates(term, is_whole).iter().map(|(_, slots)| slots.len()).max()?;
        let own = term.children().len();
        let missing = (own..slots).map(|at| term.unwritten(at + 1));
        (own < slots)
            .then(|| term.rebuilt(term.children().iter().cloned().chain(missing).collect()))
    }

    /// An index that stands where members have labels, with those. `None` among them keeps it,
    /// for a member that has an axis there.
    pub(super) fn labels<'t>(
        &self,
        terms: impl Iterator<Item = &'t Term>,
    ) -> Option<(Term, Vec<Option<Term>>)> {
        terms.flat_map(|term| term.parts_outside(Term::is_total)).find_map(|term| {
            let candidates = self.candidates(term, false);
            term.children().iter().enumerate().filter(|(_, it)| self.has_index(it)).find_map(
                |(at, subscript)| {
                    let (index, offset) = subscript.split();
                    let mut labels = Vec::new();
                    for (_, slots) in &candidates {
                        let label = match &slots[at] {
                            Slot::Fixed(label) => Some(label.plus(-offset)),
                            Slot::Axis(..) => None,
                        };
                        labels.extend((!labels.contains(&label)).then_some(label));
                    }
                    labels.iter().any(Option::is_some).then_some((index?.clone(), labels))
                },
            )
        })
    }
}
