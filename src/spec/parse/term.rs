//! An expression as the spec writes it, before its names mean anything.

use std::ops::Range;

use crate::spec::model::expr::Operator;

#[derive(Clone, Debug)]
pub(super) struct Term {
    pub form: Form,
    /// In its line.
    pub span: Range<usize>,
}

/// Where a term stands does not count.
impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.form == other.form
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Form {
    /// In units of its last decimal place.
    Number(i128, u32),
    /// With its subscripts.
    Name(String, Vec<Term>),
    Quoted(String),
    Binary(Operator, Vec<Term>),
    /// `\frac`, which does not round where it is one side of a comparison.
    Fraction(Vec<Term>),
    /// `|x|`.
    Size(Box<Term>),
    /// `sum of`, `max of` or `min of`.
    Total(Operator, Box<Term>, Reach),
    /// How many lines start with this token, or how many letters of a string are it.
    Count(String, Option<Box<Term>>, Reach),
    Tuple(Vec<Term>),
    Dots,
}

/// How far a total goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    /// It was said of each row.
    OneRow,
    Usual,
    WholeInput,
}

/// Starts the names that stand for a subscript which the spec does not write.
const UNWRITTEN: char = '#';

impl Term {
    pub(super) fn with(&self, form: Form) -> Self {
        Self { form, span: self.span.clone() }
    }

    pub(super) fn number(&self, value: i128) -> Self {
        self.with(Form::Number(value, 0))
    }

    pub(super) fn unwritten(&self, number: usize) -> Self {
        self.with(Form::Name(format!("{UNWRITTEN}{number}"), Vec::new()))
    }

    /// The index that dots, a `∑` or `(j != k)` run over, while any others stand still.
    pub(super) fn swept(&self) -> Self {
        self.unwritten(0)
    }

    pub(super) fn negated(self) -> Self {
        self.number(0).join(Operator::Subtract, self)
    }

    pub(super) fn size(&self) -> Self {
        self.with(Form::Size(self.clone().into()))
    }

    /// Keeps an integer that is added as the last term, so that equal subscripts look the same.
    pub(super) fn join(self, operator: Operator, right: Self) -> Self {
        let span = self.span.start.min(right.span.start)..self.span.end.max(right.span.end);
        let form = match (operator, self.integer(), right.integer()) {
            (Operator::Add, _, Some(offset)) => self.plus(offset).form,
            (Operator::Add, Some(offset), _) => right.plus(offset).form,
            (Operator::Subtract, _, Some(offset)) => self.plus(-offset).form,
            _ => Form::Binary(operator, vec![self, right]),
        };
        Self { form, span }
    }

    pub(super) fn plus(&self, offset: i128) -> Self {
        let (core, own) = self.split();
        match (core, own.saturating_add(offset).max(-i128::MAX)) {
            (None, sum) => self.number(sum),
            (Some(core), 0) => core.clone(),
            (Some(core), sum) => {
                self.with(Form::Binary(Operator::Add, vec![core.clone(), self.number(sum)]))
            }
        }
    }

    /// What is not an integer, and the integer that is added to it.
    pub(super) fn split(&self) -> (Option<&Self>, i128) {
        match &self.form {
            Form::Number(value, 0) => (None, *value),
            Form::Binary(Operator::Add, sides) => {
                sides[1].integer().map_or((Some(self), 0), |offset| (Some(&sides[0]), offset))
            }
            _ => (Some(self), 0),
        }
    }

    /// By how much this is greater, if the two differ only in an integer.
    pub(super) fn minus(&self, other: &Self) -> Option<i128> {
        let ((core, offset), (other_core, other_offset)) = (self.split(), other.split());
        offset.checked_sub(other_offset).filter(|_| core == other_core)
    }

    pub(super) fn integer(&self) -> Option<i128> {
        if let Form::Number(value, 0) = self.form { Some(value) } else { None }
    }

    pub(super) fn name(&self) -> Option<(&str, &[Self])> {
        if let Form::Name(base, subscripts) = &self.form { Some((base, subscripts)) } else { None }
    }

