//! Questions about a model: how its axes nest, what bounds a name has, and which names are sizes.

use std::collections::BTreeSet;

use super::expr::{Expr, Operator};
use super::{
    Axis, AxisId, Clause, Comparison, Graph, GraphTraits, Kind, Model, Name, NameId, Node,
    Presence, ROOT, RelOp, Role, RuleKind, Total,
};

impl Model {
    /// The axes that enclose `axis`, outermost first, then `axis` itself. The root is left out.
    pub(in crate::spec) fn path(&self, axis: AxisId) -> Vec<AxisId> {
        let upwards = std::iter::successors(Some(axis), |&axis| Some(self.axes[axis].parent));
        let mut path = Vec::from_iter(upwards.take_while(|&axis| axis != ROOT));
        path.reverse();
        path
    }

    /// Whether `inner` is `outer` or is nested in it.
    pub(in crate::spec) fn is_within(&self, mut inner: AxisId, outer: AxisId) -> bool {
        while inner > outer {
            inner = self.axes[inner].parent;
        }
        inner == outer
    }

    /// The axis just outside these nested axes.
    pub(in crate::spec) fn around(&self, span: &[AxisId]) -> AxisId {
        self.axes[span[0]].parent
    }

    /// The axis that has one token of the name in each turn: its own, or for a string the one
    /// outside its characters.
    pub(in crate::spec) fn token_axis(&self, name: NameId) -> AxisId {
        match self.names[name] {
            Name { kind: Kind::Letter { .. }, axis, .. } => self.axes[axis].parent,
            Name { axis, .. } => axis,
        }
    }

    /// Whether the expression is known to be constant within a turn of `axis`, because it uses only
    /// current values of that axis and of those that enclose it.
    pub(in crate::spec) fn is_settled_in(&self, expr: &Expr, axis: AxisId) -> bool {
        expr.parts().all(|part| match *part {
            Expr::Value(name) | Expr::Is(name, _) => self.is_within(axis, self.names[name].axis),
            Expr::Index(own) => self.is_within(axis, own),
            Expr::Element(..) | Expr::Total(_) => false,
            Expr::Constant(_)
            | Expr::SecondIndex
            | Expr::Abs(_)
            | Expr::IsPrime(_)
            | Expr::Binary(..) => true,
        })
    }

