//! Judges an output where there is no checker: it must be the right one, token by token.

#[cfg(feature = "cli")]
use super::tolerance::Tolerance;
use crate::harness::campaign::failure::Failure;
use crate::harness::report::Verdict;
use crate::text::{Layout, agreed_bytes, first_difference, quoted, token_spans};

/// Which differences between two outputs do not count.
#[derive(Clone, Default)]
pub(crate) struct Comparator {
    #[cfg(feature = "cli")]
    pub tolerance: Option<Tolerance>,
    pub ignore_case: bool,
    pub layout: Layout,
}

impl Comparator {
    pub(super) fn allows(&self, found: &[u8], right: &[u8]) -> bool {
        #[cfg(feature = "cli")]
        if self.tolerance.as_ref().is_some_and(|tolerance| tolerance.allows(found, right)) {
            return true;
        }
        self.ignore_case && found.eq_ignore_ascii_case(right)
    }

    pub(crate) fn judge(&self, output: &[u8], answer: &[u8]) -> Option<Failure> {
        let Some(difference) = first_difference([output, answer], |a, b| self.allows(a, b)) else {
            let is_misplaced = self.layout == Layout::Strict && !gaps(output).eq(gaps(answer));
            let reason = "the tokens are right, and the white space differs";
            return is_misplaced.then(|| Failure::new(Verdict::MalformedOutput, reason.to_owned()));
        };
        let [found, right] = difference.spans;
        let (found, right) = (&output[found], &answer[right]);
        // Long tokens are clipped, so they are shown from just before where they part.
        let same = found.iter().zip(right).take_while(|(one, other)| one == other).count();
        let shown = |token: &[u8]| match token {
            [] => "the end of the output".to_owned(),
            _ if same > 28 => quoted(&[b"...", &token[same - 12..]].concat()),
            _ => quoted(token),
        };
        let (found, right) = (shown(found), shown(right));
        let reason = format!("token {}: expected {right}, found {found}", difference.number);
        Some(Failure {
            #[cfg(feature = "cli")]
            margin: self.margin(output, answer),
            ..Failure::new(Verdict::WrongAnswer, reason)
        })
    }

    /// The bytes of each that come before the first difference that counts.
    pub(crate) fn agreed(&self, output: &[u8], answer: &[u8]) -> [usize; 2] {
        agreed_bytes([output, answer], |a, b| self.allows(a, b))
    }
}

/// What stands before, between and after the tokens.
fn gaps(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut end = 0;
    let spans = token_spans(text).chain(std::iter::once(text.len()..text.len()));
    spans.map(move |span| &text[std::mem::replace(&mut end, span.end)..span.start])
}
