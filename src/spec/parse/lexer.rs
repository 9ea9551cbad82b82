//! Splits a line of a spec into tokens. LaTeX commands and Unicode signs become their plain forms:
//! `\le` and `≤` both give `<=`. To accept a new one, add it to a table below.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    Word(String),
    /// Digits, perhaps with a point and an exponent.
    Number(String),
    Quoted(String),
    Sign(&'static str),
    Unknown,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub span: Range<usize>,
    /// White space comes before it.
    pub is_spaced: bool,
    /// It stands between `$` signs.
    pub is_math: bool,
}

impl Token {
    /// Whether it is this sign, number or word. Letter case is ignored, except in a word of one
    /// letter, which may be a name.
    pub(super) fn is(&self, text: &str) -> bool {
        match &self.kind {
            TokenKind::Sign(sign) => *sign == text,
            TokenKind::Word(word) => {
                word == text || (text.len() > 1 && word.eq_ignore_ascii_case(text))
            }
            TokenKind::Number(digits) => digits == text,
            TokenKind::Quoted(_) | TokenKind::Unknown => false,
        }
    }

    /// Whether it is any of `texts`, which are separated by spaces.
    pub(super) fn is_any(&self, texts: &str) -> bool {
        texts.split(' ').any(|text| self.is(text))
    }

    pub(super) fn word(&self) -> Option<&str> {
        if let TokenKind::Word(word) = &self.kind { Some(word) } else { None }
    }

    pub(super) fn number(&self) -> Option<&str> {
        if let TokenKind::Number(digits) = &self.kind { Some(digits) } else { None }
    }
}

pub(super) const DOTS: &str = "...";
pub(super) const COMPARISONS: &str = "< <= > >= = !=";

/// Each sign's plain form, and its other spellings. The longest match wins.
const SIGNS: [(&str, &str); 35] = [
    ("<=", r"≤ ≦ ⩽ \le \leq \leqq \leqslant"),
    (">=", r"≥ ≧ ⩾ \ge \geq \geqq \geqslant"),
    ("!=", r"≠ ≠ \ne \neq \not="),
    ("<", r"＜ \lt"),
    (">", r"＞ \gt"),
    ("=", "== ＝"),
    ("*", r"× ⋅ · ∗ \times \cdot"),
    ("^", "**"),
    ("-", "− – －"),
    ("+", "＋"),
    ("/", "÷"),
    ("%", r"\% \bmod \mod"),
    ("|", r"∣ ｜ \| \vert \lvert \rvert"),
    ("(", "（"),
    ("[", ""),
    ("]", ""),
    ("⌊", r"\lfloor"),
    ("⌈", r"\lceil"),
    ("⌋", r"⌉ \rfloor \rceil"),
    (")", "）"),
    ("{", r"\{ \lbrace"),
    ("}", r"\} \rbrace"),
    (",", "， 、"),
    (":", "："),
    (".", "。 ．"),
    (";", ""),
    ("and", r"&& ∧ \land \wedge"),
    ("or", r"∨ \lor \vee"),
    ("_", ""),
    ("•", "・ ◦ ‣"),
    ("∑", r"Σ \sum"),
    ("∈", r"\in"),
    ("=>", r"⇒ ⟹ \Rightarrow \implies"),
    ("frac", r"\frac \dfrac"),
    (DOTS, r".. … ‥ ⋯ ⋮ ︙ ・・ ··· ⋅⋅⋅ \dots \ldots \cdots \vdots \dotsc \dotsb"),
];
const SPACES: [&str; 10] =
    [r"\\", r"\ ", r"\,", r"\;", r"\:", r"\!", "~", r"\quad", r"\qquad", r"\enspace"];
const IGNORED: [&str; 7] =
    [r"\left", r"\right", r"\big", r"\Big", r"\displaystyle", r"\limits", "{}"];
