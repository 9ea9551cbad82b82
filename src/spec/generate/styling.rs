//! Which style each name gets: by the aim's shape, or else by chance.

use super::draft::Draft;
use super::shape::Shape;
use super::style::{Mood, Pattern, Style};
use crate::choice::draw::Draw;
use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, Kind, Model, NameId, ROOT, Relation, Role, Total};

impl Draft<'_, '_, '_> {
    /// Gives each name within this axis a new style.
    pub(super) fn restyle(&mut self, outer: AxisId) {
        let model = &self.network.model;
        let mood = match self.aim.size == u64::MAX && self.dice.chance(1, 4) {
            true => Mood::Extreme,
            false => Mood::new(self.aim.has_whole_ranges(), &mut self.dice),
        };
        for name in
            (0..model.names.len()).filter(|&name| model.is_within(model.names[name].axis, outer))
        {
            self.styles[name] = match (model.names[name].role, self.aim.shape) {
                (Role::Amount, Some(shape)) => self.style_in(shape, name),
                (Role::Amount, None) => self.style_of_amount(name, mood),
                (Role::Extent, _)
                    if matches!(mood, Mood::Extreme | Mood::Parameters)
                        && self.dice.chance(2, 3) =>
                {
                    Style::MOST
                }
                _ => self.style_of_size(name),
            };
        }
    }

    /// Whether a dataset has one value of it. Datasets that are one line each may be a list.
    fn is_single(&self, name: NameId) -> bool {
        let axis = self.network.model.names[name].axis;
        let is_dataset =
            self.aim.dataset_count.is_some() || !self.network.axes[axis].children.is_empty();
        axis == ROOT || (Some(axis) == self.network.datasets && is_dataset)
    }

    fn style_of_amount(&mut self, name: NameId, mood: Mood) -> Style {
        let own = &self.network.model.names[name];
        let is_single = self.is_single(name);
        let wants_limits = self.aim.size == u64::MAX || matches!(mood, Mood::Parameters);
        match mood {
            // Queries of one kind ask nothing of each other.
            _ if own.kind == Kind::Tag && self.dice.chance(2, 3) => Style::UNIFORM,
            _ if is_single && wants_limits && self.dice.chance(1, 2) => Style::MOST,
            // The first of many places is as special as the last, and even draws miss it.
            Mood::Parameters | Mood::Extreme
                if is_index(&self.network.model, name, 2)
                    && !is_single
                    && self.dice.chance(1, 2) =>
            {
                Style::LEAST
            }
            Mood::Extreme if own.listed.is_some() => Mood::Free.style(is_single, &mut self.dice),
            _ => mood.style(is_single, &mut self.dice),
        }
    }

    fn style_in(&mut self, shape: Shape, name: NameId) -> Style {
        let model = &self.network.model;
        let own = &model.names[name];
        let is_beside = |other: &NameId| {
            (model.names[*other].axis, model.names[*other].presence) == (own.axis, own.presence)
        };
        if own.kind == Kind::Tag {
            shape.of_tags()
        } else if upper_bounds(model, name)
            .flat_map(Expr::parts)
            .any(|it| matches!(it, Expr::Index(_)))
        {
            shape.of_parents()
        } else if is_index(model, name, 2) {
            let line =
                (0..model.names.len()).filter(is_beside).filter(|&other| is_index(model, other, 2));
            let offset = line.clone().take_while(|&other| other < name).count() as u8;
            let offset = Some(offset).filter(|_| own.presence.is_none() || line.count() > 1);
            let starts_a_range = upper_bounds(model, name)
                .flat_map(Expr::names)
                .any(|other| is_beside(&other) && model.names[other].role == Role::Amount);
            shape.of_index(offset, starts_a_range)
        } else if self.is_single(name) && shape.of_values() != Style::MOST {
            self.dice.pick(&[Style::MOST, Style::UNIFORM])
        } else {
            shape.of_values()
        }
    }

    fn style_of_size(&mut self, name: NameId) -> Style {
        let (model, shape) = (&self.network.model, self.aim.shape);
        if !self.aim.is_full {
            return Style::of_size(&mut self.dice);
        }
        if self.shares_a_limit(name) {
            let counts_datasets = self
                .network
                .datasets
                .is_some_and(|axis| model.axes[axis].count.name() == Some(name));
            let root = Style::of(Pattern::Root);
            return match shape {
                Some(shape) if counts_datasets && shape.has_most_datasets => Style::MOST,
                Some(_) if counts_datasets => Style::LEAST,
                None if counts_datasets => {
                    self.dice.pick(&[Style::LEAST, Style::MOST, Style::LEAST, root, Style::UNIFORM])
                }
                _ => {
                    let between = self
                        .room_for_full_turns(name)
                        .map_or(root, |turns| Style::of(Pattern::At(turns)));
                    let others = self.dice.pick(&[Style::LEAST, Style::MOST, Style::UNIFORM]);
                    if self.dice.chance(1, 3) { others } else { between }
                }
            };
        }
        // With `K <= N`, both at their limits may leave only one input.
        let first = (0..model.names.len()).find(|&name| model.names[name].role != Role::Amount);
        let is_most = Some(name) == first || shape.is_some() || !self.dice.chance(1, 4);
        if is_most { Style::MOST } else { Style::of_size(&mut self.dice) }
    }

    /// How many of the turns that this size counts fit under a sum, if each is as large as may be.
    fn room_for_full_turns(&self, name: NameId) -> Option<u32> {
        let model = &self.network.model;
        let id = model.totals.iter().position(|total| sums_sizes_over(model, total, name))?;
        let [all, each] =
            [&Expr::Total(id), &model.totals[id].term].map(|it| self.solver.range(it).most);
        all.checked_div(each)?.try_into().ok().filter(|&turns| turns > 1)
    }

    /// A graph in a deep shape gets only the edges of its tree, since any other is a short cut.
    pub(super) fn edges_of_a_tree(&self, name: NameId) -> Option<i128> {
        let model = &self.network.model;
        self.aim.shape.filter(|shape| shape.tree.is_deep() && model.is_size(name))?;
        let graph = model
            .graphs()
            .find(|graph| model.axes[model.names[graph.ends[0]].axis].count.name() == Some(name))?;
        Some(self.solver.range(&Expr::length(graph.vertices.clone())).value()? - 1)
    }

    /// Whether more of this size leaves less for others, as with `T` under a bound on a sum, or
    /// with `H` under one on `H * W`. Only one of them can then be at its limit.
    fn shares_a_limit(&mut self, name: NameId) -> bool {
        let (model, range) = (&self.network.model, self.solver.ranges[name]);
        let others =
            Vec::from_iter((name + 1..model.names.len()).filter(|&other| model.is_size(other)));
        // How far the others can go, and whether the input has room for all of them.
        let mut with = |value: i128| {
            let mark = self.solver.mark();
            self.solver.assign(name, value).ok()?;
            let limits = Vec::from_iter(others.iter().map(|&other| self.solver.ranges[other].most));
            for &other in &others {
                let _ = self.solver.assign(other, self.solver.ranges[other].most);
            }
            let has_room = self.is_within_budget();
            self.solver.undo(mark);
            Some((limits, has_room))
        };
        let Some(((few, _), (many, has_room))) = with(range.least).zip(with(range.most)) else {
            return false;
        };
        let is_sum = |total| sums_sizes_over(model, total, name);
        !others.is_empty()
            && few.iter().zip(&many).all(|(few, many)| few >= many)
            && (few != many || !has_room || model.totals.iter().any(is_sum))
    }
}

fn sums_sizes_over(model: &Model, total: &Total, count: NameId) -> bool {
    total.term.names().any(|term| model.is_size(term))
        && model.axes[total.span[0]].count.names().any(|name| name == count)
}

fn upper_bounds(model: &Model, name: NameId) -> impl Iterator<Item = &Expr> {
    model.clauses().map(|clause| &clause.comparison).filter_map(move |comparison| {
        let is_own = comparison.sides[0].split().0 == Some(&Expr::Value(name));
        (is_own && comparison.relation == Relation::AtMost).then_some(&comparison.sides[1])
    })
}

/// Whether a size bounds the name, through at most `steps` other names.
fn is_index(model: &Model, name: NameId, steps: u32) -> bool {
    upper_bounds(model, name).flat_map(Expr::parts).any(|part| match *part {
        Expr::Value(other) => {
            model.names[other].role != Role::Amount
                || (steps > 0 && is_index(model, other, steps - 1))
        }
        _ => false,
    })
}
