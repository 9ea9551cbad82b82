use std::fmt::Debug;

use arbitrary::Unstructured;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::decimal::Decimal;
use crate::choice::size::Size;
use crate::spec::Spec;

/// Lines have `;` between them, and the input's have `/`.
fn spec(layout: &str, constraints: &str) -> Spec {
    format!("Input;{layout};Constraints;{constraints}").replace(';', "\n").parse().unwrap()
}

/// The input reads as `value`. It and many generated ones print back as they were.
#[track_caller]
fn assert_reads<T: DeserializeOwned + Serialize + PartialEq + Debug>(
    spec: &Spec,
    input: &str,
    value: T,
) {
    let input = input.replace('/', "\n") + "\n";
    assert_eq!(spec.deserialize::<T>(&input).unwrap(), value);
    let generated = (0..50).map(|seed| {
        let mut bytes = [0; 512];
        fastrand::Rng::with_seed(seed).fill(&mut bytes);
        spec.generate(&mut Unstructured::new(&bytes), Size::Tiny).unwrap()
    });
    for input in generated.chain([input]) {
        let printed = spec.serialize(&spec.deserialize::<T>(&input).unwrap()).unwrap();
        assert_eq!(spec.laid_out(&spec.read(printed).unwrap()).unwrap(), input);
    }
}

fn misfit<T: DeserializeOwned + Debug>(spec: &Spec, input: &str) -> String {
    spec.deserialize::<T>(&input.replace('/', "\n")).unwrap_err().to_string()
}

