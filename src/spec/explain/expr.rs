//! Prints expressions and comparisons. The model holds 1.25 as 125, so this also works out where
//! the decimal points go.

use super::{Printer, quoted};
use crate::spec::model::expr::{Expr, Operator};
use crate::spec::model::{AxisId, Comparison, Kind, LARGEST, NameId, RelOp, Total, letter_of};
use crate::spec::parse::may_be_power;
use crate::text::push_decimal;

/// How tightly a text holds together, as an operand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    /// As in `sum of A_i over i`, which gets brackets in any arithmetic.
    Phrase,
    Sum,
    Product,
    Power,
    Atom,
}

/// The left side, the sign or the verb, and the right side.
pub(super) type Sides = [String; 3];

impl Printer<'_> {
    pub(super) fn comparison(&self, Comparison { relation, sides }: &Comparison) -> Sides {
        let (sign, verb) = if *relation == RelOp::Equal { ("=", "is") } else { ("!=", "is not") };
        let one_less = sides[0].clone().plus(-1);
        let (left, sign) = match (relation, sides[0].split()) {
            (_, (Some(Expr::IsPrime(inner)), _)) => {
                return [self.integer(inner), verb.into(), "prime".into()];
            }
            (RelOp::AtMost, (Some(_), 1)) => (&one_less, "<"),
            (RelOp::AtMost, (None, value)) if value > LARGEST => (&one_less, "<"),
            (RelOp::AtMost, _) => (&sides[0], "<="),
            _ => (&sides[0], sign),
        };
        let decimals = self.decimals(left).max(self.decimals(&sides[1]));
        let show = |own: &Expr, other: &Expr| {
            self.as_text(own, other).unwrap_or_else(|| self.show(own, decimals, Binding::Phrase))
        };
        [show(left, &sides[1]), sign.into(), show(&sides[1], left)]
    }

    /// A constant as a word or a character, if that is what it is compared with.
    fn as_text(&self, own: &Expr, other: &Expr) -> Option<String> {
        let (&Expr::Constant(value), &(Expr::Value(id) | Expr::Element(id, _))) = (own, other)
        else {
            return None;
        };
        let name = &self.model.names[id];
        match name.kind {
            Kind::Word => Some(quoted(self.model.words.get(usize::try_from(value).ok()?)?)),
            Kind::Letter { .. } if !name.has_only_digits() => {
                Some(quoted(&letter_of(value).to_string()))
            }
            _ => None,
        }
    }

    pub(super) fn integer(&self, expr: &Expr) -> String {
        self.show(expr, 0, Binding::Phrase)
    }

    /// The fewest decimals that the expression can have.
    fn decimals(&self, expr: &Expr) -> u32 {
        match expr {
            Expr::Value(name) | Expr::Element(name, _) => match self.model.names[*name].kind {
                Kind::Number { decimals, .. } => decimals,
                _ => 0,
            },
            Expr::Total(total) => self.decimals(&self.model.totals[*total].term),
            Expr::Abs(inner) => self.decimals(inner),
            Expr::Binary(operator, sides) => {
                match (operator, sides.each_ref().map(|it| self.decimals(it))) {
                    (Operator::Divide | Operator::Gcd, _) => 0,
                    (Operator::Multiply, [left, right]) => left.saturating_add(right),
                    (Operator::Power, [base, _]) => {
                        base.saturating_mul(sides[1].split().1.clamp(0, 9) as u32)
                    }
                    (_, [left, right]) => left.max(right),
                }
            }
            Expr::Constant(_)
            | Expr::Index(_)
            | Expr::SecondIndex
            | Expr::Is(..)
            | Expr::IsPrime(_) => 0,
        }
    }

    /// The expression divided by `10^decimals`, in brackets if it binds less than `least`.
    fn show(&self, expr: &Expr, decimals: u32, least: Binding) -> String {
        let (text, binding) = self.scaled(expr, decimals);
        if binding < least { format!("({text})") } else { text }
    }

    fn scaled(&self, expr: &Expr, decimals: u32) -> (String, Binding) {
        use Binding::{Atom, Phrase, Power, Product, Sum};
        let (own, same) = (self.decimals(expr), |it: &Expr, least| self.show(it, decimals, least));
        if let Some(string) = self.string_of_length(expr) {
            return (format!("|{}|", self.token(string)), Atom);
        }
        let (operator, [left, right]) = match expr {
            Expr::Constant(value) => return number(*value, decimals),
            Expr::Abs(inner) if decimals == 0 && matches!(**inner, Expr::Value(_)) => {
                return (format!("|{}|", same(inner, Sum)), Atom);
            }
            Expr::Abs(inner) => return (format!("abs({})", same(inner, Phrase)), Atom),
            Expr::Binary(operator, sides) if decimals == own || keeps_decimals(*operator) => {
                (*operator, &**sides)
            }
            Expr::Total(id) => {
                return (self.total(&self.model.totals[*id], decimals, false), Phrase);
            }
            _ if decimals > own => return (self.times(expr, 1, decimals), Product),
            Expr::Value(name) => return (self.value(*name), Atom),
            Expr::Element(name, path) => return (self.element(*name, path), Atom),
            Expr::Index(axis) => {
                let text = self.subscript(*axis).unwrap_or_default();
                return (text.into(), if is_one_token(text) { Atom } else { Sum });
            }
            Expr::SecondIndex => return (self.second_index.clone(), Atom),
            Expr::Is(name, value) => {
                return (self.count(*name, *value, "over all test cases"), Phrase);
            }
            // `comparison` has printed the first, and an arm above has taken the second.
            Expr::IsPrime(_) | Expr::Binary(..) => return (String::new(), Atom),
        };
        let call =
            |name| (format!("{name}({}, {})", same(left, Phrase), same(right, Phrase)), Atom);
        match (operator, right) {
            (Operator::Subtract, _) if *left == Expr::Constant(0) => self.negative(right, decimals),
            (Operator::Add, &Expr::Constant(offset @ ..0)) => {
                (format!("{} - {}", same(left, Sum), same(&Expr::Constant(-offset), Product)), Sum)
            }
            (Operator::Add, _) => (format!("{} + {}", same(left, Sum), same(right, Product)), Sum),
            (Operator::Subtract, _) => {
                (format!("{} - {}", same(left, Sum), same(right, Product)), Sum)
            }
            (Operator::Multiply, &Expr::Constant(factor)) => {
                let is_one = 10i128.checked_pow(decimals - own) == Some(factor);
                if is_one {
                    self.scaled(left, own)
                } else {
                    (self.times(left, factor, decimals), Product)
                }
            }
            (Operator::Multiply, _) => {
                let own = self.decimals(left);
                (
                    format!(
                        "{} * {}",
                        self.show(left, own, Product),
                        self.show(right, decimals - own, Power)
                    ),
                    Product,
                )
            }
            (Operator::Divide, _) => (self.rounded("floor", left, right), Atom),
            (Operator::Remainder, _) => {
                (format!("{} % {}", same(left, Product), same(right, Power)), Product)
            }
            (Operator::Power, _) => (
                format!(
                    "{}^{}",
                    self.show(left, self.decimals(left), Atom),
                    self.show(right, 0, Atom)
                ),
                Power,
            ),
            (Operator::Min, _) => call("min"),
            (Operator::Max, _) => call("max"),
            (Operator::Gcd, _) => call("gcd"),
        }
    }

    fn times(&self, expr: &Expr, factor: i128, decimals: u32) -> String {
        let own = self.decimals(expr);
        format!("{} * {}", number(factor, decimals - own).0, self.show(expr, own, Binding::Power))
    }

    /// The model has a minimum as a negated maximum, and a ceiling as a negated floor.
    fn negative(&self, expr: &Expr, decimals: u32) -> (String, Binding) {
        if let Expr::Total(id) = *expr
            && let total @ Total { operator: Operator::Max, term, .. } = &self.model.totals[id]
            && term.negative_of().is_some()
        {
            (self.total(total, decimals, true), Binding::Phrase)
        } else if let (Expr::Binary(Operator::Divide, sides), 0) = (expr, decimals)
            && let Some(above) = sides[0].negative_of()
        {
            (self.rounded("ceil", above, &sides[1]), Binding::Atom)
        } else {
            (format!("-{}", self.show(expr, decimals, Binding::Power)), Binding::Sum)
        }
    }

    fn rounded(&self, function: &str, above: &Expr, below: &Expr) -> String {
        let decimals = self.decimals(above).max(self.decimals(below));
        let (above, below) = (
            self.show(above, decimals, Binding::Product),
            self.show(below, decimals, Binding::Power),
        );
        format!("{function}({above} / {below})")
    }

    fn total(&self, total: &Total, decimals: u32, is_minimum: bool) -> String {
        let Total { operator, term, span, presence } = total;
        let (model, last) = (self.model, span[span.len() - 1]);
        let is_plain = term.parts().all(|it| !matches!(it, Expr::Index(_) | Expr::Element(..)));
        let is_of_all_cases = is_plain
            && model.place_of(term.parts()).0 == last
            && model.datasets() == Some(span[0])
            && span[1..].iter().all(|&it| !model.axes[it].is_block);
        let mut inner = self.inside(span[usize::from(is_of_all_cases)..].iter().copied());
        let over = if is_of_all_cases { "over all test cases".into() } else { inner.over(span) };
        let on_the_axis = |axis: &dyn Fn(NameId) -> AxisId| {
            let is_there = |&id: &NameId| {
                (axis(id), model.names[id].presence) == (last, *presence)
                    && !self.names[id].is_empty()
            };
            Vec::from_iter((0..model.names.len()).filter(is_there))
        };
        match (term, on_the_axis(&|id| model.names[id].axis).first()) {
            (Expr::Is(name, value), _) => return inner.count(*name, *value, &over),
            (Expr::Constant(1), Some(&name)) if *operator == Operator::Add => {
                return format!("count of {} {over}", inner.value(name));
            }
            // As in `sum of |S_i|` under `|S_i| = W`, where the term is only `W`.
            _ if model.place_of(term.parts()) != (last, *presence) => {
                inner.lengths = on_the_axis(&|id| model.token_axis(id))
            }
            _ => {}
        }
        let (word, term) = match (operator, term.negative_of()) {
            (Operator::Add, _) => ("sum", term),
            (_, Some(term)) if is_minimum => ("min", term),
            _ => ("max", term),
        };
        format!("{word} of {} {over}", inner.show(term, decimals, Binding::Power))
    }

    fn count(&self, name: NameId, value: i128, over: &str) -> String {
        let mut choices = self.model.choices().filter(|(tag, _)| *tag == name);
        match choices.next() {
            Some((_, lines)) => format!("count of {}", quoted(&lines[value as usize].0)),
            None => {
                let word = self.as_text(&Expr::Constant(value), &Expr::Value(name));
                format!(
                    "count of {} in {} {over}",
                    word.unwrap_or(quoted(&value.to_string())),
                    self.value(name)
                )
            }
        }
    }

    /// The string whose length is to be written in place of this expression.
    fn string_of_length(&self, expr: &Expr) -> Option<NameId> {
        let model = self.model;
        self.lengths.iter().copied().find(|&id| {
            matches!(model.names[id].kind, Kind::Letter { .. })
                && model.axes[model.names[id].axis].count == *expr
        })
    }

    /// A name in the current turn. For a string that is a character.
    pub(super) fn value(&self, name: NameId) -> String {
        self.at(name, self.model.names[name].axis)
    }

    /// The same, but a string is whole.
    pub(super) fn token(&self, name: NameId) -> String {
        self.at(name, self.model.token_axis(name))
    }

    fn at(&self, name: NameId, axis: AxisId) -> String {
        self.element(
            name,
            &Vec::from_iter(self.model.path(axis).into_iter().map(|it| (it, Expr::Index(it)))),
        )
    }

    fn element(&self, name: NameId, path: &[(AxisId, Expr)]) -> String {
        let is_left_out = |(axis, it): &&(AxisId, Expr)| {
            *it == Expr::Index(*axis) && self.subscript(*axis).is_none()
        };
        let subscripts = Vec::from_iter(
            path.iter()
                .skip_while(is_left_out)
                .map(|(_, it)| self.integer(it).replace(" + ", "+").replace(" - ", "-")),
        );
        let string = self.model.string_with_length(name);
        let (base, bar) =
            (&self.names[string.unwrap_or(name)], if string.is_some() { "|" } else { "" });
        match &subscripts[..] {
            [] => format!("{bar}{base}{bar}"),
            [only] if is_one_token(only) => format!("{bar}{base}_{only}{bar}"),
            several => format!("{bar}{base}_{{{}}}{bar}", several.join(",")),
        }
    }
}

/// Whether an operand's decimals can be raised to raise the result's.
fn keeps_decimals(operator: Operator) -> bool {
    !matches!(operator, Operator::Divide | Operator::Power | Operator::Gcd)
}

fn is_one_token(text: &str) -> bool {
    text.chars().all(|it| it.is_alphanumeric() || it == '\'')
}

fn number(value: i128, decimals: u32) -> (String, Binding) {
    let mut text = String::new();
    push_decimal(&mut text, value.abs(), decimals as usize);
    if decimals > 0 {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    let head = text.trim_end_matches('0');
    let (text, binding) = match (head, text.len() - head.len()) {
        ("1", zeros @ 4..) => (format!("10^{zeros}"), Binding::Power),
        (_, zeros @ 4..) if head.len() == 1 => (format!("{head}*10^{zeros}"), Binding::Product),
        // The brackets say that it is no power that has lost its `^`.
        _ if may_be_power(&text) => (format!("({text})"), Binding::Atom),
        _ => (text, Binding::Atom),
    };
    if value < 0 { (format!("-{text}"), Binding::Product) } else { (text, binding) }
}
