//! Warnings for spellings that mean one thing and may well be meant as another. Those that the
//! grammar meets on its way are given there; these need the whole line, or the whole model.

use super::Line;
use super::ast::{Term, TermKind};
use super::browser_copy::{HOW_TO_COPY, may_be_power};
use super::constraints::comparison::CmpOp;
use super::constraints::{self, Constraint};
use super::lexer::{COMPARISONS, Token, lex};
use super::resolve::Scope;
use super::resolve::types::statements;
use crate::spec::error::Warning;
use crate::spec::model::expr::Expr;
use crate::spec::model::{Clause, Kind, RelOp};

/// All warnings of the parser, for a scope whose model is complete.
pub(super) fn warnings(scope: &Scope, lines: &[Line], constraints: &[Constraint]) -> Vec<Warning> {
    lengths_of_numbers(scope, constraints);
    let mut warnings = scope.warnings.take();
    let is_zero = |clause: &Clause, remainder: &Expr| {
        (clause.guards.is_empty() && clause.comparison.relation == RelOp::Equal)
            && clause.comparison.sides == [remainder.clone(), Expr::Constant(0)]
    };
    let rounds =
        |(remainder, _): &&(Expr, _)| !scope.model.clauses().any(|it| is_zero(it, remainder));
    warnings.extend(scope.roundings.iter().filter(rounds).map(|(_, warning)| warning.clone()));
    for line in lines {
        let has_bound =
            scope.model.rules.iter().any(|it| it.source == line.source && it.bound().is_some());
        let numbers = (0..line.tokens.len()).filter_map(|at| number(scope, line, at, has_bound));
        let doubts = numbers
            .chain(subscript_with_offset(line))
            .chain(not_arithmetic(line))
            .chain(sum_before_mod(line))
            .chain(power_or_xor(line))
            .chain(comment(scope, line));
        warnings.extend(doubts.map(|message| line.source.warning(&message)));
    }
    warnings
}

/// A number that may have been another one, or two, before it was pasted.
fn number(
    scope: &Scope,
    Line { source, tokens, .. }: &Line,
    at: usize,
    has_bound: bool,
) -> Option<String> {
    let (digits, written) = (tokens[at].number()?, source.quote(&tokens[at].span));
    let [before, after] = [at.wrapping_sub(1), at + 1]
        .map(|at| move |signs| tokens.get(at).is_some_and(|it| it.is_any(signs)));
    let has_decimals =
        || scope.model.names.iter().any(|it| matches!(it.kind, Kind::Number { decimals: 1.., .. }));
    let may_be_two =
        written.split(',').skip(1).any(|group| group.starts_with(|it| matches!(it, '1'..='9')));
    if may_be_two && (before("= !=") || (before(COMPARISONS) && after(COMPARISONS))) {
        Some(format!(
            "`{written}` is read as one number. Write `{digits}`, or a space after the comma"
        ))
    } else if has_bound && may_be_power(digits) && !(before("(") && after(")")) && !before("_ ^ {")
    {
        Some(format!(
            "{digits} is taken as it stands. If it should be, write `({digits})`. If it is a \
             power that a browser has flattened, {HOW_TO_COPY}"
        ))
    } else if has_bound
        && digits.contains('.')
        && (digits.ends_with('0') || digits.starts_with('0'))
        && !has_decimals()
    {
        Some(format!(
            "{digits} is compared with integers. No value has decimals unless a line says so, as \
             `x has up to 2 decimals` does"
        ))
    } else {
        None
    }
}

/// `a_i+1` may be an `a_{i+1}` that has lost its braces. In LaTeX it is as its author saw it.
fn subscript_with_offset(Line { source, tokens, .. }: &Line) -> Option<String> {
    let is_doubtful = |[mark, index, sign, number]: &[Token; 4]| {
        let is_glued = !(sign.is_spaced || number.is_spaced || sign.is_math);
        mark.is("_")
            && index.word().is_some()
            && sign.is_any("+ -")
            && number.is_any("1 2")
            && is_glued
    };
    let five = tokens.windows(5).find(|five| five[1..].try_into().is_ok_and(is_doubtful))?;
    let [name, _, index, sign, number] = [0, 1, 2, 3, 4].map(|at| source.quote(&five[at].span));
    Some(format!(
        "`{name}_{index}{sign}{number}` is read as `{name}_{index} {sign} {number}`. Write that, \
         or `{name}_{{{index}{sign}{number}}}`"
    ))
}

