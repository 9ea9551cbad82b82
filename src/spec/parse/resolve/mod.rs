//! The symbol table, and name resolution: which declared value a term such as `A_{i,1}` means.

mod big_numbers;
pub(super) mod declare;
pub(super) mod disambiguate;
mod index_ranges;
pub(super) mod loop_nest;
mod run_together;
pub(super) mod types;

use std::cell::RefCell;

use super::ast::{Term, TermKind, is_implicit};
use super::suggestions::nearest_name;
use crate::spec::error::{Source, SpecError, Warning};
use crate::spec::model::expr::Expr;
use crate::spec::model::{AxisId, Kind, Model, NameId};

#[derive(Default)]
pub(super) struct Scope {
    pub model: Model,
    pub symbols: Vec<Symbol>,
    /// Strings that have not yet been given an axis for their characters.
    pub pending: Vec<NameId>,
    pub warnings: RefCell<Vec<Warning>>,
    /// Each is dropped if some line makes its remainder, such as `N % 2`, equal to 0.
    pub roundings: Vec<(Expr, Warning)>,
}

/// A name as the layout writes it. `x_1` and `x_2` in `x_1 x_2` are two symbols with the base `x`.
#[derive(Clone)]
pub(super) struct Symbol {
    /// If an earlier block has the same name, this is made unique by a space and a number.
    pub base: String,
    /// The innermost `repeat` block around it, or the root.
    pub block: AxisId,
    pub slots: Vec<Slot>,
    pub name: NameId,
    /// The layout writes it as `S_1S_2...S_N`, so its last slot selects a character.
    pub is_chars: bool,
}

/// What one subscript of a symbol stands for.
#[derive(Clone, PartialEq)]
pub(super) enum Slot {
    /// A *label*: a subscript that is only part of the name, as in `x_1 x_2` or `x_a`.
    Fixed(Term),
    /// The index of this axis, plus an offset.
    Axis(AxisId, i128),
}

/// A resolved use of a name: each axis that encloses it, with the subscript written for it, if any.
pub(super) struct Reference {
    pub name: NameId,
    pub subscripts: Vec<(AxisId, Option<Term>)>,
}

impl Symbol {
    fn written_base(&self) -> &str {
        self.base.split_once(' ').map_or(&self.base, |(base, _)| base)
    }
}

impl Scope {
    pub(super) fn warn(&self, source: &Source, message: &str) {
        self.warnings.borrow_mut().push(source.warning(message));
    }

    /// The symbols of a name that is in several blocks. None if it is in one.
    fn twins(&self, base: &str) -> impl Iterator<Item = &Symbol> {
        let all = move || self.symbols.iter().filter(move |symbol| symbol.written_base() == base);
        let has_twins = all().any(|symbol| symbol.base != base);
        all().filter(move |_| has_twins)
    }

    /// The base that stands for a name in or around this block, if the name is there.
    fn base_in(&self, base: &str, block: AxisId) -> Option<&str> {
        let is_there = |it: &&Symbol| {
            self.model.is_within(block, it.block) || self.model.is_within(it.block, block)
        };
        self.symbols
            .iter()
            .filter(|it| it.written_base() == base)
            .rfind(is_there)
            .map(|it| &it.base[..])
    }

    /// The term with the names that this block has.
    fn renamed_for(&self, term: &Term, block: AxisId) -> Term {
        let children = term.children().iter().map(|child| self.renamed_for(child, block)).collect();
        match term.name().and_then(|(base, _)| self.base_in(base, block)) {
            Some(base) => term.with(TermKind::Name(base.to_owned(), children)),
            None => term.rebuilt(children),
        }
    }

    /// Of the names in the term, the one that the layout has last.
    pub(super) fn last_name(&self, term: &Term) -> Option<NameId> {
        let candidates = term.parts().flat_map(|part| self.candidates(part, false));
        candidates.map(|(symbol, _)| symbol.name).max()
    }

    /// Whether the layout has the name only with subscripts.
    pub(super) fn is_row(&self, base: &str) -> bool {
        self.is_declared(base) && self.with_base(base).all(|symbol| !symbol.slots.is_empty())
    }

