//! Warnings for rules that do less than they seem to: those that cannot fail, those that speak of
//! no element, and bounds that leave a value one choice.

use super::Drafter;
use super::constraints::{ANY, Network, RangeSolver};
use crate::spec::error::Warning;
use crate::spec::model::expr::Expr;
use crate::spec::model::{Clause, Comparison, Kind, Model, NameId, Purpose, RelOp, Rule, RuleKind};

impl Drafter {
    pub(in crate::spec) fn idle_rules(&self, model: &Model) -> Vec<Warning> {
        let layout_alone = Network::new(&Model { rules: Vec::new(), ..model.clone() });
        let Ok(mut unbounded) = RangeSolver::new(&layout_alone) else { return Vec::new() };
        unbounded.ranges.fill(ANY);
        unbounded.initial.fill(ANY);
        // If the rules cannot all hold, generating says so.
        let bounded = RangeSolver::new(&self.network).unwrap_or_else(|_| unbounded.clone());
        let mut warnings = Vec::new();
        for Rule { kind, source } in &model.rules {
            let (RuleKind::Clause(clause) | RuleKind::Pairs { clause, .. }) = kind else {
                continue;
            };
            let doubt = if clause.purpose == Purpose::Implied {
                continue;
            } else if is_certain(&unbounded, &clause.comparison) {
                "a comparison here holds whatever the values are. Correct it, or take it out"
            } else if clause.guards.iter().any(|guard| is_never(&bounded, guard))
                || clause.parts().any(|part| is_missing(&bounded, part))
            {
                "this applies to no value that an input can have. Correct its subscripts or its \
                 condition"
            } else {
                continue;
            };
            warnings.push(source.warning(doubt));
        }
        warnings
            .extend((0..model.names.len()).filter_map(|name| doubt_range(model, name, &bounded)));
        warnings
    }
}

fn is_certain(solver: &RangeSolver<'_>, comparison: &Comparison) -> bool {
    comparison.outcome().unwrap_or_else(|| solver.is_certain(comparison))
}

fn is_never(solver: &RangeSolver<'_>, guard: &Comparison) -> bool {
    let past_the_row = |side: usize| {
        let (Some(&Expr::Index(axis)), offset) = guard.sides[side].split() else { return false };
        let beyond = outside(solver, axis, &guard.sides[1 - side].clone().plus(-offset));
        match guard.relation {
            RelOp::AtMost => beyond[side],
            RelOp::Equal => beyond[0] || beyond[1],
            RelOp::Unequal => false,
        }
    };
    is_certain(solver, &guard.negated()) || (0..2).any(past_the_row)
}

fn is_missing(solver: &RangeSolver<'_>, part: &Expr) -> bool {
    let Expr::Element(_, path) = part else { return false };
    path.iter().any(|(axis, subscript)| outside(solver, *axis, subscript).contains(&true))
}

/// Whether the subscript is sure to be before the axis's first turn, and after its last.
fn outside(solver: &RangeSolver<'_>, axis: usize, subscript: &Expr) -> [bool; 2] {
    let axis = &solver.model.axes[axis];
    [[subscript.clone(), axis.first.clone()], [axis.last(), subscript.clone()]].map(
        |[low, high]| {
            is_certain(solver, &Comparison { relation: RelOp::AtMost, sides: [low.plus(1), high] })
        },
    )
}

fn doubt_range(model: &Model, id: NameId, solver: &RangeSolver<'_>) -> Option<Warning> {
    let (name, text) = (&model.names[id], &model.names[id].text);
    let [lower, upper] = model.bounds(id, name.axis);
    let is_about = |clause: &Clause| {
        clause.comparison.sides.iter().any(|it| it.split().0 == Some(&Expr::Value(id)))
    };
    let mut rules = model
        .rules
        .iter()
        .filter(|rule| matches!(&rule.kind, RuleKind::Clause(it) if is_about(it)));
    let source = &rules.next()?.source;
    if let (Kind::Letter { .. }, Some((_, implied_by))) = (name.kind, &name.listed)
        && implied_by == source
        && !upper.is_empty()
        && upper.iter().all(|bound| solver.range(bound).most > 9)
    {
        return Some(source.warning(&format!(
            "the layout has no spaces in `{text}`, so each of its values is one digit. Add \
             `{text} is a string of 0-9`, or put spaces around the dots"
        )));
    }
    let has_equation = model.clauses().any(|it| it.comparison.relation == RelOp::Equal);
    let is_fixed = lower.iter().any(|bound| upper.contains(bound))
        || (solver.ranges[id].value().is_some() && name.listed.is_none() && !has_equation);
    is_fixed.then(|| {
        source.warning(&format!(
            "the bounds leave `{text}` only one value. Correct them, or write `=`"
        ))
    })
}
