//! A problem that brings no `simplify` of its own.

use gainsay::{
    Audit, Draw, Framing, Problem, ReadError, Size, Tokens, Unstructured, is_valid, print, shrink,
    smaller,
};

/// A tree with a weight on each vertex. The answer is the greatest weight of a leaf.
struct HeaviestLeaf;

#[derive(Clone, Debug, PartialEq)]
struct Tree {
    weights: Vec<u32>,
    /// Of the vertices from 2 on, each below its child.
    parents: Vec<usize>,
}

impl Tree {
    fn leaves(&self) -> impl Iterator<Item = u32> {
        let mut is_leaf = vec![true; self.weights.len()];
        self.parents.iter().for_each(|parent| is_leaf[parent - 1] = false);
        self.weights.iter().zip(is_leaf).filter_map(|(&weight, is_leaf)| is_leaf.then_some(weight))
    }
}

impl Problem for HeaviestLeaf {
    const NAME: &'static str = "heaviest-leaf";
    const FRAMING: Framing = Framing::Counted(10);

    type Instance = Tree;
    type Answer = u32;

    fn generate(choices: &mut Unstructured<'_>, _: Size) -> Tree {
        let vertices = choices.range(40..=60);
        let weights = (0..vertices).map(|_| choices.range(1..=1_000_000)).collect();
        Tree { weights, parents: (1..vertices).map(|most| choices.range(1..=most)).collect() }
    }

    fn read(tokens: &mut Tokens<'_>) -> Result<Tree, ReadError> {
        let vertices = tokens.integer("the size", 1..=100_000)?;
        // A reader that trusts its generator.
        assert!(vertices > 1);
        let weights = (0..vertices)
            .map(|_| tokens.integer("a weight", 1..=1_000_000))
            .collect::<Result<_, _>>()?;
        let parents = (1..vertices).map(|most| tokens.integer("a parent", 1..=most));
        Ok(Tree { weights, parents: parents.collect::<Result<_, _>>()? })
    }

    fn write(tree: &Tree, out: &mut String) {
        let weights = Vec::from_iter(tree.weights.iter().map(u32::to_string)).join(" ");
        let parents = Vec::from_iter(tree.parents.iter().map(usize::to_string)).join(" ");
        *out += &format!("{}\n{weights}\n{parents}\n", tree.weights.len());
    }

    fn write_answer(_: &Tree, weight: &u32, _: usize, out: &mut String) {
        *out += &format!("{weight}\n");
    }

    fn oracle(tree: &Tree, _: u64) -> Option<u32> {
        tree.leaves().max()
    }
}

fn large_tree(vertices: usize) -> Tree {
    let mut random = fastrand::Rng::with_seed(1);
    let weights = (0..vertices).map(|_| random.u32(1..=1_000_000)).collect();
    Tree { weights, parents: (1..vertices).map(|most| random.usize(1..=most)).collect() }
}

#[test]
fn an_audit_shrinks_its_finding() {
    let any_vertex = |tree: &Tree| tree.weights.iter().copied().max().unwrap_or(0);
    let audit = Audit::new().seed(1).cases(50).shrink_time(std::time::Duration::MAX);
    let example = audit.solver::<HeaviestLeaf>(any_vertex).unwrap().counterexample.unwrap();
    assert_eq!(example.input, "1\n2\n2 1\n1\n");
}

#[test]
fn a_large_instance_takes_few_tries() {
    let tries = std::sync::atomic::AtomicU32::new(0);
    let smallest = shrink::<HeaviestLeaf>(&large_tree(20_000), |tree| {
        tries.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        tree.leaves().count() > 2
    });
    assert_eq!(smallest, Tree { weights: vec![1; 4], parents: vec![1; 3] });
    assert!(tries.into_inner() < 1_000);
}

#[test]
fn one_step_gives_valid_and_smaller_instances() {
    let tree = large_tree(300);
    let length = |tree: &Tree| print::<HeaviestLeaf>(std::slice::from_ref(tree)).len();
    let proposals = Vec::from_iter(smaller::<HeaviestLeaf>(&tree));
    assert!(proposals.iter().any(|proposal| proposal.weights.len() == 2));
    assert!(proposals.iter().all(|proposal| is_valid::<HeaviestLeaf>(proposal) && length(proposal) <= length(&tree)));
}
