//! Decides which part of the layout a field, a tuple's element or a variant stands for.
//!
//! The layout is a tree of [`Item`]s. A *scope* is the items of the whole input, of one turn of a
//! loop, or of one line of a `one of:`.

use super::Misfit;
use crate::spec::model::{AxisId, Model, NameId, Node};
use crate::text::{counted, quoted};

#[derive(Clone)]
pub(super) enum Item {
    Value(NameId),
    List(AxisId, Vec<Item>),
    Choice { tag: NameId, lines: Vec<Line> },
}

/// A line of a `one of:`: its first token, and the rest.
pub(super) type Line = (String, Vec<Item>);

pub(super) fn items(nodes: &[Node]) -> Vec<Item> {
    let item = |node: &Node| match node {
        Node::Value(name) => Some(Item::Value(*name)),
        Node::Literal(_) | Node::LineEnd => None,
        Node::Loop(axis, body) | Node::Until { axis, body, .. } => {
            Some(Item::List(*axis, items(body)))
        }
        Node::Choice { tag, lines } => {
            let lines = lines.iter().map(|(word, rest)| (word.clone(), items(rest)));
            Some(Item::Choice { tag: *tag, lines: lines.collect() })
        }
    };
    nodes.iter().filter_map(item).collect()
}

/// One name of an item, within the lists that hold it: `u` of the edges is a list of numbers.
struct Column {
    name: NameId,
    depth: usize,
    item: Item,
}

impl Item {
    fn columns(&self) -> Vec<Column> {
        match self {
            Self::Value(name) => vec![Column { name: *name, depth: 0, item: self.clone() }],
            Self::List(axis, body) => {
                let in_list = |Column { name, depth, item }| Column {
                    name,
                    depth: depth + 1,
                    item: Self::List(*axis, vec![item]),
                };
                body.iter().flat_map(Self::columns).map(in_list).collect()
            }
            Self::Choice { .. } => Vec::new(),
        }
    }

    /// A block, a table of several columns or a `one of:`. The spec has no name for the whole.
    fn is_nameless(&self) -> bool {
        match self {
            Self::Value(_) => false,
            Self::List(_, body) => body.len() > 1 || body.iter().any(Self::is_nameless),
            Self::Choice { .. } => true,
        }
    }

    /// Whether a field's name hints at this table: `cd` or `cd_pairs` at the columns `c d`, and
    /// `queries` at the length `Q`. The usual lengths `N`, `M` and `K` are not initials.
    fn is_suggested_by(&self, model: &Model, field: &str) -> bool {
        let Self::List(axis, _) = self else { return false };
        let name = |name: NameId| plain(&model.names[name].text);
        let columns = String::from_iter(self.columns().iter().map(|column| name(column.name)));
        let is_columns = |word: &str| {
            [Some(word), word.strip_suffix('s')].contains(&Some(&columns)) && !columns.is_empty()
        };
        let length = count_of(model, *axis).map(|(length, _)| name(length));
        field.split('_').chain([field]).any(|word| is_columns(&plain(word)))
            || length
                .is_some_and(|it| !matches!(&*it, "n" | "m" | "k") && plain(field).starts_with(&it))
    }

    fn described(&self, model: &Model) -> String {
        match self {
            Self::Value(name) => quoted(model.names[*name].text.as_bytes()),
            Self::List(_, body) => format!("a list of {}", described(model, body)),
            Self::Choice { .. } => "a `one of:`".to_owned(),
        }
    }
}

/// As in "(`N`, a list of (`u`, `v`))".
pub(super) fn described(model: &Model, scope: &[Item]) -> String {
    match &Vec::from_iter(scope.iter().map(|item| item.described(model)))[..] {
        [only] => only.clone(),
        several => format!("({})", several.join(", ")),
    }
}

/// The name that gives the length of an axis, and how much longer than that the axis is.
pub(super) fn count_of(model: &Model, axis: AxisId) -> Option<(NameId, i128)> {
    let (core, offset) = model.axes[axis].count.split();
    Some((core?.name()?, offset))
}

/// The items that a type of `count` unnamed parts stands for: all of them, or all but the lengths.
pub(super) fn in_order<'s>(
    model: &Model,
    scope: &'s [Item],
    count: usize,
) -> Option<Vec<&'s Item>> {
    if scope.len() == count {
        return Some(scope.iter().collect());
    }
    let is_length = |item: &&Item| {
        let mut counts = (1..model.axes.len()).filter_map(|axis| count_of(model, axis));
        counts.any(|(name, _)| matches!(item, Item::Value(it) if *it == name))
    };
    Some(Vec::from_iter(scope.iter().filter(|item| !is_length(item))))
        .filter(|it| it.len() == count)
}

/// The one item that a type without parts can stand for.
pub(super) fn only<'s>(model: &Model, scope: &'s [Item]) -> Option<&'s Item> {
    match scope {
        [only] => Some(only),
        _ => Some(in_order(model, scope, 1)?[0]),
    }
}

