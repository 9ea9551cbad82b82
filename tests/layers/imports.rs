//! Finds the paths by which a source file refers to other modules.
//!
//! It reads tokens, not syntax, so that a path inside a macro counts too. Comments and strings
//! do not.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The segments of a path from the crate's root.
pub type ModulePath = Vec<String>;

/// One name of a `use`, or a path in code that starts at `crate` or `super`.
pub struct Import {
    pub line: usize,
    pub module: ModulePath,
    /// Another crate's item reads as a child of `module`, and so stays within its row.
    pub target: ModulePath,
    /// The name that a `use` gives the target in `module`.
    pub name: Option<String>,
}

/// `file` is relative to `src`, with forward slashes.
pub fn imports_of(file: &str, source: &str) -> Vec<Import> {
    let mut module: ModulePath =
        file.trim_end_matches(".rs").split('/').map(str::to_owned).collect();
    module.pop_if(|last| last == "mod");
    scan(source.parse().unwrap_or_else(|error| panic!("{file}: {error}")), &module)
}

fn scan(stream: TokenStream, module: &[String]) -> Vec<Import> {
    use TokenTree::{Group, Ident};
    let (tokens, mut imports) = (Vec::from_iter(stream), Vec::new());
    let mut rest = &tokens[..];
    while let [first, tail @ ..] = rest {
        rest = match (first, tail) {
            (Ident(word), [Ident(name), Group(body), tail @ ..]) if word == "mod" => {
                imports.extend(scan(body.stream(), &[module, &[name.to_string()]].concat()));
                tail
            }
            // `pub(crate)` and its like import nothing.
            (Ident(word), [Group(_), tail @ ..]) if word == "pub" => tail,
            (Ident(word), _) if word == "use" || word == "crate" || word == "super" => {
                let is_use = word == "use";
                let mut found = |line, target, name: String| {
                    let (module, name) = (module.to_vec(), is_use.then_some(name));
                    imports.push(Import { line, module, target, name });
                };
                read_tree(if is_use { tail } else { rest }, module.to_vec(), &mut found)
            }
            (Group(group), _) => {
                imports.extend(scan(group.stream(), module));
                tail
            }
            _ => tail,
        };
    }
    imports
}

/// Reads a path, or a tree such as `a::{b, c::*}`, that goes on from `path`. Returns what follows.
fn read_tree<'t>(
    tokens: &'t [TokenTree],
    mut path: ModulePath,
    found: &mut dyn FnMut(usize, ModulePath, String),
) -> &'t [TokenTree] {
    let [first, rest @ ..] = tokens else { return tokens };
    match first {
        TokenTree::Group(list) if list.delimiter() == Delimiter::Brace => {
            for branch in Vec::from_iter(list.stream()).split(|token| is(token, ",")) {
                read_tree(branch, path.clone(), found);
            }
            return rest;
        }
        _ if is(first, "crate") => path.clear(),
        _ if is(first, "super") => drop(path.pop()),
        _ if is(first, "self") => {}
        _ => path.push(first.to_string()),
    }
    let name = match rest {
        [one, two, next, ..] if is(one, ":") && is(two, ":") && !is(next, "<") => {
            return read_tree(&rest[2..], path, found);
        }
        [word, alias, ..] if is(word, "as") => alias.to_string(),
        _ => path.last().cloned().unwrap_or_default(),
    };
    found(first.span().start().line, path, name);
    rest
}

fn is(token: &TokenTree, text: &str) -> bool {
    token.to_string() == text
}
