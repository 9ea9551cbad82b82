//! Splits C, C++ or Java into words, well enough to look for a name.

/// Dotted names, and every other character but white space on its own.
pub(super) fn words_and_brackets(code: &str) -> Vec<&str> {
    let is_mark = |c: char| !c.is_alphanumeric() && !"_$.".contains(c);
    let pieces = code.split_inclusive(is_mark).flat_map(|piece| {
        <[_; 2]>::from(piece.split_at(piece.rfind(is_mark).unwrap_or(piece.len())))
    });
    pieces.filter(|word| !word.trim().is_empty()).collect()
}

pub(super) fn without_comments_and_literals(mut code: &str) -> String {
    const BRACKETS: [(&str, &str); 5] =
        [("//", "\n"), ("/*", "*/"), ("\"\"\"", "\"\"\""), ("\"", "\""), ("'", "'")];
    let mut kept = String::new();
    let mut closer = None;
    while let Some(next) = code.chars().next() {
        let mut step = next.len_utf8();
        match closer {
            Some(end) if code.starts_with(end) => (closer, step) = (None, str::len(end)),
            Some("\"\"\"" | "\"" | "'") if next == '\\' => {
                step += code[1..].chars().next().map_or(0, char::len_utf8)
            }
            Some(_) => {}
            // C++ may write a number as 100'000.
            None if next == '\'' && kept.ends_with(|c: char| c.is_ascii_digit()) => {}
            None => match BRACKETS.iter().find(|(start, _)| code.starts_with(start)) {
                Some((start, end)) => {
                    (closer, step) = (Some(*end), start.len());
                    kept.push(' ');
                }
                None => kept.push(next),
            },
        }
        code = &code[step..];
    }
    kept
}
