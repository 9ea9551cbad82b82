//! Parses the Input section into a tree of lines, blocks and `one of:` choices. Then
//! [`subscripts`] repairs pasted subscripts, and [`ellipsis`] turns each `...` into a loop.

mod ellipsis;
pub(super) mod subscripts;

use std::iter::Peekable;

use super::Line;
use super::ast::Term;
use super::lexer::{COMPARISONS, DOTS, Token, TokenKind};
use super::parser::Parser;
use super::progression::Progression;
use super::resolve::Scope;
use crate::spec::error::{Source, SpecError};
use crate::spec::model::expr::Operator;

const MAX_BLOCK_DEPTH: usize = 8;
const MAX_CHOICES: usize = 64;
const LINE_HELP: &str = "a line is names such as `N M`, a row such as `A_1 A_2 ... A_N`, a \
    literal such as \"END\", `...`, `repeat T:` or `one of:`";

/// A node in the syntax tree of the Input section.
#[derive(Clone, Debug)]
pub(super) struct LayoutItem {
    pub kind: ItemKind,
    pub source: Source,
    /// No space comes before it.
    pub is_glued: bool,
    /// It is a loop whose cells are the characters of one token, as in `S_1S_2...S_N`.
    pub is_chars: bool,
}

impl PartialEq for LayoutItem {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum ItemKind {
    /// A name with its subscripts.
    Cell(Term),
    Literal(String),
    Dots,
    Line(Vec<LayoutItem>),
    Loop(Box<Loop>),
    Repeat(RepeatCount, Vec<LayoutItem>),
    /// A `one of:`. Each of its lines starts with a literal.
    Choice(Vec<LayoutItem>),
}

pub(super) type Loop = Progression<LayoutItem>;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum RepeatCount {
    Count(Term),
    /// The tokens of the terminating line. It is empty for `repeat until end`.
    Until(Vec<String>),
}

impl LayoutItem {
    fn new(kind: ItemKind, source: &Source) -> Self {
        Self { kind, source: source.clone(), is_glued: false, is_chars: false }
    }

    pub(super) fn with(&self, kind: ItemKind) -> Self {
        Self { is_glued: self.is_glued, ..Self::new(kind, &self.source) }
    }

    pub(super) fn children(&self) -> &[Self] {
        match &self.kind {
            ItemKind::Line(items) | ItemKind::Repeat(_, items) | ItemKind::Choice(items) => items,
            ItemKind::Loop(row) => &row.body,
            ItemKind::Cell(_) | ItemKind::Literal(_) | ItemKind::Dots => &[],
        }
    }

    pub(super) fn children_mut(&mut self) -> Option<&mut Vec<Self>> {
        match &mut self.kind {
            ItemKind::Line(items) | ItemKind::Repeat(_, items) | ItemKind::Choice(items) => {
                Some(items)
            }
            ItemKind::Loop(row) => Some(&mut row.body),
            ItemKind::Cell(_) | ItemKind::Literal(_) | ItemKind::Dots => None,
        }
    }

    pub(super) fn cell(&self) -> Option<(&str, &[Term])> {
        if let ItemKind::Cell(term) = &self.kind { term.name() } else { None }
    }
}

/// These items and their descendants, in the order of the text.
pub(super) fn walk(items: &[LayoutItem]) -> impl Iterator<Item = &LayoutItem> {
    let mut stack = Vec::from_iter(items.iter().rev());
    std::iter::from_fn(move || {
        stack.pop().inspect(|item| stack.extend(item.children().iter().rev()))
    })
}

/// Calls `change` on these items and their descendants, in the order of the text.
pub(super) fn walk_mut(items: &mut [LayoutItem], change: &mut impl FnMut(&mut LayoutItem)) {
    for item in items {
        change(item);
        item.children_mut().into_iter().for_each(|children| walk_mut(children, change));
    }
}

pub(super) fn parse(lines: &[Line], scope: &Scope) -> Result<Vec<LayoutItem>, SpecError> {
    let mut items = block(&mut lines.iter().peekable(), scope, None, 0)?;
    subscripts::repair(&mut items);
    ellipsis::fold(&mut items)?;
    Ok(items)
}

type LineIter<'l> = Peekable<std::slice::Iter<'l, Line>>;

/// Takes the next line, if it is indented further than `header`.
fn indented<'l>(lines: &mut LineIter<'l>, header: Option<&Line>) -> Option<&'l Line> {
    lines.next_if(|line| header.is_none_or(|header| line.indent > header.indent))
}

