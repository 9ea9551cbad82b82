//! Keeps text from users and audited programs from acting on a terminal or a shell.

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

fn clipped(bytes: &[u8], most: usize) -> String {
    match bytes.get(..most) {
        Some(head) if bytes.len() > most => escape(head) + "...",
        _ => escape(bytes),
    }
}

/// A token for a message: escaped, clipped and in backticks.
pub(crate) fn quoted(token: &[u8]) -> String {
    format!("`{}`", clipped(token, 32))
}

/// The first lines of a text, escaped, clipped and indented.
pub(crate) fn excerpt(text: &[u8], most_lines: usize) -> String {
    if text.trim_ascii().is_empty() {
        return "    (nothing)\n".to_owned();
    }
    let mut lines = text.trim_ascii_end().split(|&byte| byte == b'\n');
    let mut shown = String::new();
    for line in lines.by_ref().take(most_lines) {
        let indent = if line.is_empty() { "" } else { "    " };
        let _ = writeln!(shown, "{indent}{}", clipped(line, 160));
    }
    match lines.count() {
        0 => shown,
        rest => shown + &format!("    ... ({})\n", super::counted(rest, "more line")),
    }
}

/// ": " and the last line of the first text that has one, or nothing.
pub(crate) fn last_line(texts: &[&[u8]]) -> String {
    let text = texts.iter().map(|text| text.trim_ascii()).find(|text| !text.is_empty());
    let line = text.and_then(|text| text.rsplit(|&byte| byte == b'\n').next());
    line.map(|line| format!(": {}", clipped(line, 200))).unwrap_or_default()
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
    fn excerpts_say_what_they_leave_out() {
        assert_eq!(excerpt(b"a\n\nb\nc\n", 2), "    a\n\n    ... (2 more lines)\n");
        assert_eq!(excerpt(b" \n", 2), "    (nothing)\n");
        assert_eq!(quoted(&[b'x'; 32]), format!("`{}`", "x".repeat(32)));
        assert_eq!(quoted(&[b'x'; 33]), format!("`{}...`", "x".repeat(32)));
    }

    #[test]
    fn shell_words_stay_words() {
        assert_eq!(shell_line(["./a", "$(x) y", "a\n'"]), r"./a '$(x) y' $'a\n\''");
    }
}
