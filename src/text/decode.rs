//! Turns UTF-16 into UTF-8 on the fly, and leaves every other stream alone.

use std::io::{self, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Judge files start with an ASCII character, so a zero among the first two bytes tells UTF-16
/// even without a byte-order mark.
pub(super) fn as_utf8<'a>(mut source: Box<dyn Read + Send + 'a>) -> io::Result<Box<dyn Read + Send + 'a>> {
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
