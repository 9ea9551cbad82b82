//! Lowers terms to the model's integer expressions: it resolves names, and scales decimals.

use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::{
    AxisId, Comparison, Kind, LARGEST, NameId, Presence, ROOT, RelOp, letter_value,
};
use crate::spec::parse::ast::{Term, TermKind, is_implicit};
use crate::spec::parse::constraints::comparison::{Cmp, CmpOp};
use crate::spec::parse::expression::TOO_LARGE;
use crate::spec::parse::resolve::{Reference, Scope};

/// Lowers terms that will be evaluated in each turn of `axis`.
pub(in crate::spec) struct Lowering<'s> {
    pub scope: &'s mut Scope,
    pub source: &'s Source,
    pub axis: AxisId,
    pub indices: Vec<(Term, Expr)>,
    /// Subscripts that a guard makes equal to the current index: under `i = 1`, `A_1` is `A_i`.
    pub pinned: Vec<(AxisId, Term)>,
    /// The lines of a `one of:` that have all the names lowered so far.
    pub presence: Option<Presence>,
}

/// An expression and its number of decimals: 1.25 is `(125, 2)`.
pub(super) type Scaled = (Expr, u32);

impl<'s> Lowering<'s> {
    pub(in crate::spec) fn new(
        scope: &'s mut Scope,
        source: &'s Source,
        axis: AxisId,
        indices: Vec<(Term, Expr)>,
    ) -> Self {
        Self { scope, source, axis, indices, pinned: Vec::new(), presence: None }
    }

    pub(super) fn error(&self, term: &Term, message: &str) -> SpecError {
        self.source.error_at(&term.span, message)
    }

    pub(in crate::spec) fn integer(&mut self, term: &Term) -> Result<Expr, SpecError> {
        match self.scaled(term)? {
            (expr, 0) => Ok(expr),
            _ => Err(self.error(term, "this must be an integer")),
        }
    }

    pub(in crate::spec) fn comparison(&mut self, cmp: &Cmp) -> Result<Comparison, SpecError> {
        let [left, right] = match self.text_sides(cmp)? {
            Some(sides) => sides,
            None => {
                let exact = self.without_fractions(cmp)?;
                self.aligned(&exact)?.0
            }
        };
        let (relation, sides) = match cmp.op {
            CmpOp::Less => (RelOp::AtMost, [left.plus(1), right]),
            CmpOp::AtMost => (RelOp::AtMost, [left, right]),
            CmpOp::Equal => (RelOp::Equal, [left, right]),
            CmpOp::Unequal => (RelOp::Unequal, [left, right]),
            CmpOp::AtLeast => (RelOp::AtMost, [right, left]),
            CmpOp::Greater => (RelOp::AtMost, [right.plus(1), left]),
        };
        Ok(Comparison { relation, sides })
    }

    /// Lowers a comparison of words or characters, such as `d = "L"`. `None` if it is of numbers.
    fn text_sides(&mut self, cmp: &Cmp) -> Result<Option<[Expr; 2]>, SpecError> {
        let kind = |side: &Term| {
            let reference = self.scope.reference(side, false, self.source).ok()?;
            Some(self.scope.model.names[reference.name].kind)
        };
        let is_word = cmp.sides.iter().any(|side| kind(side) == Some(Kind::Word));
        let is_letter = |side: &Term| matches!(kind(side), Some(Kind::Letter { .. }));
        let is_text = |side: &Term| is_letter(side) || matches!(side.kind, TermKind::Quoted(_));
        if !(is_word || cmp.sides.iter().all(is_text)) {
            return Ok(None);
        }
        if is_word && !matches!(cmp.op, CmpOp::Equal | CmpOp::Unequal) {
            return Err(self.source.error_at(&cmp.span(), "words can only be equal or not"));
        }
        let is_named = cmp
            .sides
            .each_ref()
            .map(|side| kind(side).is_some_and(|kind| is_word == (kind == Kind::Word)));
        let mut side = |at: usize| {
            let term = &cmp.sides[at];
            let text = if let TermKind::Quoted(text) = &term.kind {
                text
            } else {
                &self.source.text[term.span.clone()]
            };
            let value = match Vec::from_iter(text.chars())[..] {
                _ if is_named[at] => return self.value(term).map(|(_, value)| value),
                _ if is_word => self.scope.model.word_value(text.as_bytes()),
                [letter] => Some(letter_value(letter)),
                _ => None,
            };
            value.map(Expr::Constant).ok_or_else(|| {
                self.error(term, "this is not a word or a character that the other side can be")
            })
        };
        Ok(Some([side(0)?, side(1)?]))
    }

