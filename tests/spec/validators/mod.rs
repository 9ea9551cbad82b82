//! Input validators for twelve problem statements.
//!
//! They were written by a model from the statements alone, without sight of the reader they are
//! compared with.

mod graphs;
mod scanner;
mod sequences;
mod text;

pub use scanner::Scanner;

/// Reads one input, and gives `None` at the first rule it breaks.
pub type Validator = fn(&mut Scanner) -> Option<()>;

/// Every validator, by the name of its problem.
pub const ALL: [(&str, Validator); 12] = [
    ("roads", graphs::roads),
    ("subtree_queries", sequences::subtree_queries),
    ("permutation_cases", sequences::permutation_cases),
    ("maze", text::maze),
    ("shopping_lists", sequences::shopping_lists),
    ("dictionary", text::dictionary),
    ("circles", sequences::circles),
    ("prerequisites", graphs::prerequisites),
    ("pairing", sequences::pairing),
    ("coloured_tree", graphs::coloured_tree),
    ("price_tables", sequences::price_tables),
    ("matchmaking", graphs::matchmaking),
];

/// Whether `text` is one valid input with nothing after it. [`Scanner`] describes the two modes.
pub fn accepts(validator: Validator, text: &str, strict: bool) -> bool {
    let mut scanner = Scanner::new(text, strict);
    validator(&mut scanner).is_some() && scanner.at_end()
}
