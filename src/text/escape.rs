//! Escapes untrusted text, so that it is safe in a terminal or a shell.

use std::ffi::OsStr;
use std::fmt::Write;

/// One line of printable text: controls, invisible characters and bad UTF-8 become escapes.
pub(crate) fn escape(bytes: &[u8]) -> String {
    let mut shown = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '"' | '\'' | '\\' => shown.push(character),
                _ => shown.extend(character.escape_debug()),
            }
        }
        for byte in chunk.invalid() {
            let _ = write!(shown, "\\x{byte:02x}");
        }
    }
    shown
}

/// A command line that a shell splits back into exactly these words.
pub(crate) fn shell_line<W: AsRef<OsStr>>(words: impl IntoIterator<Item = W>) -> String {
    let words: Vec<_> = words.into_iter().map(|word| shell_word(word.as_ref())).collect();
    words.join(" ")
}

fn shell_word(word: &OsStr) -> String {
    let bytes = word.as_encoded_bytes();
    let shown = escape(bytes);
    match shlex::try_quote(&shown) {
        Ok(quoted) if shown.as_bytes() == bytes => quoted.into_owned(),
        // Plain quotes would pass control characters to the terminal; `$'...'` spells them out.
        _ => format!("$'{}'", bytes.escape_ascii()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terminal_escapes_and_bad_bytes_are_spelled_out() {
        assert_eq!(escape(b"\x1b[2J\xff\r\"\xe2\x80\xae"), r#"\u{1b}[2J\xff\r"\u{202e}"#);
        assert_eq!(escape("naïve".as_bytes()), "naïve");
    }

    #[test]
    fn shell_words_stay_words() {
        assert_eq!(shell_line(["./a", "$(x) y", "a\n'"]), r"./a '$(x) y' $'a\n\''");
    }
}