fn block(
    lines: &mut LineIter<'_>,
    scope: &Scope,
    header: Option<&Line>,
    depth: usize,
) -> Result<Vec<LayoutItem>, SpecError> {
    let mut items = Vec::new();
    while let Some(line) = indented(lines, header) {
        let mut parser = Parser::new(line, scope);
        let mut body = || match depth {
            MAX_BLOCK_DEPTH => Err(line.source.error(format!("blocks may nest {depth} deep"))),
            _ => block(lines, scope, Some(line), depth + 1),
        };
        let kind = if line.tokens.iter().all(|token| token.is_any(": . • ...")) {
            ItemKind::Dots
        } else if parser.take("one of") {
            parser.take(":");
            parser.finish()?;
            ItemKind::Choice(choices(lines, scope, line)?)
        } else if line.tokens.len() > 1 && parser.take("repeat") {
            let count = repeat_count(parser).map_err(|error| {
                error.help("write `repeat T:`, `repeat until end:` or `repeat until 0 0:`")
            })?;
            ItemKind::Repeat(count, body()?)
        } else if line.tokens.last().is_some_and(|it| it.is(":")) && parser.take("for") {
            let (index, ends) =
                for_header(parser).map_err(|error| error.help("write `for i from 1 to N:`"))?;
            ItemKind::Loop(Loop { index, ends, body: body()? }.into())
        } else {
            let long_words = line.tokens.iter().filter_map(Token::word).filter(|it| it.len() > 1);
            let is_prose = long_words.count() > 4;
            let help = if is_prose {
                "if this is a sentence of the statement, take it out, or put `//` before it"
            } else {
                LINE_HELP
            };
            ItemKind::Line(cells(parser).map_err(|error| error.help(help))?)
        };
        let item = LayoutItem::new(kind, &line.source);
        if item.children().is_empty() && item.kind != ItemKind::Dots {
            return Err(line.source.error("no lines belong to this").help("indent them under it"));
        }
        items.push(item);
    }
    Ok(items)
}

fn for_header(mut parser: Parser<'_>) -> Result<(Term, [Term; 2]), SpecError> {
    let index = parser.name()?;
    parser.expect("from")?;
    let first = parser.term()?;
    parser.expect("to")?;
    let last = parser.term()?;
    parser.expect(":").and(parser.finish())?;
    match index.word() {
        Some(_) => Ok((index, [first, last])),
        None => Err(parser.source.error_at(&index.span, "an index has no subscript")),
    }
}

fn repeat_count(mut parser: Parser<'_>) -> Result<RepeatCount, SpecError> {
    if parser.tokens.split_off_last().is_none_or(|last| !last.is(":")) {
        parser.tokens = &[];
        return Err(parser.unexpected("`:`"));
    }
    let is_end = parser.tokens.get(1).and_then(Token::word) == Some("end");
    let count = if !parser.take("until") {
        let count = parser.term()?;
        parser.take("times");
        RepeatCount::Count(count)
    } else if parser.take_any(&["eof", "end of file|input"]) || is_end && parser.take("end") {
        RepeatCount::Until(Vec::new())
    } else {
        RepeatCount::Until(last_line(&mut parser)?)
    };
    parser.finish().map(|()| count)
}

/// The tokens of the line that ends a `repeat until`.
fn last_line(parser: &mut Parser<'_>) -> Result<Vec<String>, SpecError> {
    let tokens = parser.tokens;
    if let Some([_, sign]) =
        tokens.windows(2).find(|pair| pair[0].word().is_some() && pair[1].is_any(COMPARISONS))
    {
        return Err(parser.source.error_at(&sign.span, "`until` takes a line, and no condition"));
    }
    let mut words = vec![literal(parser)?];
    while !parser.tokens.is_empty() {
        words.push(literal(parser)?);
    }
    let line = words.join(" ");
    if tokens.iter().filter_map(Token::word).any(|it| it == it.to_lowercase()) {
        parser.warn(&format!(
            "the block ends at a line that reads `{line}`. If it does, write `\"{line}\"`; \
             otherwise write that line, as in `until 0 0`"
        ));
    }
    Ok(line.split_whitespace().map(str::to_owned).collect())
}

