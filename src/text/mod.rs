//! Reading files as people save them, and showing untrusted text safely.

mod decode;
mod difference;
#[cfg(feature = "simd-reader")]
mod digits;
mod error;
mod escape;
mod excerpt;
mod shell;
mod table;
mod tokens;

pub(crate) use decode::decoded;
pub(crate) use difference::{agreed_bytes, first_difference, token_spans};
pub use error::ReadError;
pub(crate) use escape::escape;
pub(crate) use excerpt::{excerpt, excerpt_around, last_line, quoted};
#[cfg(feature = "cli")]
pub(crate) use shell::Shell;
pub(crate) use shell::shell_line;
pub(crate) use table::table;
pub(crate) use tokens::white_space;
pub use tokens::{Layout, Tokens};

/// A longer token of an output is a word, and no number. This bounds the cost of arithmetic on it.
pub(crate) const LONGEST_DECIMAL: usize = 4096;

pub(crate) fn count_tokens(text: &str) -> usize {
    text.split_ascii_whitespace().count()
}

/// The columns that a text takes in a terminal. Only the command knows that some characters are wide.
pub(crate) fn width(text: &str) -> usize {
    #[cfg(feature = "cli")]
    return unicode_width::UnicodeWidthStr::width(text);
    #[cfg(not(feature = "cli"))]
    text.chars().count()
}

/// "1 day", "2 days".
pub(crate) fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    let plural = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

/// Appends the items as one line, separated by spaces.
pub(crate) fn push_line<T: itoa::Integer>(out: &mut String, items: impl IntoIterator<Item = T>) {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.push(' ');
        }
        out.push_str(itoa::Buffer::new().format(item));
    }
    out.push('\n');
}

/// Appends `units / 10^decimals`: -5 with two decimals is "-0.05".
pub(crate) fn push_decimal(text: &mut String, units: i128, decimals: usize) {
    if decimals == 0 {
        let mut digits = itoa::Buffer::new();
        return text.push_str(match i64::try_from(units) {
            Ok(small) => digits.format(small),
            Err(_) => digits.format(units),
        });
    }
    let digits = format!("{:0width$}", units.unsigned_abs(), width = decimals + 1);
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    text.extend([if units < 0 { "-" } else { "" }, whole, ".", fraction]);
}

/// Appends a count of hundredths with two decimals: 43 is "0.43".
pub(crate) fn push_hundredths(out: &mut String, hundredths: u64) {
    out.push_str(itoa::Buffer::new().format(hundredths / 100));
    out.push('.');
    out.push(char::from(b'0' + (hundredths / 10 % 10) as u8));
    out.push(char::from(b'0' + (hundredths % 10) as u8));
}