    /// Lowers two terms to the same number of decimals.
    pub(super) fn aligned(&mut self, sides: &[Term]) -> Result<([Expr; 2], u32), SpecError> {
        let scaled = [self.scaled(&sides[0])?, self.scaled(&sides[1])?];
        let decimals = scaled[0].1.max(scaled[1].1);
        let unit = |own: u32| {
            Expr::Constant(10).join(Operator::Power, Expr::Constant((decimals - own).into()))
        };
        Ok((scaled.map(|(expr, own)| expr.join(Operator::Multiply, unit(own))), decimals))
    }

    pub(super) fn scaled(&mut self, term: &Term) -> Result<Scaled, SpecError> {
        let (expr, decimals) = match &term.kind {
            TermKind::Number(units, decimals) => (Expr::Constant(*units), *decimals),
            TermKind::Name(..) => self.number(term)?,
            TermKind::Binary(operator, sides) => self.binary(*operator, sides)?,
            TermKind::Quotient(sides, _) => self.binary(Operator::Divide, sides)?,
            TermKind::Size(inner) if self.scope.is_string(inner) => (self.length(inner)?, 0),
            TermKind::Size(inner) => match self.scaled(inner)? {
                (Expr::Constant(value), decimals) => (Expr::Constant(value.abs()), decimals),
                (expr, decimals) => (Expr::Abs(expr.into()), decimals),
            },
            TermKind::Total(operator, inner, over) => self.total(*operator, inner, *over)?,
            TermKind::Lines(token) => (self.lines(term, token)?, 0),
            TermKind::Is(row, token) => (self.is(row, token.as_deref())?, 0),
            TermKind::IsPrime(inner) => (Expr::IsPrime(self.integer(inner)?.into()), 0),
            TermKind::Quoted(_) | TermKind::Tuple(_) | TermKind::Range(_) | TermKind::Dots => {
                return Err(self.error(term, "expected a number here"));
            }
        };
        match expr {
            Expr::Constant(value) if value.abs() > LARGEST => Err(self.error(term, TOO_LARGE)),
            // As in `1.5 * 10^5`.
            Expr::Constant(value) if decimals > 0 => {
                let zeros = (1..=decimals.min(37))
                    .take_while(|&it| value % 10i128.pow(it) == 0)
                    .count() as u32;
                Ok((Expr::Constant(value / 10i128.pow(zeros)), decimals - zeros))
            }
            Expr::Binary(_, ref sides)
                if matches!(**sides, [Expr::Constant(_), Expr::Constant(_)]) =>
            {
                Err(self.error(
                    term,
                    &format!("this has no value that works: {TOO_LARGE}, and none divides by 0"),
                ))
            }
            _ => Ok((expr, decimals)),
        }
    }

    fn binary(&mut self, operator: Operator, sides: &[Term]) -> Result<Scaled, SpecError> {
        Ok(match operator {
            Operator::Multiply => {
                let ((left, own), (right, other)) =
                    (self.scaled(&sides[0])?, self.scaled(&sides[1])?);
                (left.join(operator, right), own.saturating_add(other))
            }
            Operator::Power => match (self.scaled(&sides[0])?, self.integer(&sides[1])?) {
                ((Expr::Constant(10), 0), Expr::Constant(exponent @ -18..0)) => {
                    (Expr::Constant(1), exponent.unsigned_abs() as u32)
                }
                ((base, 0), exponent) => (base.join(operator, exponent), 0),
                ((base, decimals), Expr::Constant(times @ 0..=9)) => (
                    base.join(operator, Expr::Constant(times)),
                    decimals.saturating_mul(times as u32),
                ),
                _ => return Err(self.error(&sides[1], "a decimal's exponent must be a digit")),
            },
            Operator::Gcd => (self.integer(&sides[0])?.join(operator, self.integer(&sides[1])?), 0),
            _ => {
                let ([left, right], decimals) = self.aligned(sides)?;
                let decimals = if operator == Operator::Divide { 0 } else { decimals };
                (left.join(operator, right), decimals)
            }
        })
    }

