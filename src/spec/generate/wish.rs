//! Which value a name would like: the guide's, its plan's, or one in its style.

use super::draft::Draft;
use super::range::Range;
use super::style::{Context, Style};
use crate::spec::model::expr::Expr;
use crate::spec::model::{NameId, Role};

impl Draft<'_, '_, '_> {
    /// `range` is finite.
    #[inline]
    pub(super) fn wish(&mut self, name: NameId, range: Range, place: (usize, usize)) -> i128 {
        if let Some(&planned) = self.plans[name].get(place.0).filter(|_| !self.is_shaken) {
            return planned;
        }
        if let Some(guide) = self.guide {
            let old = self.guide_turns[self.network.model.names[name].axis]
                .and_then(|turn| guide.values.get(name, turn));
            match old {
                _ if !guide.is_edited => return old.unwrap_or(0),
                Some(old) if !self.is_shaken => return old,
                _ => {}
            }
        }
        if let Some(edges) = self.edges_of_a_tree(name) {
            return edges;
        }
        let style = if self.is_shaken { Style::UNIFORM } else { self.styles[name] };
        let drawn = self.draw(name, style, range, place);
        if self.network.counted[name].is_empty() { drawn } else { self.paced(name, drawn, range) }
    }

    #[inline]
    pub(super) fn draw(
        &mut self,
        id: NameId,
        style: Style,
        range: Range,
        place: (usize, usize),
    ) -> i128 {
        let name = &self.network.model.names[id];
        let context = Context {
            place,
            row: self.solver.cursor.turns[self.network.model.axes[name.axis].parent],
            previous: self.previous[id],
            recent: &self.recent,
            literals: &self.aim.literals.numbers,
        };
        let listed = name.listed.as_ref().map(|_| self.solver.listed(id, range));
        let window = match listed {
            Some(listed) => Range::new(0, listed.len() as i128 - 1),
            None if name.role == Role::Size => range.nearest(Range::at_most(self.caps[id])),
            None if name.role == Role::Extent && !self.aim.has_large_index_bounds => {
                range.around_zero(self.aim.size.into())
            }
            None => self.aim.window(range, name.kind),
        };
        let drawn = style.draw(window, &context, &mut self.dice);
        self.previous[id] = Some(drawn);
        listed.map_or(drawn, |listed| listed.get(drawn as usize).copied().unwrap_or(range.least))
    }

    /// How many more turns of the name must have a counted value, and how many turns are left.
    pub(super) fn owed(&self, name: NameId) -> impl Iterator<Item = (i128, Range)> {
        let rest = |total: usize| {
            self.solver.range(&Expr::Total(total)).minus(Range::only(self.solver.so_far[total]))
        };
        self.network.counted[name].iter().map(move |&(total, value)| (value, rest(total)))
    }

    /// Spreads the values that must occur over the turns, and keeps scarce ones from being used
    /// up at the start.
    fn paced(&mut self, name: NameId, drawn: i128, range: Range) -> i128 {
        let Some(Expr::Total(turns)) = self.network.turns[name] else { return drawn };
        let left =
            (self.solver.range(&Expr::Total(turns)).least - self.solver.so_far[turns]).max(1);
        let (mut ticket, mut is_scarce) = (self.dice.within(Range::new(1, left)), false);
        for (value, rest) in self.owed(name) {
            ticket -= rest.least.max(0);
            if ticket <= 0 {
                return value;
            }
            is_scarce |=
                value == drawn && rest.most < left && ticket > rest.most - rest.least.max(0);
        }
        if !is_scarce {
            return drawn;
        }
        let (listed, counted) = (self.solver.listed(name, range), &self.network.counted[name]);
        let from = listed.partition_point(|&value| value < drawn);
        let mut others = listed[from..].iter().chain(&listed[..from]).copied();
        others.find(|other| counted.iter().all(|(_, value)| value != other)).unwrap_or(drawn)
    }
}
