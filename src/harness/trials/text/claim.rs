//! Reads what a validator or a checker says in words, which may belie its exit code.

/// Only the start of a stream is read.
const BYTES_READ: usize = 200;
/// As a first word, these may be a refusal, and may be something else.
const NEGATIONS: [&str; 14] = [
    "no",
    "not",
    "false",
    "bad",
    "fail",
    "failed",
    "error",
    "wrong",
    "incorrect",
    "reject",
    "rejected",
    "mismatch",
    "expected",
    "ng",
];

/// From the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Claim {
    /// One of the `NEGATIONS`, or a zero.
    No,
    InvalidInput,
    WrongAnswer,
    /// testlib's words for partial credit of nothing.
    NoPoints,
}

impl Claim {
    pub(super) fn in_streams(streams: &[&[u8]]) -> Option<Self> {
        streams.iter().filter_map(|stream| Self::of(stream)).max()
    }

    fn of(stream: &[u8]) -> Option<Self> {
        let start = String::from_utf8_lossy(&stream[..stream.len().min(BYTES_READ)]).to_lowercase();
        let words = start.split(|c: char| !c.is_alphanumeric() && c != '.');
        let words =
            Vec::from_iter(words.map(|it| it.trim_matches('.')).filter(|it| !it.is_empty()));
        let is_zero = |word: &str| word.parse() == Ok(0.0);
        // "0 invalid lines" and "invalid: false" say the opposite.
        let is_denied = words.iter().any(|word| matches!(*word, "no" | "false" | "ok" | "0"));
        let says_invalid = words.contains(&"invalid")
            && (words[0] == "invalid" && words.len() != 2 || !is_denied)
            || words.windows(2).any(|pair| pair == ["not", "valid"]);
        Some(match words[..] {
            ["partially", "correct", score, ..] | ["points" | "score", score, ..]
                if is_zero(score) =>
            {
                Self::NoPoints
            }
            // A count.
            ["wa", "0", ..] => return None,
            ["wa", ..] | ["wrong", "answer", ..] | ["wrong"] => Self::WrongAnswer,
            _ if says_invalid => Self::InvalidInput,
            [first, ..] if NEGATIONS.contains(&first) || is_zero(first) => Self::No,
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Claim::*;
    use super::*;

    #[test]
    fn a_refusal_is_told_from_other_words() {
        for (claim, texts) in [
            (Some(NoPoints), &["partially correct (0) not optimal", "points 0.0", "Score: 0."][..]),
            (Some(WrongAnswer), &["WA", "wa: line 0", "Wrong answer.", "wrong\n"]),
            (Some(InvalidInput), &["INVALID", "n = 7 is invalid", "Not valid", "invalid: n is 0"]),
            (Some(No), &["NO", "False", "0.0\nfar off", "Error: n is too large", "wrong sum"]),
            (None, &["", "ok", "WA: 0", "points 0.5", "partially correct (100)", "valid", "1.0"]),
            (None, &["invalid: false", "found 0 invalid lines", "ok, no invalid edge", "water"]),
        ] {
            texts.iter().for_each(|text| assert_eq!(Claim::of(text.as_bytes()), claim, "{text}"));
        }
        assert_eq!(Claim::in_streams(&[b"0", b"", b"WA"]), Some(WrongAnswer));
    }
}