    pub(super) fn number(&mut self, term: &Term) -> Result<Scaled, SpecError> {
        if let Some((_, index)) = self.indices.iter().rfind(|(index, _)| index == term) {
            return Ok((index.clone(), 0));
        }
        // Beside a bare row `A`, `i` is still its index.
        let is_bare = |(index, _): &(Term, _)| {
            index.word().is_some_and(is_implicit) && !index.is_running_index()
        };
        if term.word() == Some("i")
            && self.scope.is_index(term)
            && self.axis != ROOT
            && self.indices.len() <= 1
            && self.indices.iter().all(is_bare)
        {
            if self.scope.model.axes[self.axis].is_block {
                let message = "`i` is read as the number of the turn. If it is, write `x_i` for a \
                    name `x` of the block";
                self.scope.warn(self.source, message);
            }
            return Ok((Expr::Index(self.axis), 0));
        }
        let (id, value) = self.value(term)?;
        let name = &mut self.scope.model.names[id];
        match name.kind {
            Kind::Number { decimals, .. } => return Ok((value, decimals)),
            Kind::AnyToken => name.kind = Kind::INTEGER,
            Kind::Letter { .. } if name.listed.is_none() || name.has_only_digits() => {
                name.listed.get_or_insert_with(|| ((0..=9).collect(), self.source.clone()));
            }
            _ => {
                return Err(self
                    .error(term, "this is not a number")
                    .help("a string's length is `|S|`"));
            }
        }
        Ok((value, 0))
    }

    pub(super) fn narrow_presence(&mut self, presence: Option<Presence>) -> Result<(), SpecError> {
        self.presence = Presence::shared(self.presence, presence);
        match self.presence {
            Some(Presence { lines: 0, .. }) => {
                Err(self.source.error("no line of the input has all of these names"))
            }
            _ => Ok(()),
        }
    }

    /// Lowers a reference's subscripts. `None` if they all select the current turn.
    pub(super) fn path(
        &mut self,
        reference: &Reference,
    ) -> Result<Option<Vec<(AxisId, Expr)>>, SpecError> {
        let mut path = Vec::new();
        for (axis, subscript) in &reference.subscripts {
            let Some(term) = subscript else {
                path.push((*axis, Expr::Index(*axis)));
                continue;
            };
            if let (Some(own), Expr::Constant(first)) =
                (term.integer(), &self.scope.model.axes[*axis].first)
                && own < *first
            {
                return Err(
                    self.error(term, &format!("the layout starts this subscript at {first}"))
                );
            }
            let is_pinned = self.pinned.contains(&(*axis, term.clone()));
            path.push((*axis, if is_pinned { Expr::Index(*axis) } else { self.integer(term)? }));
        }
        let is_current = |(axis, subscript): &(AxisId, Expr)| {
            *subscript == Expr::Index(*axis) && self.scope.model.is_within(self.axis, *axis)
        };
        if path.iter().all(is_current) {
            return self
                .narrow_presence(self.scope.model.names[reference.name].presence)
                .map(|()| None);
        }
        let is_unbound =
            |(_, subscript): &(AxisId, Expr)| !self.scope.model.is_settled_in(subscript, self.axis);
        if path.iter().any(is_unbound) {
            return Err(self.source.error(
                "a subscript must be made of indices and of values of its own line or block",
            ));
        }
        Ok(Some(path))
    }

    pub(super) fn value(&mut self, term: &Term) -> Result<(NameId, Expr), SpecError> {
        let reference = self.scope.reference(term, false, self.source)?;
        let (name, path) = (reference.name, self.path(&reference)?);
        Ok((name, path.map_or(Expr::Value(name), |path| Expr::Element(name, path))))
    }

    /// Narrows the presence to the lines that have this name, as `for each x` does.
    pub(super) fn require(&mut self, term: &Term) -> Result<(), SpecError> {
        match &term.kind {
            TermKind::Name(..) if self.scope.is_index(term) => Ok(()),
            TermKind::Name(..) => self.value(term).map(drop),
            TermKind::Size(inner) if self.scope.is_string(inner) => self.length(inner).map(drop),
            // What is left of an index that stood for labels.
            TermKind::Number(..) => Ok(()),
            _ => Err(self.error(term, "expected an index or a name")),
        }
    }

    fn length(&mut self, string: &Term) -> Result<Expr, SpecError> {
        let reference = self.scope.reference(string, true, self.source)?;
        let model = &self.scope.model;
        let (name, parent) = (&model.names[reference.name], model.token_axis(reference.name));
        let (count, is_pending) =
            (model.axes[name.axis].count.clone(), self.scope.pending.contains(&reference.name));
        let is_shared = model.is_settled_in(&count, model.axes[parent].parent);
        match (self.path(&reference)?, count) {
            _ if is_pending => Err(self.error(string, "its length is not known yet")),
            (None, count) => Ok(count),
            (_, count) if is_shared => Ok(count),
            (Some(path), Expr::Value(length)) => Ok(Expr::Element(length, path)),
            _ => Err(self.error(string, "the length of another row cannot be used")),
        }
    }
}
