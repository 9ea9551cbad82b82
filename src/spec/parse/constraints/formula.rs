//! Parses how a line joins its facts: `and`, `or`, and conditions such as `if i != j`. The result
//! is brought into conjunctive normal form, with one statement for each clause.

use super::comparison::{Cmp, CmpOp};
use super::{Fact, Statement};
use crate::spec::error::SpecError;
use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::parser::Parser;

/// The most comparisons that multiplying out `and` and `or` may give.
const MAX_LITERALS: usize = 1_000;
pub(super) const CONDITION_WORDS: &str = "if|when|where|for";

#[derive(Clone)]
pub(super) enum Formula {
    Fact(Fact),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

impl From<Cmp> for Formula {
    fn from(cmp: Cmp) -> Self {
        Self::Fact(Fact::Compare(cmp))
    }
}

impl Formula {
    pub(super) fn all<T: Into<Self>>(parts: impl IntoIterator<Item = T>) -> Self {
        Self::All(parts.into_iter().map(T::into).collect())
    }

    /// Lists of facts: alternatives that must all hold, or with `is_disjunctive` conjunctions of
    /// which one must. With `as_comparisons`, `is one of` becomes comparisons. `None` if they are too many.
    fn normal_form(&self, is_disjunctive: bool, as_comparisons: bool) -> Option<Vec<Vec<Fact>>> {
        let (parts, is_any) = match self {
            Self::Fact(Fact::OneOf(term, words)) if as_comparisons => {
                let equal = |word: &String| Cmp::equals_word(term, word).into();
                return Self::Any(words.iter().map(equal).collect())
                    .normal_form(is_disjunctive, true);
            }
            Self::Fact(fact) => return Some(vec![vec![fact.clone()]]),
            Self::All(parts) => (parts, false),
            Self::Any(parts) => (parts, true),
        };
        let as_comparisons = as_comparisons || (is_any && parts.len() > 1);
        let forms = parts.iter().map(|part| part.normal_form(is_disjunctive, as_comparisons));
        let mut forms = forms.collect::<Option<Vec<_>>>()?.into_iter();
        if is_any == is_disjunctive {
            return Some(forms.flatten().collect());
        }
        forms.try_fold(vec![Vec::new()], |lists, form| {
            let size = |lists: &[Vec<Fact>]| lists.iter().map(Vec::len).sum::<usize>();
            (size(&lists) * form.len() + size(&form) * lists.len() <= MAX_LITERALS).then_some(())?;
            Some(
                lists
                    .iter()
                    .flat_map(|list| form.iter().map(|it| [&list[..], it].concat()))
                    .collect(),
            )
        })
    }

    fn marked(self, is_bracketed: bool) -> Self {
        let marked =
            |parts: Vec<Self>| parts.into_iter().map(|it| it.marked(is_bracketed)).collect();
        match self {
            Self::Fact(Fact::Compare(cmp)) => Cmp { is_bracketed, ..cmp }.into(),
            Self::Fact(_) => self,
            Self::All(parts) => Self::All(marked(parts)),
            Self::Any(parts) => Self::Any(marked(parts)),
        }
    }

    /// Whether it is `a or b` with no brackets, and more than values of one name.
    fn has_alternatives(&self) -> bool {
        let is_list = |clauses: Vec<Vec<Fact>>| clauses.iter().all(|it| as_list(it).is_some());
        matches!(self, Self::Any(parts) if parts.len() > 1)
            && !self.normal_form(false, false).is_some_and(is_list)
    }
}

/// The conditions of a line.
#[derive(Default)]
struct Conditions {
    /// Each with whether it must be about an index, since no `if` says that it is a condition.
    formulas: Vec<(Formula, bool)>,
    quantified: Vec<Term>,
}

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
        let statements = self.statements(&main, conditions)?;
        let is_about_values = |it: &Cmp| !it.parts().any(|part| self.scope.is_index(part));
        if parts > 1
            && is_trailing
            && statements.iter().any(|it| it.conditions.iter().any(is_about_values))
        {
            self.warn(
                "the condition applies to all that stands before it. If it should, write \
                 `a and b if c`; otherwise give `a` and `b if c` a line each",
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
                "all of `{text}` is the condition. If it is, join its parts with `and`; otherwise \
                 give the last a line of its own"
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

    fn statements(&self, main: &Formula, all: Conditions) -> Result<Vec<Statement>, SpecError> {
        let too_many = || self.source.error("the line has too many alternatives");
        let cmps = |facts: Vec<Fact>| {
            let cmp = |fact| if let Fact::Compare(cmp) = fact { Some(cmp) } else { None };
            let refusal =
                || self.source.error("only a comparison can be a condition or an alternative");
            facts.into_iter().map(cmp).collect::<Option<Vec<_>>>().ok_or_else(refusal)
        };
        let marked = all.formulas.into_iter().map(|(it, is_bracketed)| it.marked(is_bracketed));
        let mut cases = Vec::new();
        for case in Formula::all(marked).normal_form(true, true).ok_or_else(too_many)? {
            cases.push(Vec::from_iter(cmps(case)?.into_iter().filter(|it| !it.is_indirect)));
        }
        let clauses = main.normal_form(false, false).ok_or_else(too_many)?;
        if cases.len() > 1 && clauses.len() * cases.len() > MAX_LITERALS {
            return Err(too_many());
        }
        let mut statements = Vec::new();
        for mut clause in clauses {
            let own = match as_list(&clause) {
                None if clause.len() > 1 => Statement::any_of(cmps(clause)?),
                list => list.unwrap_or_else(|| clause.remove(0)).into(),
            };
            statements.extend(cases.iter().map(|case| Statement {
                fact: own.fact.clone(),
                conditions: [&own.conditions[..], case].concat(),
                quantified: all.quantified.clone(),
            }));
        }
        Ok(statements)
    }
}

impl Statement {
    /// One alternative holds if all the others fail. A bound is the one that reads best so.
    pub(in crate::spec::parse) fn any_of(mut alternatives: Vec<Cmp>) -> Self {
        let last = alternatives.iter().rposition(|it| it.op.is_order());
        let fact = Fact::Compare(alternatives.remove(last.unwrap_or(alternatives.len() - 1)));
        Self { conditions: alternatives.iter().map(Cmp::negated).collect(), ..fact.into() }
    }
}

/// `t = 1 or t = 2` as `t is one of 1 2`.
fn as_list(alternatives: &[Fact]) -> Option<Fact> {
    let [first, _, ..] = alternatives else { return None };
    let name = first.terms().into_iter().find(|term| term.name().is_some())?;
    let word = |fact: &Fact| match fact {
        Fact::Compare(Cmp { op: CmpOp::Equal, sides: [own, value], .. }) if own == name => {
            match &value.kind {
                TermKind::Number(value, 0) => Some(value.to_string()),
                TermKind::Quoted(word) if word.split_whitespace().eq([word]) => Some(word.clone()),
                _ => None,
            }
        }
        _ => None,
    };
    Some(Fact::OneOf(name.clone(), alternatives.iter().map(word).collect::<Option<_>>()?))
}
