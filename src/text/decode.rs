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

/// A text of unknown format as a judge would hold it: UTF-8, with LF after every line and no
/// white space at the end of a line or of the file.
pub(crate) fn normalized(bytes: &[u8]) -> io::Result<String> {
    let mut text = String::new();
    as_utf8(Box::new(bytes))?.read_to_string(&mut text)?;
    let text = text.replace("\r\n", "\n").replace(['\r'], "\n").replace('\u{FEFF}', "");
    let text = text.trim_end_matches('\x1A').trim_end().trim_start_matches('\n');
    if text.is_empty() {
        return Err(io::Error::other("the file is empty"));
    }
    Ok(text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_normalized_and_an_empty_one_refused() {
        assert_eq!(
            normalized("\u{FEFF}\r\n1 2 \r\n\r3\t\n\n\x1A".as_bytes()).unwrap(),
            "1 2\n\n3\n"
        );
        assert_eq!(normalized(b"\xFF\xFE7\0").unwrap(), "7\n");
        assert_eq!(normalized(b"\x007").unwrap(), "7\n");
        assert!(normalized(b" \n").is_err() && normalized(b"1 \xFF").is_err());
    }
}
