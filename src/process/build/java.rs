//! Java: which class to run, and a heap that fits the memory limit.

use std::fs;
use std::path::{Path, PathBuf};

use super::lexer::{without_comments_and_literals, words_and_brackets};
use super::{JUDGE_MACRO, Recipe, Workspace};
use crate::process::{Ending, MIB, Run};

/// What the virtual machine needs beside the heap.
const MACHINE_MEMORY: u64 = 128 * MIB;
/// The virtual machine does not start with a heap outside these bounds.
const HEAP_BOUNDS: (u64, u64) = (8 * MIB, 256 * 1024 * MIB);

pub(super) fn recipe(workspace: &Workspace<'_>) -> Result<Recipe, String> {
    let code = workspace.code.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(workspace.code);
    let stem = workspace.source.file_stem().unwrap_or_default().to_string_lossy();
    let names = Names::of(&String::from_utf8_lossy(code), &stem);
    // javac wants a public class in a file of the same name, with no byte-order mark.
    let mut file = workspace.source.to_owned();
    if names.file != stem || code != workspace.code {
        file = workspace.folder.join(format!("{}.java", names.file));
        fs::write(&file, code).map_err(|error| error.to_string())?;
    }
    let encoding = if str::from_utf8(code).is_ok() { "UTF-8" } else { "ISO-8859-1" };
    // Alone first, as on a judge: a `Stack.java` beside it would hide the library's class.
    let alone = words![
        "javac",
        "-encoding",
        encoding,
        "-cp",
        workspace.folder,
        "-d",
        workspace.folder,
        file
    ];
    let roots =
        std::env::join_paths(source_roots(workspace.source, &names.main)).unwrap_or_default();
    let with_neighbours = [alone.clone(), words!["-sourcepath", roots]].concat();

    let mut run = words!["java", "-Xss256m", "-XX:+UseSerialGC", "-XX:-UsePerfData"];
    // The user's locale would otherwise choose the encoding and the decimal mark.
    run.extend(words![
        "-Dfile.encoding=UTF-8",
        "-Dstdout.encoding=UTF-8",
        "-Duser.language=en",
        "-Duser.country=US"
    ]);
    run.extend(words![format!("-D{JUDGE_MACRO}=true"), "-cp", workspace.folder, names.main]);
    Ok(Recipe { attempts: vec![alone.into(), with_neighbours.into()], run })
}

/// The file's folder, and the one above its package's folders.
fn source_roots(source: &Path, class: &str) -> [PathBuf; 2] {
    let folder = Path::new(".").join(source).with_file_name("");
    let root = class.matches('.').fold(folder.clone(), |inner, _| inner.join(".."));
    [folder, root]
}

/// A heap whose old generation is the memory limit. Garbage is collected before it counts, so
/// only data in use can fill it.
pub(in crate::process) struct Heap {
    limit: u64,
    old: u64,
    young: u64,
}

impl Heap {
    pub(in crate::process) fn for_limit(limit: u64) -> Self {
        let old = limit.clamp(HEAP_BOUNDS.0, HEAP_BOUNDS.1);
        Self { limit, old, young: (old / 8).min(64 * MIB) }
    }

    pub(in crate::process) fn flags(&self) -> [String; 3] {
        [
            format!("-Xmx{}k", (self.old + self.young) / 1024),
            format!("-Xmn{}k", self.young / 1024),
            "-XX:+ExitOnOutOfMemoryError".to_owned(),
        ]
    }

    pub(in crate::process) fn most_resident(&self) -> u64 {
        self.limit.max(self.old).saturating_add(self.young + MACHINE_MEMORY)
    }

    /// The run's ending in terms of the user's limit.
    pub(in crate::process) fn ending_of(&self, run: &Run) -> Ending {
        let says_full = |stream: &Vec<u8>| {
            String::from_utf8_lossy(stream).contains("due to java.lang.OutOfMemoryError")
        };
        let is_full = match run.ending {
            Ending::Exited(3) => says_full(&run.output) || says_full(&run.errors),
            ending => matches!(ending, Ending::OutOfMemory { .. }),
        };
        if is_full { Ending::OutOfMemory { limit: self.limit } } else { run.ending }
    }
}

