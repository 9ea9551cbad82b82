//! Holds the imports in `src`, those of unit tests included, to the layout in the docs.

mod imports;

use std::fs;
use std::path::Path;

use imports::{Import, imports_of};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// From the top down. A folder that is not listed belongs to the row that holds it.
const ROWS: [&str; 11] = [
    "cli",
    "problems",
    "harness",
    "harness/trials",
    "harness/campaign",
    "harness/report",
    "harness/problem",
    "spec",
    "choice",
    "process",
    "text",
];

/// The files above every row.
const CRATE_ROOTS: [&str; 2] = ["lib.rs", "main.rs"];

fn is_within(path: &[String], folder: &str) -> bool {
    (path.join("/") + "/").starts_with(&format!("{folder}/"))
}

/// `None` for the crate's root, which sorts above all rows.
fn row_of(path: &[String]) -> Option<usize> {
    ROWS.iter().rposition(|folder| is_within(path, folder))
}

impl Import {
    fn leaves_its_row(&self) -> bool {
        row_of(&self.target) != row_of(&self.module)
    }

    /// Whether `target` goes through the name that this import makes.
    fn is_relay_for(&self, target: &[String]) -> bool {
        let next = target.strip_prefix(&self.module[..]).and_then(<[_]>::first);
        next.is_some() && next == self.name.as_ref() && self.leaves_its_row()
    }

    fn breach(&self, all: &[(&str, Self)]) -> Option<&'static str> {
        let Self { module, target, name, .. } = self;
        if row_of(module).is_none() {
            Some("is imported by a file that has no row")
        } else if row_of(target) < row_of(module) {
            Some("points up")
        } else if name.as_deref() == Some("*") && self.leaves_its_row() {
            Some("hides what it takes from another row")
        } else if all.iter().any(|(_, other)| other.is_relay_for(target)) {
            Some("does not name the module that it means")
        } else if is_within(module, "harness/campaign")
            && is_within(target, "harness/problem")
            && !is_within(target, "harness/problem/evidence")
        {
            Some("must reach the campaign through `Trial`")
        } else {
            None
        }
    }
}