    /// The innermost axis, and the lines of a `one of:`, on which all these parts have a value.
    pub(in crate::spec) fn place_of<'e>(
        &self,
        parts: impl Iterator<Item = &'e Expr>,
    ) -> (AxisId, Option<Presence>) {
        parts.fold((ROOT, None), |(axis, presence), part| {
            match (part, part.name().map(|it| &self.names[it])) {
                (Expr::Total(id), _) => (axis.max(self.around(&self.totals[*id].span)), presence),
                (_, Some(name)) => (axis.max(name.axis), Presence::shared(presence, name.presence)),
                _ => (axis, presence),
            }
        })
    }

    /// The string of which this hidden name is the length.
    pub(in crate::spec) fn string_with_length(&self, name: NameId) -> Option<NameId> {
        self.names
            .iter()
            .position(|it| matches!(it.kind, Kind::Letter { length, .. } if length == Some(name)))
    }

    /// The value that stands for a word such as `L` in `d is one of L R`.
    pub(in crate::spec) fn word_value(&self, word: &[u8]) -> Option<i128> {
        self.words.iter().position(|known| known.as_bytes() == word).map(|at| at as i128)
    }

    pub(in crate::spec) fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.rules.iter().filter_map(|rule| match &rule.kind {
            RuleKind::Clause(clause) => Some(clause),
            RuleKind::Pairs { .. } | RuleKind::Distinct { .. } | RuleKind::Graph(_) => None,
        })
    }

    /// The rules on pairs, each with the axis of its second index.
    pub(in crate::spec) fn pairs(&self) -> impl Iterator<Item = (&Clause, AxisId)> {
        self.rules.iter().filter_map(|rule| match &rule.kind {
            RuleKind::Pairs { other, clause } => Some((clause, *other)),
            RuleKind::Clause(_) | RuleKind::Distinct { .. } | RuleKind::Graph(_) => None,
        })
    }

    pub(in crate::spec) fn graphs(&self) -> impl Iterator<Item = &Graph> {
        self.rules.iter().filter_map(|rule| match &rule.kind {
            RuleKind::Graph(graph) => Some(graph),
            RuleKind::Clause(_) | RuleKind::Pairs { .. } | RuleKind::Distinct { .. } => None,
        })
    }

    /// The tag and the lines of each `one of:`.
    pub(in crate::spec) fn choices(
        &self,
    ) -> impl Iterator<Item = (NameId, &[(String, Vec<Node>)])> {
        let mut stack = Vec::from_iter(&self.layout);
        std::iter::from_fn(move || {
            loop {
                match stack.pop()? {
                    Node::Loop(_, body) | Node::Until { body, .. } => stack.extend(body),
                    Node::Choice { tag, lines } => return Some((*tag, &lines[..])),
                    Node::Value(_) | Node::Literal(_) | Node::LineEnd => {}
                }
            }
        })
    }

    /// The traits that all graph rules on these edges give together.
    pub(in crate::spec) fn traits_of(&self, graph: &Graph) -> GraphTraits {
        let same =
            || self.graphs().filter(|other| other.ends == graph.ends).map(|other| other.traits);
        // A forest has no repeated edge and no cycle, whichever way its edges point.
        same().fold(
            same().find(|traits| traits.is_forest()).unwrap_or(graph.traits),
            GraphTraits::and,
        )
    }

    /// Whether the name is one end of a graph's edges.
    pub(in crate::spec) fn is_endpoint(&self, name: NameId) -> bool {
        self.graphs().any(|graph| graph.ends.contains(&name))
    }

    /// The `x` of a clause `x <= c`, `c <= x` or `|x| <= c`, if `c` is the same for the whole row.
    pub(in crate::spec) fn bounded_by(&self, clause: &Clause) -> Option<NameId> {
        let Comparison { relation, sides } = &clause.comparison;
        let name = (0..2).find_map(|side| {
            let name = match sides[side].split().0? {
                Expr::Abs(inner) if side == 0 && matches!(**inner, Expr::Value(_)) => {
                    inner.name()?
                }
                Expr::Value(name) => *name,
                _ => return None,
            };
            let is_own = clause.axis != ROOT
                && (self.names[name].axis, self.names[name].presence)
                    == (clause.axis, clause.presence);
            (is_own && self.is_settled_in(&sides[1 - side], self.axes[clause.axis].parent))
                .then_some(name)
        });
        name.filter(|_| *relation == RelOp::AtMost && clause.guards.is_empty())
    }

    /// The name's lower and upper bounds that are constant within a turn of `axis`.
    pub(in crate::spec) fn bounds(&self, name: NameId, axis: AxisId) -> [Vec<Expr>; 2] {
        let mut bounds = [Vec::new(), Vec::new()];
        let is_general = |clause: &&Clause| {
            clause.guards.is_empty() && clause.presence == self.names[name].presence
        };
        for Clause { comparison, .. } in self.clauses().filter(is_general) {
            for (side, bounds) in bounds.iter_mut().enumerate() {
                let (bound, (own, offset)) =
                    (&comparison.sides[side], comparison.sides[1 - side].split());
                if comparison.relation == RelOp::AtMost
                    && own == Some(&Expr::Value(name))
                    && self.is_settled_in(bound, axis)
                {
                    bounds.push(bound.clone().plus(-offset));
                }
            }
        }
        bounds
    }

    /// Adds the aggregate unless it is there already, and returns an expression for it.
    pub(in crate::spec) fn total(&mut self, total: Total) -> Expr {
        let known = self.totals.iter().position(|known| *known == total);
        Expr::Total(known.unwrap_or_else(|| {
            self.totals.push(total);
            self.totals.len() - 1
        }))
    }

    /// An expression that counts the turns of these nested axes.
    pub(in crate::spec) fn turns(&mut self, span: &[AxisId], presence: Option<Presence>) -> Expr {
        let (operator, term) = (Operator::Add, Expr::Constant(1));
        self.total(Total { operator, term, span: span.to_vec(), presence })
    }

    pub(in crate::spec) fn assign_roles(&mut self) {
        const LONGEST_ARRAY: i128 = 10_000_000;
        let limits = self.clauses().filter_map(|clause| {
            let limit =
                self.bounded_by(clause).and(clause.comparison.sides[1].split().0)?.name()?;
            (self.names[limit].axis != clause.axis).then_some(limit)
        });
        let is_small = |&name: &NameId| {
            let [_, upper] = self.bounds(name, ROOT);
            upper.iter().any(|bound| matches!(bound, Expr::Constant(..=LONGEST_ARRAY)))
        };
        let index_bounds = Vec::from_iter(BTreeSet::from_iter(limits).into_iter().filter(is_small));
        let vertices = self.graphs().flat_map(|graph| &graph.vertices);
        let counts = self.axes.iter().map(|axis| &axis.count).chain(vertices);
        let sizes = Vec::from_iter(counts.flat_map(Expr::names));
        index_bounds.into_iter().for_each(|name| self.names[name].role = Role::IndexBound);
        sizes.into_iter().for_each(|name| self.names[name].role = Role::Size);
    }

    /// Whether the axis is a `repeat until`, whose number of turns has no name.
    pub(in crate::spec) fn is_until(&self, axis: AxisId) -> bool {
        let Axis { count, is_block, source, .. } = &self.axes[axis];
        *is_block && count.name().is_some_and(|count| self.names[count].source == *source)
    }

    #[inline]
    pub(in crate::spec) fn is_size(&self, name: NameId) -> bool {
        self.names[name].role == Role::Size
    }

    /// The `repeat` whose turns are whole datasets, and not the edges or the queries of one.
    pub(in crate::spec) fn datasets(&self) -> Option<AxisId> {
        let children =
            |parent: AxisId| (1..self.axes.len()).filter(move |&id| self.axes[id].parent == parent);
        let only = children(ROOT)
            .next()
            .filter(|&id| self.axes[id].is_block && children(ROOT).count() == 1)?;
        let singles = self.names.iter().filter(|name| name.axis == ROOT).count();
        (singles <= 1 || children(only).next().is_some()).then_some(only)
    }
}
