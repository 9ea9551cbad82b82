//! Builds the symbol table from the layout: a name for each value, and an axis for each loop.

use super::types::STRING;
use super::{Scope, Slot, Symbol};
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Expr;
use crate::spec::model::{Axis, AxisId, Kind, Name, NameId, Node, Presence, ROOT, Role};
use crate::spec::parse::ast::{Term, TermKind};
use crate::spec::parse::layout::{ItemKind, LayoutItem, Loop, RepeatCount};
use crate::spec::parse::lower::expression::Lowering;

const MAX_NAMES: usize = 1_000;

struct Declarer {
    scope: Scope,
    axis: AxisId,
    /// The index and the axis of each enclosing loop.
    indices: Vec<(Term, AxisId)>,
    presence: Option<Presence>,
    /// A `repeat until end` came before, so nothing more can follow.
    is_past_the_end: bool,
}

pub(in crate::spec) fn declare(items: &[LayoutItem], mut scope: Scope) -> Result<Scope, SpecError> {
    let (first, count, source) = (Expr::Constant(1), Expr::Constant(1), Source::default());
    let root = Axis { parent: ROOT, first, count, is_block: false, presence: None, source };
    scope.model.axes.push(root);
    let mut declarer =
        Declarer { scope, axis: ROOT, indices: Vec::new(), presence: None, is_past_the_end: false };
    declarer.scope.model.layout = declarer.nodes(items)?;
    Ok(declarer.scope)
}

impl Scope {
    pub(super) fn add_name(
        &mut self,
        text: String,
        axis: AxisId,
        kind: Kind,
        presence: Option<Presence>,
        source: &Source,
    ) -> NameId {
        let (role, source) = (Role::Other, source.clone());
        self.model.names.push(Name {
            text,
            axis,
            kind,
            listed: None,
            length_rule: None,
            presence,
            role,
            source,
        });
        self.model.names.len() - 1
    }

    /// Adds an axis, or returns an equal one: rows of one length share their axis.
    pub(super) fn add_axis(&mut self, new: Axis) -> AxisId {
        let is_same = |axis: &Axis| {
            !(axis.is_block || new.is_block)
                && (axis.parent, &axis.first, &axis.count, axis.presence)
                    == (new.parent, &new.first, &new.count, new.presence)
        };
        let axes = &mut self.model.axes;
        (1..axes.len()).find(|&id| is_same(&axes[id])).unwrap_or_else(|| {
            axes.push(new);
            axes.len() - 1
        })
    }
}

impl Declarer {
    fn nodes(&mut self, items: &[LayoutItem]) -> Result<Vec<Node>, SpecError> {
        let mut nodes = Vec::new();
        for item in items {
            let source = &item.source;
            if self.is_past_the_end {
                return Err(source.error("nothing can follow a `repeat until end:`"));
            }
            if item.is_glued {
                let error = source
                    .error("only the characters of a row can stand without a space between them");
                return Err(error.help("write `S_1S_2...S_N`, or one name for the whole token"));
            }
            match &item.kind {
                ItemKind::Cell(cell) => nodes.push(Node::Value(self.cell(cell, source, false)?)),
                ItemKind::Literal(word) => nodes.push(Node::Literal(word.clone())),
                ItemKind::Dots => {}
                ItemKind::Line(cells) => {
                    nodes.extend(self.nodes(cells)?.into_iter().chain([Node::LineEnd]))
                }
                ItemKind::Loop(row) => nodes.push(self.row(row, item.is_chars, source)?),
                ItemKind::Repeat(..) | ItemKind::Choice(_) if !self.indices.is_empty() => {
                    return Err(source
                        .error("this cannot be in a `for` block")
                        .help("write `repeat N:` around it"));
                }
                ItemKind::Repeat(times, body) => nodes.push(self.block(times, body, source)?),
                ItemKind::Choice(lines) => nodes.push(self.choice(lines, source)?),
            }
        }
        Ok(nodes)
    }

