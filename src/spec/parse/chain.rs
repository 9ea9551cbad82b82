//! Reads a chain such as `1 <= l < r <= N`, and breaks it into comparisons of two terms.

use std::ops::Range;

use super::expression::{Parser, Sweep};
use super::lex::COMPARISONS;
use super::term::{Form, Term};
use crate::spec::error::SpecError;
use crate::spec::model::expr::Operator;

const MOST_PAIRS: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// In the order of `COMPARISONS`.
const ORDERS: [Order; 6] =
    [Order::Less, Order::AtMost, Order::Greater, Order::AtLeast, Order::Equal, Order::Unequal];
const PHRASES: [(&str, Order); 12] = [
    ("is|are at most", Order::AtMost),
    ("does|do|will not exceed", Order::AtMost),
    ("doesn't|don't|won't exceed", Order::AtMost),
    ("is|are less than or equal to", Order::AtMost),
    ("is|are no|not greater|more than", Order::AtMost),
    ("is|are less than", Order::Less),
    ("is|are at least", Order::AtLeast),
    ("is|are greater than or equal to", Order::AtLeast),
    ("is|are greater than", Order::Greater),
    ("is|are equal to", Order::Equal),
    ("equals", Order::Equal),
    ("is not", Order::Unequal),
];

impl Order {
    fn sign(self) -> &'static str {
        let mut signs = COMPARISONS.split(' ').zip(ORDERS);
        signs.find(|(_, order)| *order == self).map_or("", |(sign, _)| sign)
    }

    /// What follows for the outer terms of `a self b next c`.
    fn then(self, next: Self) -> Option<Self> {
        match (self, next) {
            (Self::Unequal, _) | (_, Self::Unequal) => None,
            (order, Self::Equal) | (Self::Equal, order) => Some(order),
            _ if self.weak() != next.weak() => None,
            _ => Some(if self == self.weak() { next } else { self }),
        }
    }

    fn weak(self) -> Self {
        match self {
            Self::Less => Self::AtMost,
            Self::Greater => Self::AtLeast,
            order => order,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pair {
    pub sides: [Term; 2],
    pub order: Order,
    /// It holds only where these do.
    pub conditions: Vec<Pair>,
    /// The chain has other terms between the two.
    pub is_indirect: bool,
    /// It is a condition that no `if` announces.
    pub is_bracketed: bool,
}

impl Pair {
    pub(super) fn new(left: &Term, order: Order, right: &Term) -> Self {
        let (sides, conditions) = ([left.clone(), right.clone()], Vec::new());
        Self { sides, order, conditions, is_indirect: false, is_bracketed: false }
    }

    pub(super) fn span(&self) -> Range<usize> {
        let [left, right] = self.sides.each_ref().map(|side| &side.span);
        left.start.min(right.start)..left.end.max(right.end)
    }

    pub(super) fn text(&self, line: &str) -> String {
        let [left, right] = self.sides.each_ref().map(|side| {
            let written = &line[side.span.clone()];
            let has_words = written.contains(char::is_alphabetic) && !written.contains('e');
            let value = side.integer().filter(|_| has_words);
            value.map_or_else(|| written.replace('$', ""), |value| value.to_string())
        });
        format!("{left} {} {right}", self.order.sign())
    }

    /// Every subterm of the two sides.
    pub(super) fn parts(&self) -> impl Iterator<Item = &Term> {
        self.sides.iter().flat_map(Term::parts)
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.sides.iter().chain(self.conditions.iter().flat_map(|condition| &condition.sides))
    }

    pub(super) fn rewritten(&self, change: &impl Fn(&Term) -> Option<Term>) -> Self {
        let sides = self.sides.each_ref().map(|side| side.rewritten(change));
        let conditions =
            self.conditions.iter().map(|condition| condition.rewritten(change)).collect();
        Self { sides, conditions, ..*self }
    }
}

/// Lists of terms, with an order between each and the next.
struct Chain {
    groups: Vec<Vec<Term>>,
    orders: Vec<Order>,
}

impl Parser<'_> {
    fn order(&mut self) -> Option<Order> {
        let sign = COMPARISONS.split(' ').zip(ORDERS).find(|(sign, _)| self.take(sign));
        sign.or_else(|| PHRASES.into_iter().find(|(words, _)| self.phrase(words)))
            .map(|(_, order)| order)
    }

    pub(super) fn sees_order(&self) -> bool {
        Self::new(self.source, self.tokens).order().is_some()
    }

    /// Terms with commas or `and` between them.
    pub(super) fn group(&mut self) -> Result<Vec<Term>, SpecError> {
        let mut terms = vec![self.term()?];
        while self.sees(", and") {
            self.skip(", and");
            terms.push(self.term()?);
        }
        Ok(self.without_dots(terms))
    }

    /// The chains that start with `first`.
    pub(super) fn chains(&mut self, first: Vec<Term>) -> Result<Vec<Pair>, SpecError> {
        let (mut chains, mut chain) = (Vec::new(), Chain::new(first));
        while chain.orders.is_empty() || self.sees_order() {
            let order = self.order().ok_or_else(|| self.unexpected("a comparison, or `is`"))?;
            chain.orders.push(order);
            let before = self.tokens;
            let mut group = self.group()?;
            // In `1 <= u <= N, 1 <= v <= N` the comma ends a chain, and in `1 <= u, v <= N` it does not.
            let is_known = |term: &Term| chain.groups.iter().flatten().any(|known| known == term);
            let has_and =
                before[..before.len() - self.tokens.len()].iter().any(|token| token.is("and"));
            let starts_anew = group.len() > 1
                && self.sees_order()
                && (group.iter().any(|term| term.is_constant() || is_known(term))
                    || group[0] == group[1]
                    || (has_and || chain.orders.len() > 1) && !chain.groups[0][0].is_constant()
                    || matches!(chain.orders[..], [Order::Equal | Order::Unequal]));
            let next = starts_anew.then(|| group.split_off(1));
            chain.groups.push(group);
            if let Some(next) = next.map(Ok).or_else(|| self.take(";").then(|| self.group())) {
                chains.push(std::mem::replace(&mut chain, Chain::new(next?)));
            }
        }
        chains.push(chain);
        let mut pairs = Vec::new();
        for chain in chains {
            if chain.groups.iter().map(Vec::len).sum::<usize>().pow(2) > 4 * MOST_PAIRS {
                return Err(self.source.error("the line compares too many terms"));
            }
            let dots = chain.groups.iter().position(|group| group[0].form == Form::Dots);
            pairs.extend(match dots {
                None => chain.pairs(),
                Some(dots) => chain.ordering(dots, &mut self.sweeps).ok_or_else(|| {
                    let span = &chain.groups[dots][0].span;
                    let error =
                        self.source.error_at(span, "what these dots stand for is not clear");
                    error.help("write `A_1 < A_2 < ... < A_N`, or `A_i < A_{i+1}`")
                })?,
            });
        }
        Ok(pairs)
    }
}

impl Chain {
    fn new(first: Vec<Term>) -> Self {
        Self { groups: vec![first], orders: Vec::new() }
    }

    fn between(&self, first: usize, last: usize) -> Option<Order> {
        self.orders[first + 1..last]
            .iter()
            .try_fold(self.orders[first], |order, next| order.then(*next))
    }

    /// Each term against its neighbours, and against the two ends. The terms in between may not
    /// exist, as `A_{i+1}` does not in the last turn, so an end is as strict as it is written.
    fn pairs(&self) -> Vec<Pair> {
        let last = self.orders.len();
        let neighbours = (0..last).map(|at| (at, at + 1));
        let ends =
            (2..last).map(|at| (0, at)).chain((1..last.saturating_sub(1)).map(|at| (at, last)));
        let mut pairs = Vec::new();
        for (one, other) in neighbours.chain(ends) {
            let written = self.orders[if other == last { last - 1 } else { one }];
            let order = self
                .between(one, other)
                .map(|order| if written.weak() == order.weak() { written } else { order.weak() });
            for (order, left) in order.into_iter().cycle().zip(&self.groups[one]) {
                let is_indirect = other > one + 1;
                let against = |right| Pair { is_indirect, ..Pair::new(left, order, right) };
                pairs.extend(self.groups[other].iter().map(against));
            }
        }
        pairs
    }

    /// For `0 <= L_1 < R_1 <= ... <= L_N < R_N <= X`: one turn, the step to the next, and the bounds.
    fn ordering(&self, dots: usize, sweeps: &mut Vec<Sweep>) -> Option<Vec<Pair>> {
        let terms = Vec::from_iter(
            self.groups.iter().filter(|group| group.len() == 1).map(|group| &group[0]),
        );
        let index = terms.get(dots).filter(|_| terms.len() == self.groups.len())?.swept();
        // The last term after the dots whose name stands before them too.
        let (end, (own, (last, ends))) = (dots + 1..terms.len()).rev().find_map(|end| {
            (0..dots).find_map(|at| Some((end, (at, terms[at].generalised(terms[end], &index)?))))
        })?;
        let place = last.children().iter().position(|subscript| *subscript == index);
        let general = |at: usize| {
            let (mut subscripts, place) = (terms[at].name()?.1.to_vec(), place?);
            (subscripts.len() == last.children().len()
                && std::mem::replace(&mut subscripts[place], index.clone()) == ends[0])
                .then(|| terms[at].rebuilt(subscripts))
        };
        let start = (0..own).rev().take_while(|&at| general(at).is_some()).last().unwrap_or(own);
        let turn = Vec::from_iter((start..own).filter_map(general).chain([last.clone()]));
        let first = turn[0].clone();
        // All that is written out must go on in the same way.
        let fits = |at: usize, place: usize| {
            let place = place % turn.len();
            terms[at].name().map(|it| it.0) == turn[place].name().map(|it| it.0)
                && (at == end || self.orders[at] == self.orders[start + place])
        };
        let ending = (dots + 1..=end).all(|at| fits(at, turn.len() * terms.len() - 1 - (end - at)));
        (ending && (start..dots).all(|at| fits(at, at - start))).then_some(())?;

        let next = first.replacing(&index, &index.plus(1));
        let mut pairs = Vec::from_iter((0..turn.len()).map(|place| {
            let following = turn.get(place + 1).unwrap_or(&next);
            Pair::new(&turn[place], self.orders[start + place], following)
        }));
        let direction = self.between(start, start + turn.len())?.weak();
        for outer in (0..start).chain(end + 1..terms.len()) {
            let (is_before, own) = (outer < start, if outer < start { start } else { end });
            let order = self.between(outer.min(own), outer.max(own))?;
            let against = |term: &Term, order| match is_before {
                true => Pair::new(terms[outer], order, term),
                false => Pair::new(term, order, terms[outer]),
            };
            match order.then(direction) {
                Some(bound) => pairs.extend(turn.iter().map(|term| against(term, bound))),
                None => pairs.push(against(terms[own], order)),
            }
            pairs.extend((order == Order::Equal).then(|| against(terms[own], order)));
        }
        for (from, to) in [(0, start), (end + 1, terms.len())] {
            pairs.extend(
                (from + 1..to).map(|at| Pair::new(terms[at - 1], self.orders[at - 1], terms[at])),
            );
        }
        sweeps.push(Sweep { term: first, ends });
        Some(pairs)
    }
}

/// `(a, b) != (c, d)` as a comparison of numbers.
pub(super) fn without_tuples(pair: Pair) -> Pair {
    let [Form::Tuple(left), Form::Tuple(right)] = pair.sides.each_ref().map(|side| &side.form)
    else {
        return pair;
    };
    let distances = left
        .iter()
        .zip(right)
        .map(|(one, other)| one.clone().join(Operator::Subtract, other.clone()).size());
    match distances.reduce(|sum, distance| sum.join(Operator::Add, distance)) {
        Some(sum)
            if left.len() == right.len() && matches!(pair.order, Order::Equal | Order::Unequal) =>
        {
            Pair { sides: [sum.clone(), sum.number(0)], ..pair }
        }
        _ => pair,
    }
}
