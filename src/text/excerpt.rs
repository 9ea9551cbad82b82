//! Clips long tokens, lines and texts for messages and reports.

use std::fmt::Write;

use super::{counted, escape};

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
    excerpt_around(text, 0, most_lines)
}

/// Like [`excerpt`], but scrolled down and to the right to show the byte at `focus`.
pub(crate) fn excerpt_around(text: &[u8], focus: usize, most_lines: usize) -> String {
    const WIDTH: usize = 160;
    let text = text.trim_ascii_end();
    if text.is_empty() {
        return "    (nothing)\n".to_owned();
    }
    let is_break = |byte: &u8| *byte == b'\n';
    let before = &text[..focus.min(text.len())];
    let row = before.split(is_break).count() - 1;
    let column = before.rsplit(is_break).next().map_or(0, <[u8]>::len);
    let skipped = if row < most_lines { 0 } else { row - most_lines / 2 };

    let mut shown = String::new();
    if skipped > 0 {
        let _ = writeln!(shown, "    ... ({} before)", counted(skipped, "line"));
    }
    let mut lines = text.split(is_break).enumerate().skip(skipped);
    for (number, mut line) in lines.by_ref().take(most_lines) {
        let mut indent = if line.is_empty() { "" } else { "    " };
        if number == row && column > WIDTH * 3 / 4 {
            let from = column - WIDTH / 4;
            let gap = line[from..column].iter().position(u8::is_ascii_whitespace);
            (indent, line) = ("    ...", &line[from + gap.unwrap_or(0)..]);
        }
        let _ = writeln!(shown, "{indent}{}", clipped(line, WIDTH));
    }
    match lines.count() {
        0 => shown,
        rest => shown + &format!("    ... ({})\n", counted(rest, "more line")),
    }
}

/// A suffix for a message: ": " and the last line of the first text that is not blank, if any.
pub(crate) fn last_line(texts: &[&[u8]]) -> String {
    let text = texts.iter().map(|text| text.trim_ascii()).find(|text| !text.is_empty());
    let line = text.and_then(|text| text.rsplit(|&byte| byte == b'\n').next());
    line.map(|line| format!(": {}", clipped(line, 200))).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn excerpts_say_what_they_leave_out() {
        assert_eq!(excerpt(b"a\n\nb\nc\n", 2), "    a\n\n    ... (2 more lines)\n");
        assert_eq!(excerpt(b" \n", 2), "    (nothing)\n");
        assert_eq!(quoted(&[b'x'; 32]), format!("`{}`", "x".repeat(32)));
        assert_eq!(quoted(&[b'x'; 33]), format!("`{}...`", "x".repeat(32)));
    }

    #[test]
    fn an_excerpt_moves_to_its_focus() {
        let around = |text: &str| excerpt_around(text.as_bytes(), text.find('!').unwrap(), 3);
        assert_eq!(around("a\nb\n!\nd"), "    a\n    b\n    !\n    ... (1 more line)\n");
        assert_eq!(around("a\nb\nc\n!\ne"), "    ... (2 lines before)\n    c\n    !\n    e\n");
        assert_eq!(
            around(&("1234567 ".repeat(99) + "!")),
            format!("    ... {}!\n", "1234567 ".repeat(4))
        );
    }
}
