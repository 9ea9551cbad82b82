//! Turns UTF-16 into UTF-8 on the fly, and leaves every other stream alone.

use std::io::{self, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Judge files start with an ASCII character, so a zero among the first two bytes tells UTF-16
/// even without a byte-order mark.
pub(super) fn as_utf8<'a>(
    mut source: Box<dyn Read + Send + 'a>,
) -> io::Result<Box<dyn Read + Send + 'a>> {
    let mut head = Vec::new();
    source.by_ref().take(2).read_to_end(&mut head)?;
    let encoding = match head[..] {
        [0xFF, 0xFE] | [1..=0x7F, 0] => Some(UTF_16LE),
        [0xFE, 0xFF] | [0, 1..=0x7F] => Some(UTF_16BE),
        _ => None,
    };
    let whole = Cursor::new(head).chain(source);
    Ok(match encoding {
        Some(_) => Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(whole)),
        None => Box::new(whole),
    })
}

/// Normalises a file to UTF-8 with LF line ends, without byte-order or end-of-file marks. Nothing
/// else changes, so decoding twice is the same as once.
pub(crate) fn decoded(bytes: &[u8]) -> Vec<u8> {
    let mut utf8 = Vec::new();
    // Reading from memory cannot fail: malformed UTF-16 becomes replacement characters.
    let _ = as_utf8(Box::new(bytes)).and_then(|mut source| source.read_to_end(&mut utf8));
    let (mut text, mut rest) = (Vec::with_capacity(utf8.len()), &utf8[..]);
    loop {
        let (byte, after) = match rest {
            // Joined files have a byte-order mark at the start of each.
            [0xEF, 0xBB, 0xBF, after @ ..] if matches!(text[..], [] | [.., b'\n']) => (None, after),
            [b'\r', b'\n', after @ ..] | [b'\r', after @ ..] => (Some(b'\n'), after),
            [byte, after @ ..] => (Some(*byte), after),
            [] => break,
        };
        text.extend(byte);
        rest = after;
    }
    // The end-of-file mark of DOS tools.
    while text.pop_if(|byte| *byte == 0x1A).is_some() {}
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_encoding_and_the_line_ends_change() {
        for (saved, text) in [
            ("\u{FEFF}\r\n1 2 \r\n\r\u{FEFF}3\t\n\n\x1A".as_bytes(), &b"\n1 2 \n\n3\t\n\n"[..]),
            (b"\xFF\xFE7\0\r\0\n\0", b"7\n"),
            (b"\x007", b"7"),
            (b" 010.5 \xFF", b" 010.5 \xFF"),
            ("1\u{FEFF}2".as_bytes(), "1\u{FEFF}2".as_bytes()),
            (b"", b""),
        ] {
            assert_eq!([decoded(saved), decoded(text)], [text; 2]);
        }
    }
}
