//! Gives a Windows program a large stack. The size stands in the file's header, where each linker
//! puts it by a flag of its own, so it is written there afterwards.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use crate::process::STACK;

/// Where a file says that its PE header is.
const HEADER_POINTER: u64 = 0x3C;
/// Within that header: the word that tells 32 bits from 64, and `SizeOfStackReserve`.
const MAGIC: u64 = 24;
const STACK_SIZE: u64 = MAGIC + 72;

pub(super) fn enlarge(program: &Path) -> io::Result<()> {
    let mut file = File::options().read(true).write(true).open(program)?;
    let mut word_at = |at| {
        let mut bytes = [0; 4];
        file.seek(SeekFrom::Start(at))?;
        file.read_exact(&mut bytes).map(|()| u64::from(u32::from_le_bytes(bytes)))
    };
    let header = word_at(HEADER_POINTER)?;
    let size = match (word_at(header)?, word_at(header + MAGIC)? & 0xFFFF) {
        (0x4550, 0x20B) => STACK,
        // Each thread reserves as much, and a 32-bit program has 2 GiB of addresses in all.
        (0x4550, 0x10B) => STACK / 2,
        _ => return Err(io::Error::other("the compiler made no Windows program")),
    };
    let size = size.max(word_at(header + STACK_SIZE)?) as u32;
    file.seek(SeekFrom::Start(header + STACK_SIZE))?;
    file.write_all(&size.to_le_bytes())
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_programs_stack_size_changes_and_it_only_grows() {
        let header = |magic: &[u8], mebibytes: u32| {
            let size = (mebibytes << 20).to_le_bytes();
            let parts: [&[u8]; 8] = [
                &[7; 0x3C],
                &[0x40, 0, 0, 0],
                b"PE\0\0",
                &[7; 20],
                magic,
                &[7; 70],
                &size,
                &[0; 9],
            ];
            parts.concat()
        };
        let enlarged = |bytes: Vec<u8>| {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, bytes).unwrap();
            super::enlarge(file.path()).ok().map(|()| std::fs::read(&file).unwrap())
        };
        for (magic, before, after) in [([11, 2], 2, 512), ([11, 1], 2, 256), ([11, 2], 999, 999)] {
            assert_eq!(enlarged(header(&magic, before)), Some(header(&magic, after)));
        }
        assert_eq!([header(&[0, 0], 2), b"\x7fELF".to_vec()].map(enlarged), [None, None]);
    }
}
