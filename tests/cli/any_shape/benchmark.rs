//! The shrinking benchmark's problems at a small size. Run as `benchmark ROLE SHAPE`.

#[path = "../../../benches/shrinking/shapes/mod.rs"]
mod shapes;

use std::{env, io, process};

use shapes::SHAPES;

fn main() {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let [role, name] = &arguments[..] else {
        let tokens = |text: &str| text.split_ascii_whitespace().count();
        return SHAPES.iter().for_each(|shape| println!("{} {}", shape.name, tokens(shape.witness)));
    };
    let shape = SHAPES.iter().find(|shape| shape.name == name).unwrap();
    let output = match role.as_str() {
        "gen" => Some((shape.generate)(1, 2_000)),
        _ => (shape.solve)(&io::read_to_string(io::stdin()).unwrap(), role == "faulty"),
    };
    print!("{}", output.unwrap_or_else(|| process::exit(1)));
}
