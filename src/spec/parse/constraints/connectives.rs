//! Parses how a line joins its facts: `and`, `or`, and conditions such as `if i != j`.

use super::Statement;
use super::comparison::Cmp;
use super::formula::{Conditions, Formula};
use crate::spec::error::SpecError;
use crate::spec::parse::parser::Parser;

pub(super) const CONDITION_WORDS: &str = "if|when|where|for";

impl Parser<'_> {
    pub(super) fn constraint(&mut self) -> Result<Vec<Statement>, SpecError> {
        let mut conditions = Conditions::default();
        if let Some(second) = self.tokens.iter().filter(|it| it.is_any("if when")).nth(1) {
            let error = self.source.error_at(&second.span, "a line may have one `if`");
            return Err(error.help("give each rule a line, and join conditions with `and`"));
        }
        let has_then = self.tokens.iter().any(|token| token.is_any("then =>"));
        if self.take("if") | has_then {
            // Without `then`, the first comma ends the condition.
            let condition = if has_then { self.condition()? } else { self.alternatives(true)? };
            conditions.formulas.push((condition, false));
            if !self.take(", then|=>") {
                self.expect(if has_then { "then|=>" } else { "," })?;
            }
        }
        let (main, parts) = self.formula()?;
        let before = conditions.formulas.len();
        while self.trailing_condition(&mut conditions)? {}
        self.take(".|,|;");
        self.finish()?;
        let is_trailing = conditions.formulas.len() > before;
        let statements = main.statements(conditions, self.source)?;
        let is_about_values = |it: &Cmp| !it.parts().any(|part| self.scope.is_index(part));
        if parts > 1
            && is_trailing
            && statements.iter().any(|it| it.conditions.iter().any(is_about_values))
        {
            self.warn(
                "the condition applies to all that stands before it. If it should, write `a and \
                 b if c`; otherwise give `a` and `b if c` a line each",
            );
        }
        Ok(statements)
    }

    /// Parses one condition after the main part, if one comes next.
    fn trailing_condition(&mut self, all: &mut Conditions) -> Result<bool, SpecError> {
        let before = self.tokens;
        self.take(",");
        let in_brackets = self.sees_bracketed_statement() && self.take("(");
        let has_word = self.sees(CONDITION_WORDS);
        if !(in_brackets || has_word) {
            self.tokens = before;
            return Ok(false);
        }
        // In "k >= 2, where k <= n", the second part is no condition.
        let may_be_rule = !has_word || self.sees("where");
        self.take(CONDITION_WORDS);
        if self.take("all|each|every|any") {
            let mut ahead = self.clone();
            let names = ahead.subjects()?;
            let is_list_alone = ahead.clone().op().is_none() && !ahead.sees("∈");
            if is_list_alone {
                all.quantified.extend(names);
                self.tokens = ahead.tokens;
            }
            if !is_list_alone || self.take_any(&["such that", "with"]) {
                all.formulas.push((self.condition()?, false));
            }
        } else {
            all.formulas.push((self.condition()?, may_be_rule));
        }
        if in_brackets { self.expect(")").map(|()| true) } else { Ok(true) }
    }

    fn condition(&mut self) -> Result<Formula, SpecError> {
        let before = self.tokens;
        let (formula, parts) = self.formula()?;
        let read = &before[..before.len() - self.tokens.len()];
        let mut words = read.iter().filter_map(|token| token.word());
        if parts > 1 && words.all(|word| self.scope.is_declared(word)) {
            let text = self.source.quote(&self.span_since(before));
            self.warn(&format!(
                "all of `{text}` is the condition. If it is, join its parts with `and`; \
                 otherwise give the last a line of its own"
            ));
        }
        Ok(formula)
    }

    /// Parts with commas or semicolons between them, and how many there are.
    fn formula(&mut self) -> Result<(Formula, usize), SpecError> {
        let (mut parts, mut has_comma) = (vec![self.alternatives(false)?], false);
        while let [mark, next, ..] = self.tokens
            && mark.is_any(", ;")
            && !next.is_any("if when where for then => .")
        {
            has_comma |= mark.is(",");
            self.next();
            self.take("and");
            parts.push(self.alternatives(false)?);
        }
        if has_comma && parts.iter().any(Formula::has_alternatives) {
            self.warn("`a, b or c` is read as `a and (b or c)`. Write that, or `(a and b) or c`");
        }
        let count = parts.len();
        Ok((Formula::All(parts), count))
    }

    /// With `ends_at_comma`, no comma is taken to be within a chain.
    fn alternatives(&mut self, ends_at_comma: bool) -> Result<Formula, SpecError> {
        let (mut alternatives, mut has_and) = (Vec::new(), false);
        loop {
            let mut facts = vec![self.fact(ends_at_comma)?];
            while self.take("and") {
                facts.push(self.fact(ends_at_comma)?);
                has_and = true;
            }
            alternatives.push(Formula::All(facts));
            let at_or = self.clone();
            if !self.take_any(&["or", ", or"]) {
                break;
            } else if matches!(self.tokens, [_]) {
                return Err(
                    at_or.unexpected("the end of the line, or a whole comparison after `or`")
                );
            }
        }
        if has_and && alternatives.len() > 1 {
            self.warn(
                "`a and b or c` is read as `(a and b) or c`. Write that, or `a and (b or c)`",
            );
        }
        Ok(Formula::Any(alternatives))
    }

    fn fact(&mut self, ends_at_comma: bool) -> Result<Formula, SpecError> {
        if !(self.sees_bracketed_statement() && self.take("(")) {
            return self.sentence(ends_at_comma);
        }
        let (formula, _) = self.nested(Self::formula)?;
        self.expect(")").map(|()| formula)
    }
}