/// The text up to the next space, or what is in quotes.
fn literal(parser: &mut Parser<'_>) -> Result<String, SpecError> {
    let length = 1 + parser.tokens.iter().skip(1).take_while(|token| !token.is_spaced).count();
    let tokens = parser.tokens.split_off(..length).ok_or_else(|| parser.unexpected("a token"))?;
    let span = tokens[0].span.start..tokens[length - 1].span.end;
    match tokens {
        [Token { kind: TokenKind::Quoted(text), .. }] if text.trim().is_empty() => {
            Err(parser.source.error_at(&span, "a literal cannot be empty"))
        }
        [Token { kind: TokenKind::Quoted(text), .. }] => Ok(text.trim().to_owned()),
        _ => Ok(parser.source.text[span].to_owned()),
    }
}

fn choices(
    lines: &mut LineIter<'_>,
    scope: &Scope,
    header: &Line,
) -> Result<Vec<LayoutItem>, SpecError> {
    let mut choices = Vec::<LayoutItem>::new();
    while let Some(line) = indented(lines, Some(header)) {
        let mut parser = Parser::new(line, scope);
        let word = literal(&mut parser)?;
        let is_one_token = !word.contains(char::is_whitespace);
        let tag = LayoutItem::new(ItemKind::Literal(word), &line.source);
        if !is_one_token || choices.iter().any(|choice| choice.children()[0] == tag) {
            return Err(line
                .source
                .error("each line of a `one of:` must start with a token of its own"));
        }
        if choices.len() == MAX_CHOICES {
            return Err(line.source.error(format!("a `one of:` may have {MAX_CHOICES} lines")));
        }
        let rest = cells(parser).map_err(|error| error.help(LINE_HELP))?;
        choices.push(tag.with(ItemKind::Line([vec![tag.clone()], rest].concat())));
    }
    Ok(choices)
}

fn cells(mut parser: Parser<'_>) -> Result<Vec<LayoutItem>, SpecError> {
    let (mut items, has_dots) = (Vec::new(), parser.tokens.iter().any(|token| token.is(DOTS)));
    while let Some(token) = parser.tokens.first() {
        let before = parser.tokens;
        let kinds = match &token.kind {
            // Statements write `a_1, a_2, ..., a_n` for a row with spaces.
            TokenKind::Sign(",") if has_dots && parser.take(",") => Vec::new(),
            TokenKind::Sign(DOTS) if parser.take(DOTS) => vec![ItemKind::Dots],
            TokenKind::Quoted(_) => literal(&mut parser)?
                .split_whitespace()
                .map(|word| ItemKind::Literal(word.to_owned()))
                .collect(),
            TokenKind::Word(_) => vec![ItemKind::Cell(cell(&mut parser, has_dots)?)],
            _ => return Err(parser.unexpected("a name")),
        };
        let source = parser.source.at(parser.span_since(before));
        let follows_comma = parser.source.text[..token.span.start].ends_with(',');
        let is_glued = !(token.is_spaced || follows_comma);
        for kind in kinds {
            items.push(LayoutItem { is_glued, ..LayoutItem::new(kind, &source) });
        }
    }
    Ok(items)
}

fn cell(parser: &mut Parser<'_>, has_dots: bool) -> Result<Term, SpecError> {
    let mut cell = parser.name()?;
    let is_glued = |parser: &Parser<'_>, sign| {
        parser.tokens.first().is_some_and(|it| it.is(sign) && !it.is_spaced)
    };
    // Subscripts in brackets, as in `c(1,2)`.
    if cell.word().is_some() && has_dots && is_glued(parser, "(") && parser.take("(") {
        cell = cell.rebuilt(parser.list(")")?);
    }
    // `A_N-1` is an `A_{N-1}` that lost its braces in a paste.
    if let [_, number, ..] = parser.tokens
        && let Some(Ok(offset)) = number.number().map(str::parse::<u8>)
        && is_glued(parser, "-")
    {
        parser.tokens = &parser.tokens[2..];
        let mut subscripts = cell.children().to_vec();
        match subscripts.last_mut() {
            Some(last) => *last = last.plus(-i128::from(offset)),
            None => return Ok(cell.clone().join(Operator::Subtract, cell.number(offset.into()))),
        }
        cell = cell.rebuilt(subscripts);
    }
    Ok(cell)
}
