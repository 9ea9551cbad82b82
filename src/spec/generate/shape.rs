//! The shapes in which a large input breaks real programs. A slow program gets only a few large
//! inputs, so these come in a fixed order, and not by chance.

use super::edges::Tree;
use super::style::Pattern::{self, *};
use super::style::Style;

#[derive(Clone, Copy)]
pub(super) enum Values {
    Least,
    Most,
    In(Pattern),
}

/// For values that count places in a list, or vertices.
#[derive(Clone, Copy)]
enum Indices {
    /// A range spans everything.
    Widest,
    /// `1 2`, `2 3`, `3 4`, or down from the end. Queries ask for where that began.
    Chained {
        rises: bool,
    },
    Like(Values),
}

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    values: Values,
    indices: Indices,
    pub(super) tree: Tree,
    /// Vertices and edges are numbered along the tree.
    pub(super) is_in_order: bool,
    /// As many datasets as there may be, and not one that is as large as may be.
    pub(super) has_most_datasets: bool,
}

impl Shape {
    const fn new(values: Values, indices: Indices, tree: Tree, is_in_order: bool) -> Self {
        Self { values, indices, tree, is_in_order, has_most_datasets: false }
    }

    /// The most telling first.
    pub(super) fn all(has_datasets: bool) -> Vec<Self> {
        use self::Indices::*;
        use self::Values::*;
        const ANY: Values = In(Uniform);
        let mut all = vec![
            Self::new(Most, Widest, Tree::Path, true),
            Self::new(In(Rising), Chained { rises: true }, Tree::Star, true),
            Self::new(ANY, Like(ANY), Tree::Fork, true),
            Self::new(In(Falling), Chained { rises: false }, Tree::Path, false),
            Self::new(In(LastDiffers), Widest, Tree::Broom, true),
            Self::new(In(Halves), Like(Least), Tree::Caterpillar, true),
            Self::new(ANY, Like(ANY), Tree::Random, false),
            Self::new(In(Zigzag(1)), Like(ANY), Tree::Binary, true),
            Self::new(Least, Like(ANY), Tree::Path, true),
            Self::new(In(Zigzag(2)), Like(Most), Tree::Deep, false),
        ];
        for (place, model) in [(1, 6), (5, 0)].into_iter().filter(|_| has_datasets) {
            all.insert(place, Self { has_most_datasets: true, ..all[model] });
        }
        all
    }

    pub(super) fn of_values(self) -> Style {
        self.values.style()
    }

    /// For a value that its own subscript bounds, as in `1 <= p_i < i`.
    pub(super) fn of_parents(self) -> Style {
        match self.tree {
            Tree::Star => Style::LEAST,
            Tree::Random => Style::UNIFORM,
            Tree::Binary => Style::of(Middle),
            Tree::Path | Tree::Fork | Tree::Caterpillar | Tree::Deep | Tree::Broom => Style::MOST,
        }
    }

    /// Queries of all kinds in a mix, or one kind after the other.
    pub(super) fn of_tags(self) -> Style {
        match self.values {
            Values::In(Halves | LastDiffers) => Style::of(Rising),
            _ => Style::UNIFORM,
        }
    }

    /// `offset` is its place among the indices of its line, unless it is a query's only one.
    pub(super) fn of_index(self, offset: Option<u8>, starts_a_range: bool) -> Style {
        match self.indices {
            Indices::Widest if starts_a_range => Style::LEAST,
            Indices::Widest => Style::MOST,
            Indices::Chained { rises } => match offset {
                Some(offset) => Style::of(Chain { rises, offset }),
                None if rises => Style::LEAST,
                None => Style::MOST,
            },
            Indices::Like(values) => values.style(),
        }
    }
}

impl Values {
    fn style(self) -> Style {
        match self {
            Self::Least => Style::LEAST,
            Self::Most => Style::MOST,
            Self::In(pattern) => Style::of(pattern),
        }
    }
}
