use super::*;
use crate::spec::parse::parse;

const ROW: &str = "N;;A_1 ... A_N";
const EDGES: &str = "N M;;u_1 v_1;;...;;u_M v_M";

/// `Generator` would hide a failed draft behind the next.
#[test]
#[ignore = "slow"]
fn tight_constraints_hold_in_every_first_draft() {
    let graph = |sizes: &str, kind: &str| {
        (EDGES, format!("{sizes};;1 <= u_i, v_i <= N;;(u, v) is a {kind}"))
    };
    let row = |constraints: &str| (ROW, format!("N = 3000;;{constraints}"));
    for (layout, constraints) in [
        graph("N = 3000;;M = N-1", "simple connected graph"),
        graph("N = 60;;M = N(N-1)/2", "simple graph"),
        graph("N = 60;;M = N(N-1)", "simple directed graph"),
        graph("N = 60;;M = N(N-1)/2", "simple connected directed acyclic graph"),
        graph("N = 61;;M = 930", "simple connected bipartite graph"),
        graph("N = 60;;M = 1500", "connected graph;;(u, v) is a simple graph"),
        graph("N = 3000;;M = N-2", "acyclic graph"),
        (EDGES, "N = 40;;M = 780;;1 <= u_i < v_i <= N;;(u, v) is distinct".to_owned()),
        (EDGES, "N = 2005;;M = 1000;;1 <= u_1 < v_1 < ... < u_M < v_M <= N".to_owned()),
        row("1 <= A_i <= N;;A is distinct"),
        row("1 <= A_i <= N + 9;;A_i < A_{i+1} (1 <= i <= N-1)"),
        row("1 <= A_i <= N + 50;;A_i > A_{i+1}"),
        row("1 <= A_i <= 10^9;;sum of A = 10^9"),
        row("1 <= A_i <= 10^9;;A_1 = 5;;A_N = A_1 + 1"),
        row("A_1 > 0;;A_{i-1} < A_i <= 10^4"),
        (
            "N;;A_{1,1} ... A_{1,N};;...;;A_{N,1} ... A_{N,N}",
            "N = 30;;0 <= A <= 999;;A_{i,j} = A_{j,i};;A_{i,i} = 0".to_owned(),
        ),
        (EDGES, "N = 3000;;M = N-1;;0 <= u_i < v_i < N;;(u, v) is a tree".to_owned()),
        (EDGES, "N = 3;;M = 500;;1 <= u_i, v_i <= N;;u_i != v_i".to_owned()),
        (EDGES, "N = 9;;M = 500;;1 <= u_i;;u_i + 3 < v_i <= N".to_owned()),
        (
            "Q;;repeat Q:;;  one of:;;    1 l r;;    2 l;;    3",
            "Q = 500;;1 <= l < r <= 9;;1 <= l <= 20;;2 <= count of \"2\" <= 400".to_owned(),
        ),
        row("A is a permutation;;A_N = 1"),
        row("1 <= A_i <= 10^9;;A_i % 1000 = 7"),
        row("0 <= A_i <= 10^9;;A_i <= A_{i+1};;A_N = 77"),
        (
            "N;;S_1;;...;;S_N",
            "N = 510;;S_i is a string of a-b;;1 <= |S_i| <= 8;;S is distinct".to_owned(),
        ),
        ("S", "S is a string of \"()\";;|S| = 2000;;S contains exactly 1000 \"(\"".to_owned()),
        (
            "T;;repeat T:;;  N;;  A_1 ... A_N",
            "T = 10^4;;1 <= N <= 10^5;;sum of N <= 11000;;A is a permutation".to_owned(),
        ),
        (
            "T;;repeat T:;;  H W",
            "T = 3000;;1 <= H, W <= 1000;;H*W >= 2;;sum of H*W <= 7000".to_owned(),
        ),
    ] {
        let text = format!("Input;;{layout};;Constraints;;{constraints}").replace(";;", "\n");
        let drafter = Drafter::new(&parse(&text, &[]).unwrap().0);
        for seed in 0..12 {
            let mut choices = Choices::seeded(seed);
            let target = SizeTarget::up_to(3_000, &mut choices);
            assert!(drafter.draft(&target, choices).is_ok(), "{constraints}, with seed {seed}");
        }
    }
}
