//! Judges an output where there is no checker: it must be the oracle's.

use crate::harness::campaign::failure::Failure;
use crate::harness::report::Verdict;
use crate::text::{Layout, quoted};

/// Token by token, and under a strict layout also byte by byte.
pub(super) fn compare(output: &[u8], answer: &[u8], layout: Layout) -> Option<Failure> {
    fn tokens(text: &[u8]) -> impl Iterator<Item = Option<&[u8]>> {
        let text = text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text);
        text.split(u8::is_ascii_whitespace)
            .filter(|token| !token.is_empty())
            .map(Some)
            .chain([None])
    }
    let shown = |token: Option<&[u8]>| token.map_or("the end of the output".to_owned(), quoted);
    match (1..).zip(tokens(answer).zip(tokens(output))).find(|(_, (right, found))| right != found) {
        Some((number, (right, found))) => {
            let reason =
                format!("token {number}: expected {}, found {}", shown(right), shown(found));
            Some(Failure::new(Verdict::WrongAnswer, reason))
        }
        None => (layout == Layout::Strict && output != answer).then(|| {
            Failure::new(
                Verdict::MalformedOutput,
                "the tokens are right, and the white space differs".to_owned(),
            )
        }),
    }
}