    fn with_base(&self, base: &str) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter().filter(move |symbol| symbol.base == base)
    }

    pub(super) fn is_declared(&self, base: &str) -> bool {
        self.with_base(base).next().is_some()
    }

    pub(super) fn has_subscripts(&self, base: &str) -> bool {
        self.with_base(base).any(|symbol| !symbol.slots.is_empty())
    }

    /// Whether the term is a string, and not one of its characters.
    pub(super) fn is_whole_string(&self, term: &Term) -> bool {
        let is_letter =
            |symbol: &Symbol| symbol.is_chars || term.children().len() > symbol.slots.len();
        self.is_string(term) && !self.candidates(term, false).iter().any(|(it, _)| is_letter(it))
    }

    /// Whether the layout has the term as a fixed subscript, as `x_a` has `a`.
    pub(super) fn is_label(&self, term: &Term) -> bool {
        let mut slots = self.symbols.iter().flat_map(|symbol| &symbol.slots);
        slots.any(|slot| matches!(slot, Slot::Fixed(label) if label == term))
    }

    /// Whether the term is an index such as `i`, which runs over a row.
    pub(super) fn is_index(&self, term: &Term) -> bool {
        let is_single = |word| self.with_base(word).any(|symbol| symbol.slots.is_empty());
        match term.word() {
            Some(word @ ("i" | "j")) => !is_single(word) && !self.is_label(term),
            // `n` and `m` are more likely `N` and `M` in the wrong case.
            Some(word)
                if matches!(
                    word.trim_end_matches('\'').as_bytes(),
                    [b'a'..=b'l' | b'o'..=b'z']
                ) =>
            {
                !self.is_declared(word) && !self.is_label(term)
            }
            word => word.is_some_and(is_implicit),
        }
    }

    /// The symbols that the term may mean, each with the slots that its subscripts fill. With
    /// `as_string`, a string is taken whole, so no subscript selects a character.
    pub(super) fn candidates(&self, term: &Term, as_string: bool) -> Vec<(&Symbol, Vec<Slot>)> {
        let Some((base, subscripts)) = term.name() else { return Vec::new() };
        // If both `k` and `k_i` are declared, the presence of a subscript decides.
        let is_alike = |symbol: &&Symbol| symbol.slots.is_empty() == subscripts.is_empty();
        let has_alike = self.with_base(base).any(|symbol| is_alike(&symbol));
        let symbols = self.with_base(base).filter(|symbol| !has_alike || is_alike(symbol));
        let fitted = symbols.filter_map(|symbol| {
            let slots = self.slots(symbol, subscripts.len(), as_string)?;
            let fits = |(slot, subscript): (&Slot, &Term)| match slot {
                Slot::Fixed(label) => label == subscript || self.has_index(subscript),
                Slot::Axis(..) => true,
            };
            slots.iter().zip(subscripts).all(fits).then_some((symbol, slots))
        });
        let mut fitted = Vec::from_iter(fitted);
        // An exact match of a label wins over reading the subscript as an index.
        let is_labelled = |slots: &[Slot]| {
            let mut written = slots.iter().zip(subscripts);
            written.any(|(slot, it)| matches!(slot, Slot::Fixed(label) if label == it))
        };
        if fitted.iter().any(|(_, slots)| is_labelled(slots)) {
            fitted.retain(|(_, slots)| is_labelled(slots));
        }
        fitted
    }

    fn token_axis(&self, name: NameId) -> AxisId {
        if self.pending.contains(&name) {
            self.model.names[name].axis
        } else {
            self.model.token_axis(name)
        }
    }

    fn has_index(&self, subscript: &Term) -> bool {
        subscript.split().0.is_some_and(|core| self.is_index(core))
    }

    /// The symbol's slots for a use with this many subscripts. Of those that the layout does not
    /// have, one selects a string's character, and the rest select turns of enclosing blocks.
    fn slots(&self, symbol: &Symbol, subscripts: usize, as_string: bool) -> Option<Vec<Slot>> {
        let (name, mut slots) = (&self.model.names[symbol.name], symbol.slots.clone());
        if symbol.is_chars && as_string {
            slots.retain(|slot| !matches!(slot, Slot::Axis(axis, _) if *axis == name.axis));
        } else if subscripts > slots.len()
            && !(as_string || symbol.is_chars)
            && matches!(name.kind, Kind::Letter { .. })
        {
            slots.push(Slot::Axis(name.axis, 0));
        }
        let has_slot = |axis: &AxisId| {
            slots.iter().any(|slot| matches!(slot, Slot::Axis(own, _) if own == axis))
        };
        let mut blocks = self.model.path(self.token_axis(symbol.name));
        blocks.retain(|axis| !has_slot(axis));
        let further = blocks.len().checked_sub(subscripts.saturating_sub(slots.len()))?;
        Some(blocks[further..].iter().map(|&axis| Slot::Axis(axis, 0)).chain(slots).collect())
    }

    pub(super) fn reference(
        &self,
        term: &Term,
        as_string: bool,
        source: &Source,
    ) -> Result<Reference, SpecError> {
        let candidates = self.candidates(term, as_string);
        let (symbol, slots) = match &candidates[..] {
            // An index stands for a label only until `expand_labels` has put the label there.
            [only]
                if only
                    .1
                    .iter()
                    .zip(term.children())
                    .all(|(slot, it)| !matches!(slot, Slot::Fixed(label) if label != it)) =>
            {
                only
            }
            [] | [_] => return Err(self.unknown_name(term, source)),
            _ => {
                return Err(source
                    .error_at(&term.span, "several values have this name")
                    .help("name one of them, with its subscript"));
            }
        };
        let axis = if as_string {
            self.token_axis(symbol.name)
        } else {
            self.model.names[symbol.name].axis
        };
        let subscript = |axis: AxisId| {
            slots.iter().zip(term.children()).find_map(|(slot, subscript)| match *slot {
                Slot::Axis(own, offset) if own == axis => Some(subscript.plus(-offset)),
                _ => None,
            })
        };
        let subscripts = self.model.path(axis).into_iter().map(|axis| (axis, subscript(axis)));
        Ok(Reference { name: symbol.name, subscripts: subscripts.collect() })
    }

    pub(super) fn unknown_name(&self, term: &Term, source: &Source) -> SpecError {
        let source = source.at(term.span.clone());
        let Some((base, _)) = term.name() else { return source.error("expected a name") };
        if let Some(symbol) = self.with_base(base).next() {
            let declared = &self.model.names[symbol.name].source;
            let help = format!("line {} has `{}`", declared.line, declared.part());
            return source.error(format!("`{base}` has no such subscripts")).help(help);
        }
        let bases = || self.symbols.iter().map(Symbol::written_base);
        let help = match nearest_name(base, bases()) {
            Some(name) => format!("the nearest name is `{name}`"),
            None if self.symbols.is_empty() => {
                "a length must come before what it counts".to_owned()
            }
            None => {
                let mut all = Vec::from_iter(bases().take(20));
                all.dedup();
                format!("the names under `Input` are {}", all.join(", "))
            }
        };
        source.error(format!("`{base}` is not a name of the input, or comes later")).help(help)
    }

    /// Whether the term is a positive number or is made of names, as `a-z` and `0-9` are not.
    pub(super) fn could_be_length(&self, term: &Term) -> bool {
        let is_known = |part: &Term| match &part.kind {
            TermKind::Name(base, _) => self.is_declared(base),
            kind => !matches!(kind, TermKind::Quoted(_)),
        };
        term.integer().map_or(term.parts().all(is_known), |length| length > 0)
    }

    /// A string with all its subscripts, and a running index for its characters.
    pub(super) fn letters_of(&self, string: &Term) -> Term {
        let string = self.fill_subscripts(string, true).unwrap_or(string.clone());
        let depth = self
            .last_name(&string)
            .map_or(0, |name| self.model.path(self.model.token_axis(name)).len());
        let blocks = (string.children().len()..depth).map(|at| string.implicit_index(at + 1));
        string.rebuilt(
            blocks.chain(string.children().to_vec()).chain([string.running_index()]).collect(),
        )
    }

    /// Adds a generated index for each subscript that the term leaves out. `None` if it has all.
    pub(super) fn fill_subscripts(&self, term: &Term, as_string: bool) -> Option<Term> {
        let slots = self.candidates(term, as_string).iter().map(|(_, slots)| slots.len()).max()?;
        let own = term.children().len();
        let missing = (own..slots).map(|at| term.implicit_index(at + 1));
        (own < slots)
            .then(|| term.rebuilt(term.children().iter().cloned().chain(missing).collect()))
    }

    /// Finds an index that stands for labels, and those labels: for the layout `x_1 x_2`, `x_i`
    /// gives `i` with 1 and 2. A `None` in the list is a symbol that has a real axis there.
    pub(super) fn labels<'t>(
        &self,
        terms: impl Iterator<Item = &'t Term>,
    ) -> Option<(Term, Vec<Option<Term>>)> {
        terms.flat_map(|term| term.parts_outside(Term::is_total)).find_map(|term| {
            let candidates = self.candidates(term, false);
            term.children().iter().enumerate().filter(|(_, it)| self.has_index(it)).find_map(
                |(at, subscript)| {
                    let (index, offset) = subscript.split();
                    let mut labels = Vec::new();
                    for (_, slots) in &candidates {
                        let label = match &slots[at] {
                            Slot::Fixed(label) => Some(label.plus(-offset)),
                            Slot::Axis(..) => None,
                        };
                        labels.extend((!labels.contains(&label)).then_some(label));
                    }
                    labels.iter().any(Option::is_some).then_some((index?.clone(), labels))
                },
            )
        })
    }
}
