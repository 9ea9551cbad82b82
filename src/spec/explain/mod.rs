//! Prints a model as a spec in one plain spelling, for `gainsay explain`. It never looks at the
//! spec's text, so it shows what was understood. Parsing its output gives the same model.

mod expr;
mod layout;
mod names;
mod rules;

use self::names::{index_names, value_names};
use super::model::{AxisId, Model, NameId};
use crate::text::escape;

/// Comments start at this column, unless their line is longer.
const COMMENT_COLUMN: usize = 40;

/// Prints expressions at one place of the spec.
#[derive(Clone)]
struct Printer<'m> {
    model: &'m Model,
    /// For each name, a word that no other has.
    names: &'m [String],
    /// The index names that are still free.
    free: &'m [String],
    /// How the subscript of each axis is written here. A `repeat` block that is not among these
    /// gives its names no subscript.
    subscripts: Vec<(AxisId, String)>,
    second_index: String,
    /// Strings whose length is written as `|S|`, though another value gives it.
    lengths: Vec<NameId>,
}

/// A line of the output, and its comment.
type Line = (String, String);

pub(super) fn explain(model: &Model) -> String {
    let names = value_names(model);
    let free = index_names(&names);
    let (subscripts, second_index, lengths) = Default::default();
    let printer = Printer { model, names: &names, free: &free, subscripts, second_index, lengths };
    let mut text = String::from("Input\n");
    for line in printer.lines(&model.layout) {
        text += &(escape(line.as_bytes()) + "\n");
    }
    text += "\nConstraints\n";
    for (code, comment) in printer.kinds().into_iter().chain(printer.rules()) {
        let line = match (&code[..], &comment[..]) {
            (code, "") => code.to_owned(),
            ("", comment) => format!("// {comment}"),
            (code, comment) => format!("{code:COMMENT_COLUMN$} // {comment}"),
        };
        text += &(escape(line.as_bytes()) + "\n");
    }
    text
}

impl Printer<'_> {
    fn take_index(&mut self) -> String {
        self.free.split_off_first().cloned().unwrap_or_default()
    }

    /// A printer for inside these axes, each of which gets a new index.
    fn inside(&self, axes: impl IntoIterator<Item = AxisId>) -> Self {
        let mut inner = self.clone();
        for axis in axes {
            let index = inner.take_index();
            inner.subscripts.push((axis, index));
        }
        inner
    }

    fn subscript(&self, axis: AxisId) -> Option<&str> {
        self.subscripts.iter().rfind(|(own, _)| *own == axis).map(|(_, text)| &text[..])
    }

    /// As in "over j" and "over (i, j)".
    fn over(&self, span: &[AxisId]) -> String {
        let indices = Vec::from_iter(span.iter().filter_map(|&axis| self.subscript(axis)));
        format!("over {}", tuple(&indices))
    }
}

/// One member alone, or several in brackets.
fn tuple(members: &[impl AsRef<str>]) -> String {
    let list = Vec::from_iter(members.iter().map(AsRef::as_ref)).join(", ");
    if members.len() == 1 { list } else { format!("({list})") }
}

/// The text in quotes of a kind that it does not hold.
fn quoted(text: &str) -> String {
    let quotes = [('"', '"'), ('\'', '\''), ('`', '`'), ('«', '»')];
    let (open, close) =
        quotes.into_iter().find(|(_, it)| !text.contains(*it)).unwrap_or(('“', '”'));
    format!("{open}{text}{close}")
}