/// Each starts or ends a formula. Codeforces writes three dollars.
const MATH_MARKS: [&str; 5] = ["$$$", "$$", "$", r"\(", r"\)"];
const FUNCTIONS: [&str; 3] = [r"\min", r"\max", r"\gcd"];
/// Font commands. They and their closing brace are dropped, and the text between is kept.
const FONTS: [&str; 8] = [
    r"\mathrm{",
    r"\text{",
    r"\textrm{",
    r"\mathit{",
    r"\mathbf{",
    r"\bf{",
    r"\operatorname{",
    r"{\rm",
];
const QUOTES: [(&str, char); 8] = [
    ("\"", '"'),
    ("`", '`'),
    ("'", '\''),
    ("“", '”'),
    ("‘", '’'),
    ("«", '»'),
    (r"\texttt{", '}'),
    (r"\mathtt{", '}'),
];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// Whether `text` starts with the spelling, and not with a longer LaTeX command.
fn starts_with(text: &str, spelling: &str) -> bool {
    let is_letter = |character: char| character.is_ascii_alphabetic();
    let is_command = spelling.ends_with(is_letter);
    text.strip_prefix(spelling).is_some_and(|rest| !(is_command && rest.starts_with(is_letter)))
}

fn prefix_len(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| !belongs(character)).unwrap_or(text.len())
}

/// If `text` starts with a quotation: its contents, and its length with the quotes.
pub(super) fn quotation(text: &str) -> Option<(&str, usize)> {
    let (open, close) = QUOTES.into_iter().find(|(open, _)| text.starts_with(open))?;
    let (inside, _) = text[open.len()..].split_once(close)?;
    Some((inside, open.len() + inside.len() + close.len_utf8()))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    Font,
    /// A comma in it may separate numbers: `max(1,200)` has two, and `1,200` elsewhere is one.
    List,
    Plain,
}

struct Lexer<'t> {
    line: &'t str,
    at: usize,
    tokens: Vec<Token>,
    open: Vec<Bracket>,
    is_spaced: bool,
    is_math: bool,
}

/// Returns the tokens, and the offset at which a `//` comment starts or the line ends.
pub(super) fn lex(line: &str) -> (Vec<Token>, usize) {
    let (tokens, open) = Default::default();
    let mut lexer = Lexer { line, at: 0, tokens, open, is_spaced: true, is_math: false };
    while lexer.at < line.len() && !line[lexer.at..].starts_with("//") {
        lexer.step();
    }
    (lexer.tokens, lexer.at)
}

