//! Parses the lists in a chain, and decides where a comma ends the chain instead: it does in
//! `x <= W, y <= H`, and not in `L <= x, y <= R`.

use super::Fact;
use super::chain::Chain;
use super::comparison::{Cmp, CmpOp};
use super::sentence::VERBS;
use crate::spec::error::SpecError;
use crate::spec::parse::ast::Term;
use crate::spec::parse::lexer::Token;
use crate::spec::parse::parser::Parser;
use crate::spec::parse::progression::Member;

/// No member of a list starts with one of these.
const OTHER_STARTS: &str = "all|each|every|it|there|or|if|when|where|for|then|inclusive";

struct Item<'l> {
    term: Term,
    /// The tokens from its separator on.
    start: &'l [Token],
}

impl Item<'_> {
    /// Whether a formula ends before it, as in `$a$, $b$`.
    fn starts_formula(&self) -> bool {
        !self.start[0].is_math
            && self.start.iter().any(|it| {
                it.is_math
                    && it.span.start >= self.term.span.start
                    && it.span.end <= self.term.span.end
            })
    }

    fn follows(&self, word: &str) -> bool {
        self.start
            .iter()
            .take_while(|it| it.span.start < self.term.span.start)
            .any(|it| it.is(word))
    }
}

impl<'l> Parser<'l> {
    /// Terms with commas or `and` between them, and `or` if they are values after `=`.
    fn items(&mut self, are_values: bool) -> Result<Vec<Item<'l>>, SpecError> {
        let mut items = vec![Item { start: self.tokens, term: self.term()? }];
        loop {
            let start = self.tokens;
            let goes_on = (self.take(",") | self.take(if are_values { "and|or" } else { "and" }))
                || self.continues_dots(&items[items.len() - 1].term);
            let is_term = goes_on && !self.sees(OTHER_STARTS) && !self.sees_bracketed_statement();
            let Some(Ok(term)) = is_term.then(|| self.term()) else {
                self.tokens = start;
                return Ok(items);
            };
            items.push(Item { term, start });
        }
    }

    /// The list that a sentence or a chain starts with.
    pub(super) fn subjects(&mut self) -> Result<Vec<Term>, SpecError> {
        let items = self.items(false)?;
        if let [Item { term, .. }, next, ..] = &items[..]
            && term.is_constant()
            && next.starts_formula()
        {
            return Err(self.source.error_at(&term.span, "this number is compared with nothing"));
        }
        self.with_rows(items.into_iter().map(|item| item.term).collect())
    }

    /// The list after the chain's last operator. What belongs to the next fact is left unread.
    pub(super) fn group(
        &mut self,
        chain: &Chain,
        ends_at_comma: bool,
    ) -> Result<Vec<Term>, SpecError> {
        let mut items = self.items(chain.ops == [CmpOp::Equal])?;
        let goes_on = self.clone().op().is_some() || self.sees(VERBS);
        let own = match items.len() {
            2.. if goes_on => self.own_items(chain, &items, ends_at_comma),
            // In `$1 \le n \le 5$, $m$`, the second formula starts a sentence that is cut off.
            2.. if chain.ops[0].is_order() => {
                items.iter().skip(1).take_while(|it| !it.starts_formula()).count() + 1
            }
            all => all,
        };
        if let Some(next) = items.drain(own..).next() {
            self.tokens = next.start;
        }
        let is_doubtful = |item: &Item<'_>| {
            item.follows("and")
                || !(item.term.is_constant() || items.iter().any(|it| it.follows("or")))
        };
        let has_dots = items.iter().any(|item| item.term.is_dots());
        if chain.ops == [CmpOp::Equal] && own > 1 && !has_dots && items.iter().any(is_doubtful) {
            let error = self.source.error_at(
                &items[1].term.span,
                "it is not clear whether one or all of these are meant",
            );
            return Err(error.help("write `x = a or b`, or `x = a = b`"));
        }
        self.with_rows(items.into_iter().map(|item| item.term).collect())
    }

    /// How many of the items belong to the chain, if a comparison or a verb follows them.
    fn own_items(&mut self, chain: &Chain, items: &[Item<'_>], ends_at_comma: bool) -> usize {
        let (op, last) = (chain.ops[chain.ops.len() - 1], items.len() - 1);
        let first = |is_it: &dyn Fn(usize) -> bool| (1..=last).find(|&at| is_it(at));
        if chain.ops.len() == 1 && !op.is_order() {
            let after_or = items.iter().rposition(|item| item.follows("or")).map(|at| at + 1);
            let is_in_range = |at: usize| items[at - 1..=at].iter().any(|it| it.term.is_dots());
            let other = || first(&|at| !items[at].term.is_constant() && !is_in_range(at));
            return after_or.or_else(other).unwrap_or(last).min(last);
        }
        let mut ahead = self.clone();
        let (next_op, next) = (ahead.op(), ahead.term().ok());
        let is_known = |term: &Term| chain.groups.iter().flatten().any(|known| known == term);
        // No list has a term twice, or one that the chain has had, or both an index and a value.
        let is_two = ends_at_comma
            || next_op.is_none_or(|next| next.non_strict() != op.non_strict())
            || items.iter().map(|it| &it.term).chain(&next).any(is_known)
            || first(&|at| items[..at].iter().any(|it| it.term == items[at].term)).is_some()
            || self.scope.is_index(&items[0].term) != self.scope.is_index(&items[last].term);
        if let [at] = Vec::from_iter((1..=last).filter(|&at| items[at].starts_formula()))[..] {
            // Statements also write `$1 \le n$, $m \le 5$` for one chain.
            if let ([start], Some(next_op), Some(next), false) =
                (&chain.groups.concat()[..], next_op, &next, is_two)
                && op.non_strict() == CmpOp::AtMost
                && start.is_constant()
                && !items.iter().any(|it| it.term.is_constant())
            {
                let upper = items[..at].iter().map(|it| Cmp::new(&it.term, next_op, next));
                let lower = items[at..].iter().map(|it| Cmp::new(start, op, &it.term));
                self.assumptions.push(Fact::IfUnbounded(upper.chain(lower).collect()));
            }
            return at;
        }
        let is_number = |at: usize| items[at].term.is_constant();
        if let Some(at) = first(&is_number)
            .or((is_number(0) || (last == 1 && items[1].follows("and"))).then_some(1))
        {
            return at;
        }
        let (is_two, is_clear) = match &next {
            Some(next) if !is_two => self.judge_by_layout(chain, items, next),
            _ => (true, last == 1),
        };
        if !is_clear {
            let [one, other] = [0, last].map(|at| self.source.quote(&items[at].term.span));
            let reading = if is_two { "two comparisons" } else { "one comparison" };
            self.warn(&format!(
                "`{one}` and `{other}` are read as parts of {reading}. For two, put `;` between \
                 them; for one, give each a line"
            ));
        }
        if is_two { 1 } else { items.len() }
    }

    /// For `a <= b, c <= d`: whether it is two comparisons, and whether that is clear. Bounds
    /// stand together in the layout, and as a rule before what they bound.
    fn judge_by_layout(&self, chain: &Chain, items: &[Item<'_>], d: &Term) -> (bool, bool) {
        let (start, a) = (&chain.groups[0][0], &chain.groups[chain.groups.len() - 1][0]);
        let (b, c) = (&items[0].term, &items[items.len() - 1].term);
        let base = |term: &Term| term.name().map(|(base, _)| base.to_owned());
        let are_parallel =
            base(a).is_some() && base(a) == base(c) && base(b) == base(d) && base(a) != base(b);
        let is_between_numbers = start.is_constant() && (chain.ops.len() == 1 || d.is_constant());
        let has_last_bound = !d.is_constant();
        let [a, b, c, d] = [a, b, c, d].map(|term| self.scope.last_name(term));
        if is_between_numbers || a.max(d) < b.min(c) {
            return (false, true);
        }
        let are_apart = b.max(d) < a.min(c) || a.max(c) < b.min(d);
        let is_two = items.len() == 2 && has_last_bound && (are_apart || are_parallel);
        (is_two, is_two)
    }
}
