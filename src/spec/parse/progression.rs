//! Reads what `...` stands for. Layouts, sums, lists, ranges and chains all come here.
//!
//! In `x_1 y_1 ... x_N y_N`, the groups on the two sides of the dots differ only in subscripts.
//! Putting an index there gives the body `x_i y_i`, for `i` from 1 to `N`. Neighbours that fit the
//! body, such as a written `x_2 y_2`, are then absorbed.

use std::ops::Range;

use super::ast::{Term, TermKind};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Operator;

/// The most members in one turn.
pub(super) const MAX_WIDTH: usize = 32;

/// `body` for each value of `index` from `ends[0]` up to `ends[1]`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Progression<T> {
    pub index: Term,
    pub ends: [Term; 2],
    pub body: Vec<T>,
}

/// What a progression is made of: a term, or a cell or a line of the layout.
pub(super) trait Member: Clone + PartialEq {
    fn is_dots(&self) -> bool;
    /// An index that is new to this group.
    fn index_for(group: &[Self]) -> Term;
    /// A member with the index, of which both are instances.
    fn generalise(&self, other: &Self, generaliser: &mut Generaliser) -> Option<Self>;
    fn with_index(&self, index: &Term, value: &Term) -> Self;
    /// Its place, for an error. `line` is the line that is being parsed.
    fn source(&self, line: &Source) -> Source;
}

/// Finds a body of which two groups are instances (anti-unification).
pub(super) struct Generaliser {
    index: Term,
    /// The index's value in the first group and in the second, once a difference has shown them.
    ends: Option<[Term; 2]>,
}

impl Generaliser {
    pub(super) fn term(&mut self, one: &Term, other: &Term) -> Option<Term> {
        if one == other {
            return Some(one.clone());
        }
        // `A_1` and `A_N` are elements, while `1` and `N` are values of the index.
        if one.has_subscript() && has_same_shape(one, other) {
            return self.inside(one, other);
        }
        let [first, last] = self.ends.get_or_insert_with(|| [one.clone(), other.clone()]);
        if let Some(offset) = one.minus(first).filter(|&offset| other.minus(last) == Some(offset)) {
            return Some(one.with(self.index.plus(offset).kind).with_span(&one.span));
        }
        // A subscript that counts down, as in a triangle whose rows go from N-1 entries to 1.
        if let Some(offset) = one.minus(last).filter(|&offset| other.minus(first) == Some(offset))
            && let Some(start) = first.integer()
        {
            return Some(one.plus(start).join(Operator::Subtract, self.index.clone()))
                .filter(|_| offset.abs() <= 2);
        }
        self.inside(one, other)
    }

    pub(super) fn inside(&mut self, one: &Term, other: &Term) -> Option<Term> {
        has_same_shape(one, other).then_some(())?;
        let pairs = one.children().iter().zip(other.children());
        Some(one.rebuilt(pairs.map(|(one, other)| self.term(one, other)).collect::<Option<_>>()?))
    }

    pub(super) fn group<T: Member>(&mut self, one: &[T], other: &[T]) -> Option<Vec<T>> {
        (one.len() == other.len()).then_some(())?;
        one.iter().zip(other).map(|(one, other)| one.generalise(other, self)).collect()
    }
}

fn has_same_shape(one: &Term, other: &Term) -> bool {
    let (own, others) = (one.children(), other.children());
    own.len() == others.len() && !own.is_empty() && one.rebuilt(others.to_vec()) == *other
}

impl<T: Member> Progression<T> {
    /// The progression whose first turn is `one` and whose last is `other`, if there is one.
    pub(super) fn between(one: &[T], other: &[T]) -> Option<Self> {
        let mut generaliser = Generaliser { index: T::index_for(one), ends: None };
        let body = generaliser.group(one, other)?;
        Some(Self { index: generaliser.index, ends: generaliser.ends?, body })
    }