    /// A name without subscripts.
    pub(super) fn word(&self) -> Option<&str> {
        self.name().filter(|(_, subscripts)| subscripts.is_empty()).map(|(base, _)| base)
    }

    pub(super) fn children(&self) -> &[Self] {
        match &self.form {
            Form::Name(_, terms)
            | Form::Binary(_, terms)
            | Form::Fraction(terms)
            | Form::Tuple(terms) => terms,
            Form::Size(term) | Form::Total(_, term, _) | Form::Count(_, Some(term), _) => {
                std::slice::from_ref(term)
            }
            Form::Number(..) | Form::Quoted(_) | Form::Count(_, None, _) | Form::Dots => &[],
        }
    }

    /// The same form with other children.
    pub(super) fn rebuilt(&self, mut children: Vec<Self>) -> Self {
        self.with(match &self.form {
            Form::Name(base, _) => Form::Name(base.clone(), children),
            Form::Binary(operator, _) => {
                children.remove(0).join(*operator, children.remove(0)).form
            }
            Form::Fraction(_) => Form::Fraction(children),
            Form::Tuple(_) => Form::Tuple(children),
            Form::Size(_) => Form::Size(children.remove(0).into()),
            Form::Total(operator, _, reach) => {
                Form::Total(*operator, children.remove(0).into(), *reach)
            }
            Form::Count(token, _, reach) => {
                Form::Count(token.clone(), children.pop().map(Box::new), *reach)
            }
            leaf => leaf.clone(),
        })
    }

    /// Replaces each outermost part for which `change` has something.
    pub(super) fn rewritten(&self, change: &impl Fn(&Self) -> Option<Self>) -> Self {
        change(self).unwrap_or_else(|| {
            self.rebuilt(self.children().iter().map(|child| child.rewritten(change)).collect())
        })
    }

    /// With all its parts at one place, since a folded term has parts from several lines.
    pub(super) fn placed(&self, span: &Range<usize>) -> Self {
        let children = self.children().iter().map(|child| child.placed(span)).collect();
        Self { span: span.clone(), ..self.rebuilt(children) }
    }

    pub(super) fn replacing(&self, old: &Self, new: &Self) -> Self {
        self.rewritten(&|part| (part == old).then(|| part.with(new.form.clone())))
    }

    /// Itself and its parts, without what is inside those that `is_closed` names.
    pub(super) fn parts_outside(
        &self,
        is_closed: fn(&Self) -> bool,
    ) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let part = stack.pop()?;
            stack.extend(part.children().iter().rev().filter(|_| !is_closed(part)));
            Some(part)
        })
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &Self> {
        self.parts_outside(|_| false)
    }

    pub(super) fn is_total(&self) -> bool {
        matches!(self.form, Form::Total(..) | Form::Count(..))
    }

    pub(super) fn is_constant(&self) -> bool {
        self.parts()
            .all(|part| part.name().is_none() && !part.is_total() && part.form != Form::Dots)
    }

    /// For `A_1` and `A_N`: the name with `index` for the one subscript in which they differ, and
    /// the two that it stands for.
    pub(super) fn generalised(&self, last: &Self, index: &Self) -> Option<(Self, [Self; 2])> {
        if let (Form::Size(first), Form::Size(last)) = (&self.form, &last.form) {
            return first.generalised(last, index).map(|(general, ends)| (general.size(), ends));
        }
        let ((base, subscripts), (last_base, last_subscripts)) = (self.name()?, last.name()?);
        let mut differing =
            (0..subscripts.len()).filter(|&at| Some(&subscripts[at]) != last_subscripts.get(at));
        let at = differing.next().filter(|_| differing.next().is_none() && base == last_base)?;
        let ends = [subscripts[at].clone(), last_subscripts.get(at)?.clone()];
        let mut general = subscripts.to_vec();
        general[at] = index.clone();
        Some((self.rebuilt(general), ends))
    }
}

pub(super) fn is_unwritten(name: &str) -> bool {
    name.starts_with(UNWRITTEN)
}
