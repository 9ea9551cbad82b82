//! Reading and printing in the manner of C++ streams.

use std::iter::Peekable;
use std::str::{FromStr, SplitAsciiWhitespace};

/// The words of an input, which is trusted to be valid.
pub struct Tokens<'a>(Peekable<SplitAsciiWhitespace<'a>>);

impl<'a> Tokens<'a> {
    pub fn new(input: &'a str) -> Self {
        Self(input.split_ascii_whitespace().peekable())
    }

    pub fn at_end(&mut self) -> bool {
        self.0.peek().is_none()
    }

    pub fn word(&mut self) -> &'a str {
        self.0.next().expect("the input ends early")
    }

    pub fn number<T: FromStr>(&mut self) -> T {
        let word = self.word();
        word.parse().unwrap_or_else(|_| panic!("{word:?} is not a number"))
    }
}

/// What `cout << value` prints for a `double` that is zero or at least 0.0001.
pub fn six_digits(value: f64) -> String {
    let scientific = format!("{value:.5e}");
    let (mantissa, exponent) = scientific.split_once('e').expect("the format has an exponent");
    let shortest = |text: &str| text.parse::<f64>().expect("a printed number").to_string();
    match exponent.parse::<i32>() {
        Ok(exponent @ 6..) => format!("{}e+{exponent:02}", shortest(mantissa)),
        _ => shortest(&scientific),
    }
}
