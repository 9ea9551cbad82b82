//! Finds the rules on any two turns that need not look at every pair: distinct values, and order.

use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::constraints::comparison::{Cmp, CmpOp};
use crate::spec::parse::constraints::{Fact, Statement};
use crate::spec::parse::resolve::Scope;

impl Scope {
    /// `A_i != A_j` can only be meant for `i != j`, so that need not be said.
    pub(super) fn with_different_turns(&self, statement: &Statement) -> Statement {
        let mut own = statement.clone();
        if let Some(cmp @ Cmp { op: CmpOp::Unequal, sides: [left, right], .. }) = statement.cmp()
            && let Some((one, other)) =
                left.children().iter().zip(right.children()).find(|(one, other)| one != other)
            && let turns = Cmp::new(one, CmpOp::Unequal, other)
            && left.name().and(self.first_turn(cmp, &turns)).is_some()
        {
            let has = |it: &Cmp, index| {
                it.sides.iter().flat_map(Term::outside_subscripts).any(|it| it == index)
            };
            if !own.conditions.iter().any(|it| has(it, one) && has(it, other)) {
                own.conditions.push(turns);
            }
        }
        own
    }

    /// For `A_i != A_j (i != j)` gives `A` with a running index, and for
    /// `x_i != x_j or y_i != y_j (i < j)` gives `(x, y)`.
    pub(super) fn as_distinct(&self, statement: &Statement) -> Option<Term> {
        let cmp = statement.cmp().filter(|cmp| cmp.op == CmpOp::Unequal)?;
        let (equal, turns): (Vec<_>, Vec<_>) =
            statement.conditions.iter().partition(|it| it.op == CmpOp::Equal);
        let [turns] = turns[..] else { return None };
        (turns.op == CmpOp::Unequal || turns.is_strict()).then_some(())?;
        let rows = equal.into_iter().chain([cmp]).map(|cmp| {
            let row = &cmp.sides[self.first_turn(cmp, turns)?];
            let running = |row: Term, index: &Term| row.replacing(index, &index.running_index());
            self.has_plain_subscripts(row)
                .then(|| turns.ascending()[0].members().iter().fold(row.clone(), running))
        });
        Some(cmp.sides[0].with(TermKind::Tuple(rows.collect::<Option<_>>()?)))
    }

    /// For `A_i < A_j (i < j)` gives `A_i < A_{i+1}`.
    pub(super) fn as_neighbours(&self, statement: &Statement) -> Option<Statement> {
        let (cmp, [turns]) = (statement.cmp()?, &statement.conditions[..]) else { return None };
        let (row, [first, second]) = (&cmp.sides[self.first_turn(cmp, turns)?], turns.ascending());
        let is_plain = self.has_plain_subscripts(row);
        // On the lines of a `one of:`, the next turn may not have the name.
        let is_in_each_turn = self.model.names[self.last_name(row)?].presence.is_none();
        let sides = cmp.sides.each_ref().map(|side| side.replacing(second, &first.plus(1)));
        (is_plain && is_in_each_turn && cmp.op != CmpOp::Unequal && turns.is_strict())
            .then(|| Fact::Compare(Cmp { sides, ..*cmp }).into())
    }

    /// Whether it is a name with only indices and labels as subscripts, as `A_{i+1}` is not.
    fn has_plain_subscripts(&self, row: &Term) -> bool {
        let is_plain = |it: &Term| self.is_index(it) || self.is_label(it);
        row.name().is_some_and(|(_, subscripts)| subscripts.iter().all(is_plain))
    }

    /// If `turns` compares two indices and the sides of `cmp` differ only by those, the side that
    /// has the lesser.
    fn first_turn(&self, cmp: &Cmp, turns: &Cmp) -> Option<usize> {
        let [first, second] = turns.ascending().map(Term::members);
        (0..2).find(|&side| {
            let own = &cmp.sides[side];
            let has = |index: &Term| own.children().iter().filter(|it| *it == index).count();
            let pairs = first.iter().zip(second);
            first.len() == second.len()
                && pairs.clone().all(|(one, other)| {
                    self.is_index(one) && self.is_index(other) && (has(one), has(other)) == (1, 0)
                })
                && pairs.fold(own.clone(), |term, (one, other)| term.replacing(one, other))
                    == cmp.sides[1 - side]
        })
    }
}