/// After `=`, `0/1` and `1-100` may be values to choose from, and `1 mod 2` a congruence.
fn not_arithmetic(Line { source, tokens, .. }: &Line) -> Option<String> {
    tokens.windows(4).enumerate().find_map(|(at, four)| {
        let [equals, left, sign, right] = four else { return None };
        let text = source.quote(&(left.span.start..right.span.end));
        let is_congruence = source.quote(&sign.span).contains("mod")
            && !tokens[..at].iter().any(|it| it.is_any("% mod"));
        let is_choice =
            sign.is_any("/ -") && !sign.is_spaced && left.number().and(right.number()).is_some();
        (equals.is_any("= !=") && (is_congruence || is_choice)).then_some(())?;
        let other =
            if is_congruence { "`x % m = r % m`" } else { "`x = a or b`, or `a <= x <= b`" };
        Some(format!("`{text}` is read as arithmetic. Put it in brackets, or write {other}"))
    })
}

/// In prose, `a + b mod 2` is the remainder of the sum.
fn sum_before_mod(Line { source, tokens, .. }: &Line) -> Option<String> {
    let follows_sum = |at: usize| {
        let mut depth = 0;
        let side = tokens[..at].iter().rev().map_while(|token| {
            depth += i32::from(token.is_any(") }")) - i32::from(token.is_any("( {"));
            let is_end = token.is_any(COMPARISONS) || token.is_any(", ; and or if");
            (depth > 0 || (depth == 0 && !is_end)).then_some(depth == 0 && token.is_any("+ -"))
        });
        // A sign that starts the side only negates.
        Vec::from_iter(side).split_last().is_some_and(|(_, rest)| rest.contains(&true))
    };
    let is_mod = |it: &Token| it.is_any("% mod") && source.quote(&it.span).contains("mod");
    (0..tokens.len())
        .any(|at| is_mod(&tokens[at]) && follows_sum(at))
        .then(|| "`a + b mod m` is read as `a + (b mod m)`. Write that, or `(a + b) mod m`".into())
}

/// In code, `x ^ y` is an exclusive or.
fn power_or_xor(Line { source, tokens, .. }: &Line) -> Option<String> {
    let is_doubtful = |[left, sign, right]: &[Token; 3]| {
        let is_spaced = sign.is_spaced && right.is_spaced && !sign.is_math;
        source.quote(&sign.span) == "^" && is_spaced && left.number().or(right.number()).is_none()
    };
    tokens.windows(3).any(|three| three.try_into().is_ok_and(is_doubtful)).then(|| {
        "`x ^ y` is read as a power. Write `x^y`, or leave an exclusive or to --validator".into()
    })
}

/// A `//` with which the line would also make sense as a division.
fn comment(scope: &Scope, Line { source, .. }: &Line) -> Option<String> {
    let (code, comment) = source.text[source.span.start..]
        .split_at(lex(&source.text).1.checked_sub(source.span.start)?);
    let comment = comment.strip_prefix("//")?;
    let divided = Line::new(source.line, &format!("{code} / {comment}")).ok()??;
    let is_known = |part: &Term| {
        part.name().is_none_or(|(base, _)| scope.is_declared(base) || scope.is_index(part))
    };
    let parsed = constraints::parse(&divided, scope).ok()?;
    let is_division =
        parsed.statements.iter().all(|it| it.cmp().is_some() && it.parts().all(is_known));
    is_division.then(|| {
        format!(
            "`//{comment}` is a comment. To divide, write one `/`; for a comment, give it a line \
             of its own"
        )
    })
}

/// `1 <= |s| <= 5` is about a number, unless some line makes `s` a string. So is `|A|` for a row.
fn lengths_of_numbers(scope: &Scope, constraints: &[Constraint]) {
    let has_other_use = |base: &str| {
        let outside = statements(constraints)
            .flat_map(|(it, _)| it.terms())
            .flat_map(|it| it.parts_outside(|it| matches!(it.kind, TermKind::Size(_))));
        outside.filter_map(Term::name).any(|(own, _)| own == base)
    };
    for (statement, source) in statements(constraints) {
        let Some(cmp) = statement.cmp().filter(|cmp| cmp.op != CmpOp::Unequal) else { continue };
        for side in &cmp.ascending()[usize::from(cmp.op.is_order())..] {
            if let TermKind::Size(inner) = &side.kind
                && let Some((base, _)) = inner.name()
                && let Some(name) = scope.last_name(inner).map(|name| &scope.model.names[name])
                && (name.kind == Kind::INTEGER && name.listed.is_none())
                && (!has_other_use(base) || (inner.word().is_some() && scope.is_row(base)))
            {
                let text = &name.text;
                scope.warn(
                    source,
                    &format!(
                        "`|{text}|` is read as an absolute value, and not as a length. Add \
                         `{text} is an integer` and any subscript, or `{text} is a string of \
                         a-z`"
                    ),
                );
            }
        }
    }
}
