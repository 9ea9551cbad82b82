//! Error messages for a spec from which no input can be generated.

use super::constraints::{Range, RangeSolver};
use crate::spec::error::SpecError;
use crate::spec::model::expr::Expr;
use crate::spec::model::{Kind, Model, NameId, RuleKind};

/// No bound may allow a longer list.
const LONGEST_LIST: i128 = 100_000_000;
/// The most lines that are tested for their part in a conflict, and the most that are reported.
const MAX_LINES: usize = 40;

/// Refuses names without bounds, and lists that could not be written out.
pub(super) fn check_bounds(solver: &mut RangeSolver<'_>) -> Result<(), SpecError> {
    let model = solver.model;
    // Conditional bounds (`x <= 5 if t = 1`) may cover every case. Only a draft can tell.
    let has_conditions = |name: NameId| {
        let mut conditional = model.clauses().filter(|clause| {
            !clause.guards.is_empty() || clause.parts().any(|it| matches!(it, Expr::Element(..)))
        });
        conditional.any(|clause| {
            clause.comparison.sides.iter().flat_map(Expr::names).any(|own| own == name)
        })
    };
    let unbounded = Vec::from_iter(
        (0..model.names.len())
            .filter(|&name| !solver.ranges[name].is_finite() && !has_conditions(name)),
    );
    if !unbounded.is_empty() {
        return Err(lacking_bounds(model, &unbounded, &solver.ranges));
    }
    for axis in &model.axes[1..] {
        let (count, too_long) = (solver.range(&axis.count), Range::at_least(LONGEST_LIST + 1));
        if count.is_finite() && solver.allows(|solver| solver.restrict(&axis.count, too_long)) {
            let message =
                format!("its bounds let this have {} turns, and a list may have 10^8", count.most);
            return Err(axis.source.error(message).help("lower the bound of its length"));
        }
    }
    Ok(())
}

pub(super) fn lacking_bounds(model: &Model, names: &[NameId], ranges: &[Range]) -> SpecError {
    let lack = |&id: &NameId| {
        let (name, range) = (&model.names[id], ranges[id]);
        let what =
            match (Range::new(range.least, 0).is_finite(), Range::new(0, range.most).is_finite()) {
                _ if matches!(name.kind, Kind::Letter { .. }) => "alphabet",
                (true, false) => "upper bound",
                (false, true) => "lower bound",
                _ => "bounds",
            };
        format!("`{}` has no {what}", name.text)
    };
    let (first, facts) = (&model.names[names[0]], Vec::from_iter(names.iter().take(12).map(lack)));
    let help = match &first.text.to_lowercase()[..] {
        "case" | "test" | "testcase" | "query" => "for cases or queries, write `repeat T:` and indent their lines, with `one of:` if they have kinds".to_owned(),
        _ if matches!(first.kind, Kind::Letter { .. }) => format!("add a line such as `{} is a string of a-z`", first.text),
        _ => format!("add a line such as `1 <= {} <= 100`", first.text),
    };
    first.source.error(format!("no input can be generated: {}", facts.join(", "))).help(help)
}

/// Reports an unsatisfiable core: a minimal set of lines with which the model still `fails`.
pub(super) fn conflict(model: &Model, message: &str, fails: impl Fn(&Model) -> bool) -> SpecError {
    let (mut core, mut lines) =
        (model.clone(), Vec::from_iter(model.rules.iter().map(|rule| rule.source.clone())));
    lines.sort_by_key(|source| source.line);
    lines.dedup();
    for line in lines.iter().rev().take(MAX_LINES) {
        let mut fewer = core.clone();
        fewer.rules.retain(|rule| rule.source != *line);
        if fails(&fewer) {
            core = fewer;
        }
    }
    lines.retain(|line| core.rules.iter().any(|rule| rule.source == *line));
    let is_involved = |name: NameId| {
        core.rules.iter().any(|rule| match &rule.kind {
            RuleKind::Clause(clause) | RuleKind::Pairs { clause, .. } => {
                clause.parts().any(|part| part.name() == Some(name))
            }
            RuleKind::Distinct { names, .. } => names.contains(&name),
            RuleKind::Graph(graph) => graph.ends.contains(&name),
        })
    };
    let lists = (0..model.names.len())
        .filter(|&name| is_involved(name))
        .filter_map(|name| model.names[name].listed.as_ref());
    lines.extend(lists.map(|(_, source)| source.clone()));
    if lines.is_empty() {
        lines.extend(model.axes[1..].iter().map(|axis| axis.source.clone()));
    }
    lines.sort_by_key(|source| source.line);
    lines.dedup_by_key(|source| source.text.clone());
    lines.truncate(MAX_LINES);
    SpecError::new(message, lines)
}