    fn length(&mut self, term: &Term, source: &Source) -> Result<Expr, SpecError> {
        let term = self.scope.split_names(term, source).with_span(&source.span);
        let term = self.scope.renamed_for(&term, self.block_around());
        let indices =
            self.indices.iter().map(|(index, axis)| (index.clone(), Expr::Index(*axis))).collect();
        let is_apart = |part: &Term| {
            let symbols = self.scope.candidates(part, true);
            symbols.iter().any(|(symbol, _)| {
                !self.scope.model.is_within(self.axis, self.scope.model.token_axis(symbol.name))
            })
        };
        if term.parts().any(is_apart) {
            let error = source.error("its length is a value of another row or block");
            return Err(error.help("if the line belongs to a `repeat`, indent it"));
        }
        let mut lowering = Lowering::new(&mut self.scope, source, self.axis, indices);
        let (expr, presence) = (lowering.integer(&term)?, lowering.presence);
        let is_present = presence.is_none_or(|on| {
            self.presence.is_some_and(|own| own.tag == on.tag && own.lines & !on.lines == 0)
        });
        if is_present && self.scope.model.is_settled_in(&expr, self.axis) {
            return Ok(expr);
        }
        Err(source.error_at(
            &term.span,
            "a length must be made of single values, or of those of its own line or block",
        ))
    }