/// One message for each import that breaks a rule. Each file is a name and its source.
fn breaches(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Vec<String> {
    let mut all = Vec::new();
    for (file, source) in files.iter().map(|(file, source)| (file.as_ref(), source.as_ref())) {
        if !CRATE_ROOTS.contains(&file) {
            all.extend(imports_of(file, source).into_iter().map(|import| (file, import)));
        }
    }
    let message = |(file, import): &(&str, Import)| {
        let (breach, target) = (import.breach(&all)?, import.target.join("::"));
        Some(format!("src/{file}:{}: crate::{target} {breach}", import.line))
    };
    all.iter().filter_map(message).collect()
}

/// The Rust files under `src/FOLDER`, where `folder` is empty or ends in a slash.
fn sources(folder: &str) -> Vec<(String, String)> {
    let mut files = Vec::new();
    for entry in fs::read_dir(Path::new(ROOT).join("src").join(folder)).unwrap() {
        let path = entry.unwrap().path();
        let name = format!("{folder}{}", path.file_name().unwrap().display());
        if path.is_dir() {
            files.extend(sources(&(name + "/")));
        } else if name.ends_with(".rs") {
            files.push((name, fs::read_to_string(path).unwrap()));
        }
    }
    files
}

#[test]
fn every_import_points_down_and_names_its_module() {
    let breaches = breaches(&sources(""));
    assert!(breaches.is_empty(), "see docs/architecture.md\n{}", breaches.join("\n"));
}

#[test]
fn an_upward_import_is_found_at_the_end_of_every_real_file() {
    let mut files = sources("");
    files.retain(|(file, _)| !file.starts_with("cli/") && !CRATE_ROOTS.contains(&&**file));
    assert!(ROWS[1..].iter().all(|row| files.iter().any(|(file, _)| file.starts_with(row))));
    for (file, source) in files {
        let line = source.lines().count() + 1;
        let planted = format!("src/{file}:{line}: crate::cli::main points up");
        assert!(breaches(&[(file, source + "use crate::cli::main;")]).contains(&planted));
    }
}

#[test]
fn an_upward_import_is_found_however_it_is_spelled() {
    for (source, target) in [
        ("use crate::harness::audit::Audit;", "harness::audit::Audit"),
        ("use crate::Audit;", "Audit"),
        ("use crate as root;", ""),
        ("use super::super::campaign::{self};", "harness::campaign"),
        ("use crate::{text::Tokens, harness::{report, trials::*}};", "harness::trials::*"),
        ("use {std::fmt, crate::cli as command};", "cli"),
        ("pub(crate) use crate::problems::fund;", "problems::fund"),
        ("fn f() { crate::problems::solve::<P>(); }", "problems::solve"),
        ("fn f() { assert!(super::super::audit::run()); }", "harness::audit::run"),
        ("macro_rules! m { () => { $crate::cli::main() } }", "cli::main"),
        ("#[cfg(test)] mod tests { use super::super::super::cases; }", "harness::cases"),
    ] {
        assert_eq!(
            breaches(&[("harness/report/save.rs", source)]),
            [format!("src/harness/report/save.rs:1: crate::{target} points up")]
        );
    }
}

#[test]
fn what_points_down_or_is_no_import_passes() {
    let source = r#"
        //! Used by [`Audit`](crate::Audit).
        use std::fmt::{self, Write};
        use super::{Report, render::*};
        use crate::harness::problem::Problem;
        pub(crate) const HINT: &str = "use crate::cli;"; // use crate::cli;
        pub(in crate::harness) fn f() -> impl Sized + use<> { crate::text::escape(b"") }
        mod tests { use super::super::Verdict; use super::*; }
    "#;
    assert_eq!(breaches(&[("harness/report/save.rs", source)]), [""; 0]);
}

#[test]
fn an_import_may_not_pass_through_another_row() {
    let user = ("harness/audit.rs", "use super::Report;");
    for relay in ["pub use report::Report;", "use crate::text::Tokens as Report;"] {
        assert_eq!(
            breaches(&[("harness/mod.rs", relay), user]),
            [
                "src/harness/audit.rs:1: crate::harness::Report does not name the module that it means"
            ]
        );
    }
    assert_eq!(breaches(&[("harness/mod.rs", "pub use cases::Report;"), user]), [""; 0]);
    assert_eq!(
        breaches(&[("harness/mod.rs", "pub use report::*;"), user]),
        ["src/harness/mod.rs:1: crate::harness::report::* hides what it takes from another row"]
    );
}

#[test]
fn the_campaign_takes_only_counts_from_the_problem() {
    let source = "use super::problem::{Problem, evidence::Evidence};";
    let breach = "crate::harness::problem::Problem must reach the campaign through `Trial`";
    assert_eq!(
        breaches(&[("harness/campaign/mod.rs", source)]),
        [format!("src/harness/campaign/mod.rs:1: {breach}")]
    );
}

#[test]
fn a_new_folder_needs_a_row() {
    assert_eq!(
        breaches(&[("texts/mod.rs", "use crate::text;")]),
        ["src/texts/mod.rs:1: crate::text is imported by a file that has no row"]
    );
}

#[test]
fn the_docs_show_these_rows_in_this_order() {
    let expected = ROWS.map(|row| match row.split_once('/') {
        Some((_, inner)) => format!("  {inner}"),
        None => format!("src/{row}"),
    });
    for page in ["README.md", "docs/architecture.md"] {
        let text = fs::read_to_string(Path::new(ROOT).join(page)).unwrap();
        let tree = text.lines().skip_while(|line| !line.starts_with("src/"));
        let shown = tree.take_while(|line| !line.is_empty() && *line != "```");
        let folders: Vec<_> = shown.filter_map(|line| Some(line.split_once("/ ")?.0)).collect();
        assert_eq!(folders, expected, "{page}");
    }
}
