//! From the text of a spec to its model. Every spelling ends here.
//!
//! The layout is read into [`shape`]s, whose dots are [`fold`]ed into loops. The constraints are
//! read into [`statement`]s. Then the names are [`declare`]d, and the statements become [`rules`].

mod chain;
mod declare;
mod expression;
mod fold;
mod forms;
mod hosts;
mod kinds;
mod lex;
mod lists;
mod lower;
mod names;
mod numerals;
mod ranges;
mod rules;
mod sentence;
mod shape;
mod statement;
mod structures;
mod subscripts;
mod term;
mod totals;

use self::lex::{Lexeme, Token, lex};
use super::error::{Source, SpecError};
use super::model::Model;

/// In bytes.
pub(crate) const LONGEST_SPEC: usize = 64 << 10;
const MOST_TOKENS_IN_A_LINE: usize = 500;

/// A line that is not blank, without its comment.
#[derive(Clone)]
struct Line {
    source: Source,
    tokens: Vec<Token>,
    indent: usize,
}

impl Line {
    fn new(number: usize, text: &str) -> Result<Option<Self>, SpecError> {
        let (mut tokens, end) = lex(text);
        // Markdown's mark of a quotation. Indented, it may start a line of a `one of:`.
        let is_quoted = text.starts_with("> ") || text.trim_end() == ">";
        tokens.drain(..usize::from(is_quoted));
        let start = text.len() - text[usize::from(is_quoted)..].trim_start().len();
        let span = start..text[..end].trim_end().len().max(start);
        let source = Source { line: number, text: text.into(), span };
        if tokens.len() > MOST_TOKENS_IN_A_LINE {
            return Err(source.error(format!("a line may have {MOST_TOKENS_IN_A_LINE} tokens")));
        }
        let indent = text[2 * usize::from(is_quoted && start > 1)..start]
            .chars()
            .map(|space| if space == '\t' { 4 } else { 1 })
            .sum();
        Ok((!tokens.is_empty()).then_some(Self { source, tokens, indent }))
    }

    /// The fence of a block of code, or the sentence that announces the format.
    fn is_filler(&self) -> bool {
        let text = self.source.part().trim_end_matches([':', '.']).to_lowercase();
        let announces = text.ends_with("in the following format")
            && text.trim_start_matches("the ").starts_with("input is given");
        announces || text == "```"
    }

    /// The index of the section that it opens.
    fn heading(&self) -> Option<usize> {
        let title =
            self.source.part().trim_matches(|it: char| it.is_whitespace() || "#*:".contains(it));
        let is_title = |known: &&str| known.eq_ignore_ascii_case(title);
        [["input", "input format"], ["constraints", "constraint"]]
            .iter()
            .position(|it| it.iter().any(is_title))
    }
}

/// `conditions` are further constraints, which have no line.
pub(super) fn parse(text: &str, conditions: &[String]) -> Result<Model, SpecError> {
    if text.len() + conditions.iter().map(String::len).sum::<usize>() > LONGEST_SPEC {
        let message = format!("a spec may have {} KiB", LONGEST_SPEC >> 10);
        return Err(SpecError::new(message, Vec::new()));
    }
    let [input, mut constraints] = sections(text)?;
    drop_bullets(&mut constraints)?;
    for condition in conditions {
        let empty = || SpecError::new("the condition is empty", Vec::new());
        constraints.push(Line::new(0, condition)?.ok_or_else(empty)?);
    }
    let mut scope = declare::declare(&shape::shapes(&input)?)?;
    let parse_line = |line| statement::read(line).map_err(|error| forms::advise(error, line));
    let mut constraints = constraints.iter().map(parse_line).collect::<Result<Vec<_>, _>>()?;
    kinds::assign(&mut scope, &mut constraints)?;
    rules::add(&mut scope, &constraints)?;
    scope.model.assign_roles();
    Ok(scope.model)
}

fn sections(text: &str) -> Result<[Vec<Line>; 2], SpecError> {
    const OUTLINE: &str =
        "a spec has a line `Input`, the format, a line `Constraints`, and the constraints";
    let (mut sections, mut current) = ([Vec::new(), Vec::new()], None);
    for (number, text) in (1..).zip(text.lines()) {
        let Some(line) = Line::new(number, text)? else { continue };
        match (line.heading(), current) {
            (Some(section), _) => current = Some(section),
            (None, Some(_)) if line.is_filler() => {}
            (None, Some(section)) => sections[section].push(line),
            (None, None) => {
                return Err(line.source.error("expected `Input` or `Constraints`").help(OUTLINE));
            }
        }
    }
    if sections[0].is_empty() {
        return Err(SpecError::new("the spec has no lines under `Input`", Vec::new()).help(OUTLINE));
    }
    Ok(sections)
}

fn drop_bullets(lines: &mut [Line]) -> Result<(), SpecError> {
    let has_bullet = |line: &Line| match &line.tokens[..] {
        [bullet, next, ..] => bullet.is("•") || (bullet.is_any("- * +") && next.is_spaced),
        _ => false,
    };
    let is_list = lines.len() == 1 || lines.iter().filter(|line| has_bullet(line)).count() > 1;
    for line in lines.iter_mut().filter(|line| has_bullet(line)) {
        let bullet = line.tokens.remove(0);
        if bullet.is("-") && !is_list && matches!(line.tokens[0].lexeme, Lexeme::Number(_)) {
            let error = line.source.error_at(&bullet.span, "this may be a bullet or a minus");
            return Err(error.help("leave out a bullet, or the space after a minus"));
        }
        line.source.span.start = line.source.span.end
            - line.source.text[bullet.span.end..line.source.span.end].trim_start().len();
    }
    Ok(())
}