impl Lexer<'_> {
    fn push(&mut self, kind: TokenKind, length: usize) {
        let is_spaced = std::mem::take(&mut self.is_spaced);
        let (span, is_math) = (self.at..self.at + length, self.is_math);
        self.tokens.push(Token { kind, span, is_spaced, is_math });
        self.at += length;
    }

    fn follows(&self, texts: &str) -> bool {
        self.tokens.last().is_some_and(|token| token.is_any(texts))
    }

    fn step(&mut self) {
        let rest = &self.line[self.at..];
        let first = rest.chars().next().unwrap_or_default();
        let among = |spellings: &[&str]| {
            spellings.iter().find(|it| starts_with(rest, it)).map(|it| it.len())
        };
        let is_blank = first.is_whitespace() || matches!(first, '\u{200B}' | '\u{FEFF}');
        if let Some(length) = among(&SPACES).or(is_blank.then(|| first.len_utf8())) {
            (self.at, self.is_spaced) = (self.at + length, true);
        } else if let Some((skip, _)) =
            rest.split_once('}').filter(|_| rest.starts_with(r"\hspace{"))
        {
            (self.at, self.is_spaced) = (self.at + skip.len() + 1, true);
        } else if let Some(length) = among(&MATH_MARKS) {
            (self.at, self.is_math) = (self.at + length, !self.is_math);
        } else if rest.starts_with(r"\not =") {
            self.push(TokenKind::Sign("!="), r"\not =".len());
        } else if let Some(length) = among(&IGNORED) {
            self.at += length;
        } else if let Some(length) = among(&FONTS) {
            self.open.push(Bracket::Font);
            self.at += length;
        } else if first == '}' && self.open.pop_if(|bracket| *bracket == Bracket::Font).is_some() {
            self.at += 1;
        } else if let Some((inside, length)) = quotation(rest) {
            self.push(TokenKind::Quoted(inside.to_owned()), length);
        } else if first.is_ascii_digit() {
            self.number(rest);
        } else if SUPERSCRIPTS.contains(first) {
            let digit = |raised| SUPERSCRIPTS.chars().zip('0'..).find(|(it, _)| *it == raised);
            let digits = rest.chars().map_while(digit).map(|(_, digit)| digit).collect();
            self.push(TokenKind::Sign("^"), 0);
            self.push(TokenKind::Number(digits), prefix_len(rest, |it| SUPERSCRIPTS.contains(it)));
        } else if self.sign(rest).is_none() {
            let is_command = among(&FUNCTIONS).is_some();
            match first.is_alphabetic() {
                true => self.word(rest),
                false if is_command => self.push(TokenKind::Word(rest[1..4].to_owned()), 4),
                false if first == '\\' => {
                    self.push(TokenKind::Unknown, 1 + prefix_len(&rest[1..], char::is_alphabetic))
                }
                false => self.push(TokenKind::Unknown, first.len_utf8()),
            }
        }
    }

    fn sign(&mut self, rest: &str) -> Option<()> {
        let spellings = SIGNS.iter().flat_map(|&(sign, others)| {
            let plain = Some(sign).filter(|sign| !sign.starts_with(char::is_alphabetic));
            let all = others.split_terminator(' ').chain(plain);
            all.map(move |spelling| (spelling.len(), spelling, sign))
        });
        let (mut length, _, sign) = spellings.filter(|(_, it, _)| starts_with(rest, it)).max()?;
        match sign {
            "(" | "{" if self.follows("_ min max gcd ( { ∈") => self.open.push(Bracket::List),
            "[" => self.open.push(Bracket::List),
            "(" | "{" => self.open.push(Bracket::Plain),
            ")" | "}" | "]" => drop(self.open.pop()),
            // In `S_1\ldots S_N`, the space only ends the command and separates nothing.
            DOTS if rest.starts_with('\\') && !self.is_spaced && !self.follows(",") => {
                length += usize::from(
                    rest[length..].starts_with(' ') && !rest[length..].starts_with("  "),
                )
            }
            DOTS => length += prefix_len(&rest[length..], |it| ".…‥⋯・".contains(it)),
            _ => {}
        }
        self.push(TokenKind::Sign(sign), length);
        Some(())
    }

    fn word(&mut self, rest: &str) {
        let is_plain = |it: char| it.is_alphabetic() || it.is_ascii_digit() || it == '\'';
        let mut length = prefix_len(rest, is_plain);
        while let Some(more) = rest[length..].strip_prefix(r"\_") {
            length += 2 + prefix_len(more, is_plain);
        }
        // In `A_iB_i`, the first subscript is one letter.
        if self.follows("_") && rest[length..].starts_with('_') {
            length = rest.chars().next().map_or(0, char::len_utf8);
        }
        self.push(TokenKind::Word(rest[..length].replace('\\', "")), length);
    }

    fn number(&mut self, rest: &str) {
        let digits = |text: &str| prefix_len(text, |it| it.is_ascii_digit());
        let mut length = digits(rest);
        let mut number = rest[..length].to_owned();
        if !self.follows("_") {
            let may_be_list = self.open.contains(&Bracket::List) || self.follows("^");
            let may_have_groups = length <= 3;
            while let Some(mark) = [",", " ", r"\,", r"\ ", "{,}", "\u{2009}", "\u{202F}"]
                .iter()
                .find(|it| rest[length..].starts_with(**it))
                && let group = &rest[length + mark.len()..]
                && may_have_groups
                && digits(group) == 3
                && (![",", " "].contains(mark) || !may_be_list || group.starts_with('0'))
            {
                number += &group[..3];
                length += mark.len() + 3;
            }
            for marks in [&["."][..], &["e", "E", "e-", "e+"]] {
                let more = |mark: &&str| {
                    Some(digits(rest[length..].strip_prefix(*mark)?))
                        .filter(|it| *it > 0)
                        .map(|it| it + mark.len())
                };
                let more = marks.iter().find_map(more).unwrap_or(0);
                number += &rest[length..length + more];
                length += more;
            }
        }
        self.push(TokenKind::Number(number), length);
    }
}
