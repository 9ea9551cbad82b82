//! Signs in the oracle's own output that it, and not the program, is wrong where they differ.

use std::collections::HashSet;

use num_bigint::BigInt;

use super::Expected;
use crate::choice::weight::fingerprint;
#[cfg(feature = "cli")]
use crate::harness::trials::text::judge::tolerance::decimal;
use crate::spec::input::Input;
use crate::text::{LONGEST_DECIMAL, first_difference, quoted, token_spans};

/// A result nearer to 0 than this is more likely right, beside a program that printed -1 as
/// unsigned or added its "infinity".
const LEAST_WRAPPED_BITS: u64 = 17;
/// The square of a number of this many bits does not fit an `int`.
const OVERFLOWING_BITS: u64 = 16;
const NON_VALUES: [&str; 9] =
    ["nan", "-nan", "inf", "-inf", "infinity", "-infinity", "undefined", "none", "null"];
/// An answer such as "no such path" has up to this many words.
const LONGEST_PHRASE: usize = 3;
const ANSWERS_KEPT: usize = 10_000;

/// The oracle caught an exception, printed it, and stopped short.
pub(super) fn cut_short(expected: &Expected, output: &[u8]) -> Option<String> {
    let headline = expected.caught.as_ref()?;
    (token_spans(&expected.text).count() < token_spans(output).count())
        .then(|| format!("the oracle printed less, and a trace{headline}"))
}

/// The oracle's number is what is left of the program's in a signed integer of one of these widths.
pub(super) fn wrapped(answer: &[u8], output: &[u8], widths: &[u64]) -> Option<String> {
    let [right, found] = first_difference([answer, output], |_, _| false)?.spans;
    let tokens = [&answer[right], &output[found]];
    let [right, found] = tokens.map(integer);
    let (right, found) = right.zip(found)?;
    let zeros = (&found - &right).trailing_zeros()?;
    let has_wrapped = |&&width: &&u64| {
        zeros >= width
            && (LEAST_WRAPPED_BITS..=width).contains(&right.bits())
            && fits(&right, width)
    };
    let width = widths.iter().rfind(has_wrapped)?;
    let [right, found] = tokens.map(quoted);
    Some(format!(
        "the oracle's {right} is the program's {found} cut to {width} bits, so the oracle has most \
         likely overflowed"
    ))
}

fn integer(token: &[u8]) -> Option<BigInt> {
    BigInt::parse_bytes(Some(token).filter(|it| it.len() <= LONGEST_DECIMAL)?, 10)
}

/// A note if the program has a number where the oracle has what a failed calculation leaves, or
/// a sentence, as after `print(error)`.
#[cfg(feature = "cli")]
pub(super) fn error_text(answer: &[u8], output: &[u8]) -> Option<String> {
    let [right, found] = first_difference([answer, output], |_, _| false)?.spans;
    let line = answer[right.start..].split(|&byte| byte == b'\n').next()?;
    let words = token_spans(line).filter(|word| decimal(&line[word.clone()]).is_none());
    let is_non_value =
        NON_VALUES.iter().any(|it| answer[right.clone()].eq_ignore_ascii_case(it.as_bytes()));
    (decimal(&output[found]).is_some() && (is_non_value || words.count() > LONGEST_PHRASE))
        .then(|| format!("the oracle's {} may be an error of its own, and no answer", quoted(line)))
}

/// A note for an oracle whose arithmetic nothing has checked, if a finding needs large numbers.
pub(super) fn large_numbers(texts: [&[u8]; 2]) -> Option<String> {
    let mut numbers =
        texts.into_iter().flat_map(|text| token_spans(text).filter_map(|it| integer(&text[it])));
    numbers.any(|number| number.bits() >= OVERFLOWING_BITS).then(|| {
        "with numbers this large, the oracle too may overflow or lose digits. Only a C, C++ or Rust \
         source file is checked for that"
            .to_owned()
    })
}

/// The oracle's answers, each with the sizes of its input and last its greatest value.
#[derive(Default)]
pub(super) struct AnswersBySize(Vec<(Vec<u128>, u64)>);

impl AnswersBySize {
    fn entry(input: &Input, answer: &[u8]) -> (Vec<u128>, u64) {
        let sizes = [&input.sizes[..], &[input.scale.magnitude]].concat();
        (sizes, fingerprint(&String::from_utf8_lossy(answer)))
    }

    pub(super) fn note(&mut self, input: &Input, answer: &[u8]) {
        self.0.extend((self.0.len() < ANSWERS_KEPT).then(|| Self::entry(input, answer)));
    }

