//! What two models must share to be the same.

use std::collections::BTreeSet;

use super::{Axis, Clause, Model, Name, Purpose, RuleKind};

impl Model {
    /// All of the model, as lines of text. It leaves out what only messages use (lines, the text
    /// of names and bounds), the order of the rules, and clauses that follow from others.
    pub(in crate::spec) fn signature(&self) -> BTreeSet<String> {
        let names = self.names.iter().enumerate().map(|(id, name)| {
            let Name { axis, kind, listed, presence, role, text: _, length_rule: _, source: _ } =
                name;
            format!(
                "name {id}: {:?}",
                (axis, kind, listed.as_ref().map(|it| &it.0), presence, role)
            )
        });
        let axes = self.axes.iter().enumerate().map(|(id, axis)| {
            let Axis { parent, first, count, is_block, presence, source: _ } = axis;
            format!("axis {id}: {:?}", (parent, first, count, is_block, presence))
        });
        let rules = self.rules.iter().filter_map(|rule| {
            let kind = match &rule.kind {
                RuleKind::Clause(clause) if clause.purpose == Purpose::Implied => return None,
                RuleKind::Clause(clause) => {
                    RuleKind::Clause(Clause { purpose: Purpose::Check, ..clause.clone() })
                }
                kind => kind.clone(),
            };
            // Totals are numbered in the order of the rules, so each stands for itself.
            let inlined = |text: String, (id, total)| {
                text.replace(&format!("Total({id})"), &format!("{total:?}"))
            };
            Some(self.totals.iter().enumerate().fold(format!("{kind:?}"), inlined))
        });
        names
            .chain(axes)
            .chain(rules)
            .chain([format!("{:?}", (&self.layout, &self.words))])
            .collect()
    }
}