macro_rules! types {
    ($($item:item)*) => { $(#[derive(Debug, PartialEq, Deserialize, Serialize)] $item)* };
}

fn graph() -> Spec {
    spec("N M;u_1 v_1 w_1;...;u_M v_M w_M", "1 <= N <= 9;0 <= M <= 9;1 <= u_i, v_i <= N;|w_i| <= 9")
}

#[test]
fn a_table_is_columns_or_rows_and_its_length_needs_no_field() {
    types! {
        struct Columns { w: Vec<i8>, m: u8, v: Vec<usize>, u: Vec<usize>, n: usize }
        struct Rows<T> { n: usize, edges: Vec<T> }
        struct Edge { w: i64, u: u32, v: u32 }
    }
    let (spec, input) = (graph(), "3 2/1 2 -5/3 1 7");
    assert_reads(
        &spec,
        input,
        Columns { w: vec![-5, 7], m: 2, v: vec![2, 1], u: vec![1, 3], n: 3 },
    );
    assert_reads(&spec, input, Rows { n: 3, edges: vec![(1, 2, -5), (3, 1, 7)] });
    assert_reads(&spec, input, Rows { n: 3, edges: vec![vec![1, 2, -5], vec![3, 1, 7]] });
    assert_reads(&spec, input, (3, vec![[1, 2, -5], [3, 1, 7]]));
    assert_reads(&spec, "3 1/1 2 -5", Rows { n: 3, edges: vec![Edge { w: -5, u: 1, v: 2 }] });
}

#[test]
fn a_struct_is_matched_with_each_table_anew() {
    types! { struct Point { x: u8, y: u8 } }
    let spec = spec("N;repeat N:;  x y;repeat N:;  y x", "1 <= N, x, y <= 9");
    assert_reads(&spec, "1/2 3/4 5", (vec![Point { x: 2, y: 3 }], vec![Point { x: 5, y: 4 }]));
}

#[test]
fn rows_nest_and_may_have_lengths_of_their_own() {
    types! { struct Matrix { a: Vec<Vec<bool>>, b: [u64; 2] } }
    let layout = "H W;A_{1,1} ... A_{1,W};...;A_{H,1} ... A_{H,W};B_1 ... B_2";
    let matrix = spec(layout, "1 <= H, W <= 9;0 <= A <= 1;0 <= B <= 10^19");
    let value = Matrix { a: vec![vec![true, false]], b: [10u64.pow(19), 0] };
    assert_reads(&matrix, "1 2/1 0/10000000000000000000 0", value);
    let lists = spec("N;repeat N:;  K B_1 ... B_K", "1 <= N <= 9;0 <= K <= 9;|B_i| <= 10^30");
    assert_reads(&lists, "2/0/2 -1 5", vec![vec![], vec![-1i128, 5]]);
    assert_reads(&spec("N;p_2 ... p_N", "1 <= N <= 9;1 <= p_i < i"), "3/1 2", vec![1, 2]);
    assert_reads(&spec("N;A_1 ... A_N", "1 <= N, A_i <= 9"), "2/5 6", (2, vec![5, 6]));
}

#[test]
fn strings_words_and_decimals_have_their_types() {
    types! {
        struct Input<S, D, X> { s: S, d: D, x: X }
        enum Way { Right, Left }
    }
    let constraints = "1 <= N <= 9;S is a string of 0-9;|S| = N;d is one of left RIGHT;|x| <= 9;x has up to 2 decimals";
    let (spec, input) = (spec("N;S d x", constraints), "2/07 left -0.5");
    assert_reads(&spec, input, Input { s: "07".to_owned(), d: Way::Left, x: Decimal::<2>(-50) });
    assert_reads(&spec, input, Input { s: vec!['0', '7'], d: "left".to_owned(), x: -0.5 });
    assert_reads(
        &spec,
        input,
        Input { s: b"07".to_vec(), d: b"left".to_vec(), x: Decimal::<3>(-500) },
    );
    assert_reads(&spec, input, Input { s: vec![0u32, 7], d: Way::Left, x: "-0.5".to_owned() });
    for (why, said) in [
        (
            misfit::<Input<String, Way, i64>>(&spec, input),
            "`x` of `Input` does not fit the spec: the value has decimals",
        ),
        (
            misfit::<Input<String, Way, Decimal<1>>>(&spec, "1/0 left 0.25"),
            "`0.25` is no `Decimal<1>`",
        ),
        (
            misfit::<Input<u64, Way, f64>>(&spec, input),
            "`s` of `Input` does not fit the spec: invalid type: the string `07`",
        ),
        (misfit::<Input<String, char, f64>>(&spec, input), "`d` of `Input`"),
        (misfit::<Input<f64, Way, f64>>(&spec, input), "the string `07`, expected f64"),
        (misfit::<Input<String, Way, u8>>(&spec, "1/0 left 5"), "the value has decimals"),
    ] {
        assert!(why.contains(said), "{why}");
    }
}

#[test]
fn a_byte_is_a_character_of_a_word_or_of_a_long_number() {
    assert_eq!(spec("d", "d is one of L up").deserialize::<u8>("L").unwrap(), b'L');
    assert_eq!(spec("N", "1 <= N <= 10^100").deserialize::<Vec<u8>>("12").unwrap(), b"12");
}

#[test]
fn blocks_are_lists_and_a_one_of_is_an_enum() {
    types! {
        struct Case<Query> { a: Vec<i32>, queries: Vec<Query> }
        enum InOrder { Set { x: i32, p: usize }, Sum(usize, usize), Push(Vec<i32>), Undo }
        enum Named { Undo, #[serde(rename = "?")] Sum(usize, usize), Set(usize, i32), Push(Vec<i32>) }
        enum Swapped { Sum { l: usize, r: usize }, Change(usize, i32), Push(Vec<i32>), Undo }
        enum Short { Set(usize, i32) }
        enum Bare { Set, Sum, Push, Undo }
    }
    let layout = "repeat until 0 0:;  N Q;  A_1 ... A_N;  repeat Q:;    one of:;      set p x;      ? l r;      push K B_1 ... B_K;      undo";
    let spec =
        spec(layout, "1 <= N, Q, K <= 9;|A_i|, |x|, |B_i| <= 9;1 <= p <= N;1 <= l <= r <= N");
    let input = "2 4/5 6/undo/set 2 -3/push 1 8/? 1 2/0 0";
    let queries = vec![
        InOrder::Undo,
        InOrder::Set { x: -3, p: 2 },
        InOrder::Push(vec![8]),
        InOrder::Sum(1, 2),
    ];
    assert_reads(&spec, input, vec![Case { a: vec![5, 6], queries }]);
    let queries = vec![Named::Undo, Named::Set(2, -3), Named::Push(vec![8]), Named::Sum(1, 2)];
    assert_reads(&spec, input, vec![Case { a: vec![5, 6], queries }]);
    assert!(
        misfit::<Vec<Case<Swapped>>>(&spec, input)
            .starts_with("one of the fields `l`, `r` of `Sum`")
    );
    assert!(misfit::<Vec<Case<Short>>>(&spec, input).contains("`Short` needs 4 variants"));
    assert!(misfit::<Vec<Case<Bare>>>(&spec, input).ends_with("its line has (`p`, `x`)"));
}

#[test]
fn the_exact_name_comes_first_and_letter_case_counts_only_where_it_must() {
    types! {
        struct Both { n: u8, #[serde(rename = "N")] big: u8, x1: u8, k: u8, k_i: Vec<u8> }
        struct Unclear { ab: u8 }
        struct Misnamed { z_i: Vec<u8> }
    }
    let both = spec("N n X_1 k;k_1 ... k_N", "1 <= N, n, X_1, k, k_i <= 9");
    assert_reads(&both, "1 2 3 4/5", Both { n: 2, big: 1, x1: 3, k: 4, k_i: vec![5] });
    assert!(misfit::<Misnamed>(&both, "1 2 3 4/5").contains("no value has that name"));
    let why = misfit::<Unclear>(&spec("Ab aB", "1 <= Ab, aB <= 9"), "1 2");
    assert!(
        why.starts_with(
            "the field `ab` of `Unclear` does not fit the spec: it may be `Ab` or `aB`"
        )
    );
}

#[test]
fn a_type_that_does_not_fit_names_its_field() {
    types! {
        struct Misspelled { u: Vec<u8>, weight: Vec<i8> }
        struct Optional { u: Vec<u8>, k: Option<u8> }
        struct Weights<T> { w: T }
        struct Edges<T> { edges: T }
        struct Two { first: Vec<(u8, u8, i8)>, second: Vec<(u8, u8, i8)> }
    }
    let (spec, input) = (graph(), "3 2/1 2 -5/3 1 7");
    for (why, place, cause) in [
        (
            misfit::<Misspelled>(&spec, input),
            "the field `weight` of `Misspelled`",
            "(`N`, `M`, a list of (`u`, `v`, `w`))",
        ),
        (misfit::<Optional>(&spec, input), "the field `k`", "no value has that name"),
        (misfit::<Weights<i64>>(&spec, input), "the field `w`", "a list of `w`, expected i64"),
        (
            misfit::<Weights<Vec<usize>>>(&spec, input),
            "the field `w`",
            "integer `-5`, expected usize",
        ),
        (misfit::<Weights<Vec<Vec<i8>>>>(&spec, input), "the field `w`", "a single number"),
        (misfit::<Weights<[i8; 1]>>(&spec, input), "the field `w`", "expected i8"),
        (misfit::<Edges<Vec<(u8, u8)>>>(&spec, input), "the field `edges`", "a tuple of size 2"),
        (
            misfit::<Edges<Vec<i8>>>(&spec, input),
            "the field `edges`",
            "(`u`, `v`, `w`), expected i8",
        ),
        (misfit::<Two>(&spec, input), "one of the fields `first`, `second`", "has 1 of those"),
        (misfit::<u8>(&spec, input), "the input's type", "expected u8"),
    ] {
        assert!(why.starts_with(place) && why.contains(cause), "{why}");
    }
}

#[test]
fn what_is_printed_must_be_whole_and_of_one_length() {
    types! {
        struct Ends { n: u8, u: Vec<u8>, v: Vec<u8> }
    }
    let why = |v| graph().serialize(&Ends { n: 1, u: vec![1], v }).unwrap_err().to_string();
    assert!(why(vec![1]).ends_with("it needs a field for `w`"));
    assert!(
        why(vec![]).starts_with("the field `v`") && why(vec![]).ends_with("another column with 1")
    );
}

#[test]
fn what_would_be_misread_is_refused() {
    types! {
        enum Swapped { Update(u8), Query(u8) }
        enum Numbered { Type1(u8), Type2(u8) }
        struct Row { n: usize, c: Vec<u32> }
        struct ByColumns { ab: Vec<(u8, u8)>, cd_pairs: Vec<(u8, u8)> }
        struct ByLength { moves: Vec<(u8, u8)>, queries: Vec<(u8, u8)> }
    }
    let one_of = |first, second| spec(&format!("one of:;  {first} x;  {second} x"), "1 <= x <= 9");
    assert_reads(&one_of("U", "Q"), "Q 1", Swapped::Query(1));
    assert_reads(&one_of("1", "2"), "1 1", Numbered::Type1(1));
    assert!(misfit::<Swapped>(&one_of("Q", "U"), "Q 1").contains("named or ordered"));
    assert!(misfit::<Numbered>(&one_of("2", "1"), "1 1").contains("named or ordered"));
    let tables = |first, second| {
        let layout = format!("M Q;{first};{second}");
        spec(&layout, "1 <= M, Q <= 9;1 <= a_i, b_i, c_i, d_i <= 9")
    };
    let (ab, cd) = ("repeat M:;  a_i b_i", "repeat Q:;  c_i d_i");
    let (in_order, swapped, input) = (tables(ab, cd), tables(cd, ab), "1 1/1 2/3 4");
    assert_reads(&in_order, input, ByColumns { ab: vec![(1, 2)], cd_pairs: vec![(3, 4)] });
    assert_reads(&in_order, input, ByLength { moves: vec![(1, 2)], queries: vec![(3, 4)] });
    for (why, field) in [
        (misfit::<ByColumns>(&swapped, input), "cd_pairs"),
        (misfit::<ByLength>(&swapped, input), "queries"),
    ] {
        assert!(why.starts_with(&format!("the field `{field}`")), "{why}");
        assert!(why.contains("suggests a list of (`c`, `d`)"), "{why}");
    }
    for constraint in ["0 <= C_i <= 1", "C_i is one of 0 1"] {
        let row = spec("N;C_1C_2...C_N", &format!("1 <= N <= 9;{constraint}"));
        assert_reads(&row, "2/01", Row { n: 2, c: vec![0, 1] });
        assert!(misfit::<Vec<u8>>(&row, "2/01").contains("ASCII"));
        let why = row.serialize(&Row { n: 2, c: vec![1] }).unwrap_err().to_string();
        assert!(why.contains("`N` is both `2` and `1`"), "{why}");
    }
}