    /// The narrowest progression around any of the dots, with the place of its two groups. In a
    /// layout, the narrowest are the inner loops.
    pub(super) fn find(members: &[T]) -> Option<(Self, Range<usize>)> {
        let dots = Vec::from_iter((0..members.len()).filter(|&at| members[at].is_dots()));
        (1..=MAX_WIDTH).find_map(|width| {
            dots.iter().find_map(|&at| {
                let place = at.checked_sub(width)?..at + 1 + width;
                let found =
                    Self::between(&members[place.start..at], members.get(at + 1..place.end)?)?;
                (!found.descends()).then_some((found, place))
            })
        })
    }

    fn descends(&self) -> bool {
        let [first, last] = &self.ends;
        last.minus(first).map_or(last.integer().is_some(), |length| length < 0)
    }

    /// The body with `value` in place of the index.
    pub(super) fn turn(&self, value: &Term) -> Vec<T> {
        self.body.iter().map(|member| member.with_index(&self.index, value)).collect()
    }

    /// Absorbs the neighbours of `members[place]` that continue it, and returns the wider place.
    /// A neighbour that skips a turn is an error, as `A_1` is in `A_1, A_3, ..., A_N`.
    pub(super) fn absorb(
        &mut self,
        members: &[T],
        Range { mut start, mut end }: Range<usize>,
        line: &Source,
    ) -> Result<Range<usize>, SpecError> {
        let width = self.body.len();
        let steps = |at: usize| {
            let error = members[at].source(line).error("dots stand for steps of 1 upwards");
            error.help("for every second value, write a condition such as `if i % 2 = 1`")
        };
        while let Some(at) = start.checked_sub(width) {
            match self.distance(0, &members[at..start]) {
                Some(-1) => (self.ends[0], start) = (self.ends[0].plus(-1), at),
                Some(_) => return Err(steps(at)),
                None => break,
            }
        }
        while let Some(group) = members.get(end..end + width) {
            // More dots may follow, as in `x_1 ... x_i ... x_N`.
            let after_dots = members.get(end + 1..end + 1 + width).filter(|_| group[0].is_dots());
            let further = after_dots.and_then(|group| self.value_in(1, group));
            (self.ends[1], end) = match (further, self.distance(1, group)) {
                (Some(last), _) => (last, end + 1 + width),
                (None, Some(1)) => (self.ends[1].plus(1), end + width),
                (None, Some(_)) => return Err(steps(end)),
                (None, None) => break,
            };
        }
        Ok(start..end)
    }

    /// The index's value in this group, if it is a turn other than the one at that end.
    fn value_in(&self, end: usize, group: &[T]) -> Option<Term> {
        let own = &self.ends[end];
        let seen = Self::between(&self.turn(own), group).map(|it| it.ends);
        let shifted = seen.and_then(|[from, to]| Some(to.plus(own.minus(&from)?)));
        let options = [own.plus(1), own.plus(-1)].into_iter().chain(shifted);
        options.into_iter().find(|value| self.turn(value) == group)
    }

    /// How many turns this group is from that end.
    pub(super) fn distance(&self, end: usize, group: &[T]) -> Option<i128> {
        self.value_in(end, group)?.minus(&self.ends[end])
    }
}

impl Member for Term {
    fn is_dots(&self) -> bool {
        self.kind == TermKind::Dots
    }

    fn index_for(group: &[Self]) -> Term {
        group[0].running_index()
    }

    fn generalise(&self, other: &Self, generaliser: &mut Generaliser) -> Option<Self> {
        let is_element = self.has_subscript() && other.has_subscript();
        let general = if is_element {
            generaliser.inside(self, other)
        } else {
            generaliser.term(self, other)
        };
        general.filter(|general| general != self)
    }

    fn with_index(&self, index: &Term, value: &Term) -> Self {
        self.replacing(index, value)
    }

    fn source(&self, line: &Source) -> Source {
        line.at(self.span.clone())
    }
}
