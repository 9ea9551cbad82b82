//! Keeps built programs from one audit to the next.
//!
//! An entry is one file, named for its [`Key`]. It appears whole, and is copied out before use, so
//! audits that run at once need no lock. Any error only means that the program is built again.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::process::MIB;

/// Past this, the entries that were used longest ago go.
const MAX_SIZE: u64 = 256 * MIB;
/// Only files of this extension are ever removed.
const EXTENSION: &str = "gainsay-build";

/// A hash of all that a build depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key([u64; 2]);

impl Key {
    pub(super) fn of(value: impl Hash) -> Self {
        Self([0u8, 1].map(|half| {
            let mut hasher = DefaultHasher::new();
            (half, &value).hash(&mut hasher);
            hasher.finish()
        }))
    }

    /// What stands before the program in its entry, so that damage shows.
    fn checksum(self, program: &[u8]) -> [u8; 8] {
        Self::of((self, program)).0[0].to_le_bytes()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Cache {
    folder: PathBuf,
    max_size: u64,
}

impl Cache {
    /// `None` if the user has no place for one, or has turned it off.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "the library keeps no builds"))]
    pub(crate) fn from_environment() -> Option<Self> {
        let usual = || {
            let set =
                std::env::var_os(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" })
                    .map(PathBuf::from);
            let caches = set.filter(|path| path.is_absolute());
            Some(caches.or_else(|| Some(std::env::home_dir()?.join(".cache")))?.join("gainsay"))
        };
        let folder = std::env::var_os("GAINSAY_CACHE").map(PathBuf::from).or_else(usual)?;
        (!folder.as_os_str().is_empty()).then_some(Self { folder, max_size: MAX_SIZE })
    }

    fn entry(&self, Key([high, low]): Key) -> PathBuf {
        self.folder.join(format!("{high:016x}{low:016x}.{EXTENSION}"))
    }

    /// Writes the program with this key to `binary`.
    pub(super) fn restore(&self, key: Key, binary: &Path) -> io::Result<()> {
        let (mut entry, mut bytes) = (File::open(self.entry(key))?, Vec::new());
        entry.read_to_end(&mut bytes)?;
        let is_whole = |(sum, program): &(&[u8; 8], &[u8])| **sum == key.checksum(program);
        let (_, program) =
            bytes.split_first_chunk().filter(is_whole).ok_or(io::ErrorKind::InvalidData)?;
        // Windows sets a time only on a file that is open for writing.
        let writable = File::options().write(true).open(self.entry(key));
        let _ = writable.and_then(|entry| entry.set_modified(SystemTime::now()));

        let mut copy = File::create(binary)?;
        copy.write_all(program)?;
        copy.set_permissions(entry.metadata()?.permissions())?;
        // A process that another thread is starting has inherited `copy`, and until it closes that,
        // the file is too busy to run. The lock passes only then.
        copy.lock()?;
        drop(copy);
        File::open(binary)?.lock_shared()
    }

    pub(super) fn store(&self, key: Key, binary: &Path) -> io::Result<()> {
        let metadata = fs::metadata(binary)?;
        // A large table in the binary must not push out everything else.
        if metadata.len() > self.max_size / 4 {
            return Ok(());
        }
        let program = fs::read(binary)?;
        fs::create_dir_all(&self.folder)?;
        let mut entry =
            tempfile::NamedTempFile::with_suffix_in(format!(".{EXTENSION}"), &self.folder)?;
        entry.write_all(&[&key.checksum(&program), &program[..]].concat())?;
        entry.as_file().set_permissions(metadata.permissions())?;
        entry.persist(self.entry(key))?;
        self.evict()
    }

    fn evict(&self) -> io::Result<()> {
        let paths = fs::read_dir(&self.folder)?.flatten().map(|entry| entry.path());
        let ours = paths.filter(|path| path.extension() == Some(EXTENSION.as_ref()));
        let mut entries = Vec::from_iter(ours.filter_map(|path| {
            let metadata = fs::metadata(&path).ok()?;
            Some((metadata.modified().ok()?, metadata.len(), path))
        }));
        entries.sort();
        let mut size = 0;
        for (_, length, path) in entries.into_iter().rev() {
            size += length;
            if size > self.max_size {
                // Another audit may have been quicker.
                let _ = fs::remove_file(path);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    struct Fixture(tempfile::TempDir, Cache);

    impl Fixture {
        fn new(max_size: u64) -> Self {
            let root = tempfile::tempdir().unwrap();
            let cache = Cache { folder: root.path().join("cache"), max_size };
            Self(root, cache)
        }

        /// The program of a key is its number, so many times.
        fn store(&self, number: u8, length: usize) {
            let binary = tempfile::NamedTempFile::new_in(&self.0).unwrap();
            fs::write(&binary, vec![number; length]).unwrap();
            let _ = self.1.store(Key::of(number), binary.path());
        }

        fn restored(&self, number: u8) -> Option<Vec<u8>> {
            let binary = tempfile::NamedTempFile::new_in(&self.0).unwrap();
            self.1.restore(Key::of(number), binary.path()).ok()?;
            fs::read(binary).ok()
        }
    }

    #[test]
    fn an_entry_that_is_cut_or_under_another_name_is_not_used() {
        let fixture = Fixture::new(MAX_SIZE);
        let entry = |number: u8| fixture.1.entry(Key::of(number));
        fixture.store(1, 50);
        fs::copy(entry(1), entry(2)).unwrap();
        assert_eq!([1, 2, 3].map(|it| fixture.restored(it)), [Some(vec![1; 50]), None, None]);
        for length in [57, 3] {
            File::options().write(true).open(entry(1)).unwrap().set_len(length).unwrap();
            assert_eq!(fixture.restored(1), None);
        }
    }

    #[test]
    fn the_entries_used_longest_ago_go_and_no_other_file_does() {
        let fixture = Fixture::new(400);
        for number in 0..4 {
            fixture.store(number, 92);
            let then = SystemTime::now() - Duration::from_secs(100 - u64::from(number));
            let entry = File::options().write(true).open(fixture.1.entry(Key::of(number)));
            entry.unwrap().set_modified(then).unwrap();
        }
        let notes = fixture.1.folder.join("notes.txt");
        fs::write(&notes, [0; 999]).unwrap();
        assert!(fixture.restored(0).is_some());
        fixture.store(4, 92);
        fixture.store(5, 101);
        let kept = Vec::from_iter((0..6).filter(|&number| fixture.restored(number).is_some()));
        assert_eq!((kept, notes.exists()), (vec![0, 2, 3, 4], true));
    }

    #[test]
    fn audits_that_store_and_evict_at_once_get_the_right_program_or_none() {
        let fixture = Fixture::new(40_000);
        let work = |first: u8| {
            let hits = (first..first + 60).map(|turn| turn % 6).filter_map(|number| {
                fixture.store(number, 9_000);
                Some((number, fixture.restored(number)?))
            });
            hits.inspect(|(number, program)| assert_eq!(*program, [*number; 9_000])).count()
        };
        let hits: usize = std::thread::scope(|scope| {
            let threads = [0, 1, 2, 3].map(|first| scope.spawn(move || work(first)));
            threads.into_iter().map(|thread| thread.join().unwrap()).sum()
        });
        assert!(hits > 0);
    }
}