#[derive(Debug, PartialEq)]
struct Names {
    /// The stem that the source file must have.
    file: String,
    /// The full name of the class that holds `main`.
    main: String,
}

impl Names {
    fn of(code: &str, stem: &str) -> Self {
        let code = without_comments_and_literals(code);
        let words = words_and_brackets(&code);
        let (mut file, mut package) = (stem, String::new());
        // The open blocks, each with its name if it is a class's body.
        let (mut blocks, mut class, mut mains) = (Vec::new(), None, Vec::new());
        let mut statement = 0;
        for (at, &word) in words.iter().enumerate() {
            let (modifiers, rest) = (&words[statement..at], &words[at + 1..]);
            match (word, rest) {
                ("{", _) => blocks.push(class.take()),
                ("}", _) => drop(blocks.pop()),
                (";", _) => class = None,
                ("package", [name, ..]) => package = format!("{name}."),
                ("class" | "interface" | "enum" | "record", [name, ..]) if is_name(name) => {
                    class = Some(*name);
                    if blocks.is_empty() && modifiers.contains(&"public") {
                        file = name;
                    }
                }
                ("void", ["main", "(", parameters @ ..]) => {
                    if let Some(path) = blocks.iter().copied().collect::<Option<Vec<_>>>() {
                        let is_entry = modifiers.contains(&"static") && takes_strings(parameters);
                        mains.push((is_entry, path.join("$")));
                    }
                }
                _ => {}
            }
            if matches!(word, "{" | "}" | ";") {
                statement = at + 1;
            }
        }
        // Newer Java also starts a `main` that is not static or takes nothing.
        let best = mains
            .into_iter()
            .filter(|(_, class)| !class.is_empty())
            .min_by_key(|(is_entry, class)| (!is_entry, class != file, class != "Main"));
        let main = best.map_or(file.to_owned(), |(_, class)| class);
        Self { file: file.to_owned(), main: package + &main }
    }
}

/// Whether the parameters, up to their closing bracket, are one array of strings.
fn takes_strings(parameters: &[&str]) -> bool {
    let text: String = parameters.iter().copied().take_while(|word| *word != ")").collect();
    let text = text.trim_start_matches("final").trim_start_matches("java.lang.");
    let arrays = text.matches("[]").count() + text.matches("...").count();
    text.starts_with("String") && arrays == 1 && !text.contains(',')
}

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphanumeric() || "_$".contains(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_are_found_past_comments_and_literals() {
        let code = r#"package a.b; // public class Old {
            class Helper { char c = '{'; String s = "\" { void main", t = """ " { """; }
            public final class Main { static class Inner { } public static void main(String[] a) {} }"#;
        let names = Names { file: "Main".to_owned(), main: "a.b.Main".to_owned() };
        assert_eq!(Names::of(code, "solution"), names);
    }

    #[test]
    fn the_class_to_run_has_a_static_main_of_strings() {
        let entry = "public static void main(String[] a) {}";
        for other in [
            "void main() {}",
            "static void main() {}",
            "void main(String[] a) {}",
            "static void main(String a) {}",
            "static void main(int[] a) {}",
            "static void main(String[][] a) {}",
            "static void main(String[] a, int b) {}",
            "void f() { class Local { static void main(String[] a) {} } }",
        ] {
            let code = format!("class A {{ {other} }} class B {{ {entry} }} class C {{ {other} }}");
            assert_eq!(Names::of(&code, "A").main, "B", "{other}");
        }
        for (code, main) in [
            ("class A { void main() {} } class B { static void main(String a[]) {} }", "B"),
            ("class A { void main() {} } class B { static void main(final String... a) {} }", "B"),
            ("class A { static class B<T> { ENTRY } }", "A$B"),
            ("class Test { ENTRY } class Main { ENTRY } class Last { ENTRY }", "Main"),
            ("class Main { ENTRY } public class Sol { ENTRY }", "Sol"),
            ("class Go { static void main() {} }", "Go"),
            ("public class Heir extends Base {}", "Heir"),
            ("void main() {}", "x"),
        ] {
            assert_eq!(Names::of(&code.replace("ENTRY", entry), "x").main, main, "{code}");
        }
    }
}