/// The item of each field of a struct. A field has the name of a value, or else takes the next
/// nameless item of which no other field has a column.
pub(super) fn fields(
    model: &Model,
    scope: &[Item],
    owner: &str,
    fields: &[&str],
) -> Result<Vec<Item>, Misfit> {
    let columns = Vec::from_iter(scope.iter().flat_map(Item::columns));
    let named = fields
        .iter()
        .map(|field| named(model, &columns, field).map_err(|misfit| misfit.in_field(owner, field)));
    let named = named.collect::<Result<Vec<_>, _>>()?;
    let is_taken = |own: &Column| named.iter().flatten().any(|column| column.name == own.name);
    let is_free = |item: &&Item| item.is_nameless() && !item.columns().iter().any(is_taken);
    let free = Vec::from_iter(scope.iter().filter(is_free));
    let unknown =
        Vec::from_iter(fields.iter().zip(&named).filter(|it| it.1.is_none()).map(|it| *it.0));
    if !unknown.is_empty() && unknown.len() != free.len() {
        let (what, which) = (described(model, scope), unknown.join("`, `"));
        let why = match free.len() {
            0 => format!(
                "no value has that name, and no block or table of several columns is left over by \
                 the other fields. Take a name of {what}, or give one with `#[serde(rename)]`"
            ),
            free => format!(
                "no value has such a name, so each takes a block or a table, in order. But here the \
                 spec has {free} of those: {what}"
            ),
        };
        let plural = if unknown.len() > 1 { "one of the fields" } else { "the field" };
        return Err(Misfit::new(why).at(format_args!("{plural} `{which}` of `{owner}`")));
    }
    if let Some((item, field)) =
        misplaced(&free, &unknown, |item, field| item.is_suggested_by(model, field))
    {
        let why = format!(
            "its name suggests {}, but such fields take the blocks and tables in order. Move it, \
             or give it another name",
            item.described(model)
        );
        return Err(Misfit::new(why).in_field(owner, field));
    }
    let mut free = free.into_iter();
    Ok(named
        .iter()
        .filter_map(|it| it.map(|it| &it.item).or_else(|| free.next()))
        .cloned()
        .collect())
}

/// Where names stand for parts in order: a part that its own name does not suggest, with another
/// name that does and that does not suit its own part.
fn misplaced<'a, Part>(
    parts: &'a [Part],
    names: &[&'a str],
    suggests: impl Fn(&Part, &str) -> bool,
) -> Option<(&'a Part, &'a str)> {
    let pairs = parts.iter().zip(names.iter().copied());
    let mut unsuited = pairs.filter(|(part, name)| !suggests(part, name));
    let names = Vec::from_iter(unsuited.clone().map(|(_, name)| name));
    unsuited.find_map(|(part, _)| Some((part, *names.iter().find(|name| suggests(part, name))?)))
}

/// The exact name comes first. Then letter case and marks do not count, so `x1` finds `X_1`.
fn named<'c>(
    model: &Model,
    columns: &'c [Column],
    field: &str,
) -> Result<Option<&'c Column>, Misfit> {
    let text = |column: &Column| &model.names[column.name].text;
    let rank = |column: &Column| match text(column) {
        text if text == field => Some((column.depth, 0)),
        text if plain(text) == plain(field) => Some((column.depth, 1)),
        // Beside a single `k`, this is how to name the `k_i` of a row.
        text if plain(text) + "i" == plain(field) && field.ends_with("_i") => {
            Some((usize::MAX - column.depth, 2))
        }
        _ => None,
    };
    let rank = |column: &Column| rank(column).map(|(depth, spelling)| (spelling, depth));
    let Some(best) = columns.iter().filter_map(rank).min() else { return Ok(None) };
    match Vec::from_iter(columns.iter().filter(|column| rank(column) == Some(best)))[..] {
        [only] => Ok(Some(only)),
        ref several => {
            let names = Vec::from_iter(several.iter().map(|it| quoted(text(it).as_bytes())));
            let names = names.join(" or ");
            Err(Misfit::new(format!("it may be {names}. Rename one, in the spec or with serde")))
        }
    }
}

fn plain(name: &str) -> String {
    name.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The place of the word that is spelled so, in any letter case if that leaves only one.
pub(super) fn find_word<'w>(
    words: impl Iterator<Item = &'w str> + Clone,
    wanted: &str,
) -> Option<usize> {
    let mut alike = words.clone().enumerate().filter(|(_, word)| word.eq_ignore_ascii_case(wanted));
    let only = alike.next().filter(|_| alike.next().is_none());
    words.into_iter().position(|word| word == wanted).or(only.map(|(at, _)| at))
}

/// The variant for each line of a `one of:`: by the first tokens, or else in order.
pub(super) fn variants(
    lines: &[Line],
    owner: &str,
    variants: &[&str],
) -> Result<Vec<usize>, Misfit> {
    let named =
        Vec::from_iter(lines.iter().map(|(word, _)| find_word(variants.iter().copied(), word)));
    let is_in_order = (0..).zip(&named).all(|(line, named)| named.is_none_or(|it| it == line));
    // `Query` is hardly meant for the line `U`, if another is `Q`. Nor is `Type1` for the line `2`.
    let suggests = |(word, _): &Line, variant: &str| {
        let (variant, word) = (plain(variant), plain(word));
        let is_number = word.starts_with(char::is_numeric);
        !word.is_empty()
            && if is_number { variant.ends_with(&word) } else { variant.starts_with(&word) }
    };
    match named.into_iter().collect() {
        Some(by_name) => Ok(by_name),
        None if is_in_order
            && lines.len() == variants.len()
            && misplaced(lines, variants, suggests).is_none() =>
        {
            Ok((0..lines.len()).collect())
        }
        None => {
            let words = Vec::from_iter(lines.iter().map(|(word, _)| quoted(word.as_bytes())));
            Err(Misfit::new(format!(
                "`{owner}` needs {}, named or ordered as the lines {}. `#[serde(rename)]` gives a name",
                counted(lines.len(), "variant"),
                words.join(", ")
            )))
        }
    }
}