    /// A note if this answer came for all inputs from this one's size on, and various others below
    /// it. So it goes when a brute force prints -1 where it gives up.
    pub(super) fn placeholder(&self, input: &Input, answer: &[u8]) -> Option<String> {
        let (own_sizes, own) = Self::entry(input, answer);
        let answers = HashSet::<u64>::from_iter(self.0.iter().map(|(_, answer)| *answer));
        let (_, size) = own_sizes.into_iter().enumerate().find(|&(at, size)| {
            self.0.iter().any(|(sizes, _)| sizes[at] > size)
                && self.0.iter().all(|(sizes, answer)| (sizes[at] >= size) == (*answer == own))
        })?;
        (answers.len() > 2).then(|| {
            format!(
                "the oracle printed {} for every input of size {size} or more, and for no smaller \
                 one. If that is how it gives up, give --where",
                quoted(answer.trim_ascii())
            )
        })
    }
}

fn fits(number: &BigInt, width: u64) -> bool {
    number.to_signed_bytes_le().len() as u64 * 8 <= width
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use super::*;

    #[test]
    fn an_answer_is_a_placeholder_if_it_comes_exactly_from_one_size_on() {
        let input = |size| Input {
            origin: Default::default(),
            text: String::new(),
            scale: Default::default(),
            reached: Vec::new(),
            sizes: vec![1, size],
        };
        let is_placeholder = |answers: [&str; 4]| {
            let mut all = AnswersBySize::default();
            let sized = (3..).zip(answers).filter(|(_, answer)| !answer.is_empty());
            sized.for_each(|(size, answer)| all.note(&input(size), answer.as_bytes()));
            all.placeholder(&input(5), b"-1").is_some()
        };
        assert!(is_placeholder(["6", "7", "-1", "-1"]));
        for others in [["7", "7", "-1", "-1"], ["6", "7", "-1", ""], ["6", "7", "-1", "8"]] {
            assert!(!is_placeholder(others), "{others:?}");
        }
    }

    #[test]
    fn a_sentence_or_a_non_value_in_place_of_a_number_may_be_an_error() {
        for (answer, output, is_noted) in [
            ("1 NaN", "1 2", true),
            ("list index out of range", "0.5", true),
            ("NaN", "none", false),
            ("no such path\nat all", "2", false),
            ("1 2 3 4 5", "2", false),
        ] {
            assert_eq!(
                error_text(answer.as_bytes(), output.as_bytes()).is_some(),
                is_noted,
                "{answer}"
            );
        }
    }

    #[test]
    fn an_answer_is_cut_short_if_a_trace_came_with_fewer_tokens() {
        let is_cut_short = |caught: Option<&str>, output: &str| {
            let (text, caught) = (b"1 2".into(), caught.map(String::from));
            let expected = Expected { text, is_stored: false, time: Default::default(), caught };
            cut_short(&expected, output.as_bytes()).is_some_and(|why| why.ends_with(": KeyError"))
        };
        assert_eq!(
            ["1", "1 3", "1 2 3"].map(|it| is_cut_short(Some(": KeyError"), it)),
            [false, false, true]
        );
        assert!(!is_cut_short(None, "1 2 3"));
    }

    #[test]
    fn a_number_is_large_from_where_its_square_may_overflow() {
        assert!(
            large_numbers([b"1 x", b"-32768"]).is_some()
                && large_numbers([b"32767 x", b"1.5"]).is_none()
        );
    }

    #[test]
    fn a_number_has_wrapped_if_it_is_the_low_bits_of_the_other_and_far_from_zero() {
        let width = |answer: &str, output: &str| {
            let why = wrapped(answer.as_bytes(), output.as_bytes(), &[32, 64])?;
            why.split(' ').find_map(|word| word.parse::<u32>().ok())
        };
        assert_eq!(width("7 -2147479015", "7 2147488281"), Some(32));
        assert_eq!(width("-2147483648", "2147483648"), Some(32));
        assert_eq!(width("1932053504", "6227020800"), Some(32));
        assert_eq!(width("65536", "4295032832"), Some(32));
        assert_eq!(width("-4249290049419214848", "51090942171709440000"), Some(64));
        for (answer, output) in [
            ("2147488281", "-2147479015"),
            ("-1", "4294967295"),
            ("65535", "4295032831"),
            ("100000", "2147583648"),
            ("100000", "0100000"),
            ("100000", "Yes"),
        ] {
            assert_eq!(width(answer, output), None, "{answer}");
        }
    }
}
