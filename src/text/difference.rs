//! Where two outputs first differ.

use std::ops::Range;

/// The first pair of tokens that differ. An empty span is the end of its text.
pub(crate) struct Difference {
    /// Counted from 1.
    pub number: usize,
    pub spans: [Range<usize>; 2],
}

/// The byte range of each token. A leading byte-order mark is skipped.
pub(crate) fn token_spans(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut at = if text.starts_with("\u{FEFF}".as_bytes()) { 3 } else { 0 };
    let pieces = text[at..].split(u8::is_ascii_whitespace).map(move |piece| {
        let span = at..at + piece.len();
        at = span.end + 1;
        span
    });
    pieces.filter(|span| !span.is_empty())
}

pub(crate) fn first_difference(
    texts: [&[u8]; 2],
    same: impl Fn(&[u8], &[u8]) -> bool,
) -> Option<Difference> {
    let [first, second] = texts.map(|text| {
        let end = text.trim_ascii_end().len();
        token_spans(text).chain(std::iter::once(end..end))
    });
    let differ = |spans: &[Range<usize>; 2]| {
        let [first, second] = [0, 1].map(|side| &texts[side][spans[side].clone()]);
        first != second && (first.is_empty() || second.is_empty() || !same(first, second))
    };
    let mut pairs = (1..).zip(first.zip(second).map(<[_; 2]>::from));
    pairs.find(|(_, spans)| differ(spans)).map(|(number, spans)| Difference { number, spans })
}

/// The offset of the first difference in each text, or 0 if they do not differ.
pub(crate) fn agreed_bytes(texts: [&[u8]; 2], same: impl Fn(&[u8], &[u8]) -> bool) -> [usize; 2] {
    first_difference(texts, same).map_or([0; 2], |found| found.spans.map(|span| span.start))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_is_a_token_or_the_end_of_one_text() {
        let found = |first: &str, second: &str| {
            first_difference([first.as_bytes(), second.as_bytes()], <[u8]>::eq_ignore_ascii_case)
                .map(|difference| (difference.number, difference.spans))
        };
        assert_eq!(found("\u{FEFF}a  b\r\n", "A\nb"), None);
        assert_eq!(found(" a bc d", "a x d"), Some((2, [3..5, 2..3])));
        assert_eq!(found("a\n\n", "a b"), Some((2, [1..1, 2..3])));
        assert_eq!(first_difference([b"a", b"b c"], |_, _| true).unwrap().number, 2);
    }
}