    fn within<T>(&mut self, axis: AxisId, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.axis, axis);
        let result = work(self);
        self.axis = outer;
        result
    }

    fn axis(&mut self, first: Expr, count: Expr, is_block: bool, source: &Source) -> AxisId {
        let (parent, presence, source) = (self.axis, self.presence, source.clone());
        self.scope.add_axis(Axis { parent, first, count, is_block, presence, source })
    }

    fn row(&mut self, row: &Loop, is_chars: bool, source: &Source) -> Result<Node, SpecError> {
        let ends = [self.length(&row.ends[0], source)?, self.length(&row.ends[1], source)?];
        let axis = self.axis(ends[0].clone(), Expr::length(ends), false, source);
        self.indices.push((row.index.clone(), axis));
        let node = self.within(axis, |this| match &row.body[..] {
            [LayoutItem { kind: ItemKind::Cell(cell), source, .. }] if is_chars => {
                this.cell(cell, source, true).map(Node::Value)
            }
            body => this.nodes(body).map(|body| Node::Loop(axis, body)),
        });
        self.indices.pop();
        node
    }

    fn block(
        &mut self,
        times: &RepeatCount,
        body: &[LayoutItem],
        source: &Source,
    ) -> Result<Node, SpecError> {
        let (count, last_line) = match times {
            RepeatCount::Count(count) => (self.length(count, source)?, None),
            RepeatCount::Until(words) if words.is_empty() && self.axis != ROOT => {
                return Err(
                    source.error("only an outermost block can go on to the end of the file")
                );
            }
            RepeatCount::Until(words) => {
                let text = "the number of turns".into();
                let count = self.scope.add_name(text, self.axis, Kind::Hidden, None, source);
                (Expr::Value(count), Some((count, words.clone())))
            }
        };
        let axis = self.axis(Expr::Constant(1), count, true, source);
        let body = self.within(axis, |this| this.nodes(body))?;
        let Some((count, last_line)) = last_line else { return Ok(Node::Loop(axis, body)) };
        self.is_past_the_end = last_line.is_empty();
        Ok(Node::Until { axis, count, last_line, body })
    }

    fn choice(&mut self, items: &[LayoutItem], source: &Source) -> Result<Node, SpecError> {
        let tag = self.scope.add_name("the first token".into(), self.axis, Kind::Tag, None, source);
        let mut lines = Vec::new();
        for (line, item) in items.iter().enumerate() {
            self.presence = Some(Presence { tag, lines: 1 << line });
            let mut nodes = self.nodes(std::slice::from_ref(item))?;
            if let Node::Literal(word) = nodes.remove(0) {
                lines.push((word, nodes));
            }
        }
        self.presence = None;
        self.scope.model.names[tag].listed =
            Some(((0..lines.len() as i128).collect(), source.clone()));
        Ok(Node::Choice { tag, lines })
    }

    fn block_around(&self) -> AxisId {
        let model = &self.scope.model;
        model.path(self.axis).into_iter().rfind(|&axis| model.axes[axis].is_block).unwrap_or(ROOT)
    }

    fn slot(&self, subscript: &Term) -> Slot {
        let (core, offset) = subscript.split();
        let open =
            self.indices.iter().rfind(|(index, _)| Some(index) == core).map(|(_, axis)| *axis);
        // In a `repeat` block, `x_i` is allowed for `x`.
        let block =
            Some(self.block_around()).filter(|&it| it != ROOT && subscript.word() == Some("i"));
        open.or(block).map_or(Slot::Fixed(subscript.clone()), |axis| Slot::Axis(axis, offset))
    }

    /// `u_i`, `a_n` or `a[1..n]` with no dots around it is one value, and was hardly meant so.
    fn doubt_labels(&self, slots: &[Slot], source: &Source) -> Result<(), SpecError> {
        const ADVICE: &str = "for many, write `a_1 ... a_n`, or `repeat n:` above the line";
        for slot in slots {
            let Slot::Fixed(label) = slot else { continue };
            let is_index = matches!(label.word(), Some("i" | "j")) && self.block_around() == ROOT;
            if label.kind == TermKind::Dots {
                return Err(source.error("a subscript cannot have dots").help(ADVICE));
            } else if is_index || self.scope.last_name(label).is_some() {
                let text = source.quote(&source.span);
                self.scope.warn(
                    source,
                    &format!("`{text}` is one value. For one, leave the subscript out; {ADVICE}"),
                );
            }
        }
        Ok(())
    }

    fn cell(&mut self, cell: &Term, source: &Source, is_chars: bool) -> Result<NameId, SpecError> {
        let (base, subscripts) = cell.name().ok_or_else(|| source.error("expected a name"))?;
        let slots = Vec::from_iter(subscripts.iter().map(|subscript| self.slot(subscript)));
        let is_same_name = |symbol: &&Symbol| {
            let is_alike = |pair: (&Slot, &Slot)| {
                pair.0 == pair.1 || matches!(pair, (Slot::Axis(..), Slot::Axis(..)))
            };
            symbol.written_base() == base
                && symbol.slots.len() == slots.len()
                && symbol.slots.iter().zip(&slots).all(is_alike)
        };
        let (block, mut unique) = (self.block_around(), base.to_owned());
        self.doubt_labels(&slots, source)?;
        let Scope { model, symbols, .. } = &mut self.scope;
        for symbol in symbols.iter().filter(is_same_name) {
            if !model.is_within(block, symbol.block) && !model.is_within(symbol.block, block) {
                unique = format!("{base} {block}");
                continue;
            }
            let known = &mut model.names[symbol.name];
            // Different lines of one `one of:` may share a name.
            if let (Some(on), Some(own)) = (&mut known.presence, self.presence)
                && (on.tag, on.lines & own.lines, known.axis) == (own.tag, 0, self.axis)
            {
                on.lines |= own.lines;
                return Ok(symbol.name);
            }
            let error = source
                .error(format!("line {} has a value of this name already", known.source.line));
            return Err(error.help(
                "give each value a name of its own. For lines that repeat, write `...` between \
                 the first and the last, or `repeat T:`",
            ));
        }
        if model.names.len() >= MAX_NAMES {
            return Err(source.error(format!("a spec may have {MAX_NAMES} names")));
        }
        let is_single = slots.iter().all(|slot| matches!(slot, Slot::Fixed(_)));
        let text = if is_single { source.quote(&source.span) } else { base.to_owned() };
        let kind = if is_chars { STRING } else { Kind::AnyToken };
        let name = self.scope.add_name(text, self.axis, kind, self.presence, source);
        self.scope.symbols.push(Symbol { base: unique, block, slots, name, is_chars });
        Ok(name)
    }
}
