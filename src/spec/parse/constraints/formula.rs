//! Facts joined by `and` and `or`, and their conjunctive normal form, which has one statement for
//! each clause.

use super::comparison::{Cmp, CmpOp};
use super::{Fact, Statement};
use crate::spec::error::{Source, SpecError};
use crate::spec::parse::ast::{Term, TermKind};

/// The most comparisons that multiplying out `and` and `or` may give.
const MAX_LITERALS: usize = 1_000;

/// The conditions of a line.
#[derive(Default)]
pub(super) struct Conditions {
    /// Each with whether it must be about an index, since no `if` says that it is a condition.
    pub formulas: Vec<(Formula, bool)>,
    pub quantified: Vec<Term>,
}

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
    /// which one must. With `as_comparisons`, `is one of` becomes comparisons. `None` if they are
    /// too many.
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
    pub(super) fn has_alternatives(&self) -> bool {
        let is_list = |clauses: Vec<Vec<Fact>>| clauses.iter().all(|it| as_list(it).is_some());
        matches!(self, Self::Any(parts) if parts.len() > 1)
            && !self.normal_form(false, false).is_some_and(is_list)
    }

    /// One statement for each clause, and each way in which the conditions can hold.
    pub(super) fn statements(
        &self,
        all: Conditions,
        source: &Source,
    ) -> Result<Vec<Statement>, SpecError> {
        let too_many = || source.error("the line has too many alternatives");
        let cmps = |facts: Vec<Fact>| {
            let cmp = |fact| if let Fact::Compare(cmp) = fact { Some(cmp) } else { None };
            let refusal = || source.error("only a comparison can be a condition or an alternative");
            facts.into_iter().map(cmp).collect::<Option<Vec<_>>>().ok_or_else(refusal)
        };
        let marked = all.formulas.into_iter().map(|(it, is_bracketed)| it.marked(is_bracketed));
        let mut cases = Vec::new();
        for case in Self::all(marked).normal_form(true, true).ok_or_else(too_many)? {
            cases.push(Vec::from_iter(cmps(case)?.into_iter().filter(|it| !it.is_indirect)));
        }
        let clauses = self.normal_form(false, false).ok_or_else(too_many)?;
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
