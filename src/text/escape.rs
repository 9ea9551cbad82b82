//! Escapes untrusted text, so that it is safe in a terminal.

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terminal_escapes_and_bad_bytes_are_spelled_out() {
        assert_eq!(escape(b"\x1b[2J\xff\r\"\xe2\x80\xae"), r#"\u{1b}[2J\xff\r"\u{202e}"#);
        assert_eq!(escape("naïve".as_bytes()), "naïve");
    }
}
