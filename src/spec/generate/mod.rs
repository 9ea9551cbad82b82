//! Valid inputs from any bytes.
//!
//! A [`solver`] keeps the range that the rules leave each value, with room for what must still
//! come: the edges of a connected graph, the rest of a sum, of an order, of distinct values. A
//! [`draft`] then takes each value from its range, so tight constraints need no luck. Constraints
//! that ranges cannot foresee may end a draft, and then another is made.

mod choose;
mod diagnose;
mod dice;
mod direct;
mod draft;
mod edges;
mod edit;
mod implied;
mod network;
mod notable;
mod order;
mod plan;
mod range;
mod revise;
mod shape;
mod solver;
mod style;
mod styling;
mod taken;
mod target;
#[cfg(test)]
mod tests;
mod wish;

use arbitrary::Unstructured;

use self::diagnose::{check_bounds, conflict, lacking_bounds};
use self::dice::Dice;
pub(super) use self::draft::Guide;
use self::draft::{Draft, MOST_FORCED, Stuck};
use self::edit::Editor;
pub(crate) use self::edit::Variation;
use self::network::Network;
use self::range::{ANY, Range};
pub(crate) use self::shape::Shape;
use self::solver::Solver;
pub(crate) use self::target::{Literals, SizeTarget};
use super::error::SpecError;
use super::input::Input;
use super::model::expr::Expr;
use super::model::values::Values;
use super::model::{Demand, Kind, LARGEST, Model, Node};
use super::print::print;
use super::read::{Invalid, read_into, values_of};
use crate::choice::draw::Draw;
use crate::choice::stream::mix;
use crate::text::{Layout, excerpt};

/// Drafts for one input, before the least input takes its place.
const DRAFTS: u64 = 24;
/// Drafts for the first input of a spec, before it is refused.
const FIRST_DRAFTS: u64 = 120;
/// Up to this size each value has bytes of its own, so that a fuzzer can change it alone.
const SMALL: u64 = 16;
/// One draft in so many is twisted, up to this size.
const TWISTED: (u32, u64) = (3, 10_000);

/// Makes drafts, which needs no bounds if there is a guide.
pub(super) struct Drafter {
    network: Network,
    /// For each name, all values that it can have.
    hulls: Vec<Range>,
}

enum Miss {
    Stuck(Stuck),
    /// The reader refused the draft. Unless it was to be expected, that is our own bug.
    Refused {
        is_expected: bool,
        why: String,
    },
}

impl Drafter {
    pub(super) fn new(model: &Model) -> Self {
        let network = Network::new(model);
        let hulls =
            Solver::new(&network).map_or(vec![ANY; model.names.len()], |solver| solver.hulls);
        Self { network, hulls }
    }

    fn draft(&self, aim: &SizeTarget<'_>, dice: Dice<'_, '_>) -> Result<Input, Miss> {
        let mut draft = Draft::new(&self.network, aim, dice, None).map_err(Miss::Stuck)?;
        let values = draft.make().map_err(Miss::Stuck)?;
        let dice = &mut draft.dice;
        if aim.shape.is_none() && aim.size <= TWISTED.1 && dice.chance(1, TWISTED.0) {
            let seed = dice.range(0..=u8::MAX).into();
            let mut editor = Editor::new(self, values.clone(), aim, dice);
            if let Some(input) =
                editor.twist().and_then(|guide| self.follow(guide, aim.datasets, seed))
            {
                return Ok(input);
            }
        }
        self.read_back(values)
    }

    fn read_back(&self, values: Values) -> Result<Input, Miss> {
        let model = &self.network.model;
        let text = print(model, &values);
        match read_into(values, model, text.as_bytes(), Layout::Strict) {
            Ok(valid) => Ok(Input::new(model, text, &valid)),
            Err(Invalid { error, rule }) => {
                let why = format!(
                    "the generator made an invalid input: {error}\nInput:\n{}",
                    excerpt(text.as_bytes(), 12)
                );
                Err(Miss::Refused { is_expected: !self.is_foreseen(rule), why })
            }
        }
    }

    /// Whether a draft keeps the rule by construction, or with none the layout.
    fn is_foreseen(&self, rule: Option<usize>) -> bool {
        let model = &self.network.model;
        let Some(rule) = rule else { return !has_ambiguity(model, &model.layout) };
        match &model.rules[rule].demand {
            Demand::Clause(clause) => {
                let Ok(solver) = Solver::new(&self.network) else { return false };
                let is_seen = |part: &Expr| match *part {
                    Expr::Element(..) => false,
                    Expr::Total(total) => {
                        let total = &model.totals[total];
                        model.around(&total.span) == clause.axis
                            && total.term.parts().all(|it| !matches!(it, Expr::Element(..)))
                    }
                    _ => solver.range(part).is_finite(),
                };
                clause.parts().all(is_seen)
            }
            Demand::Distinct { names, span } => {
                names.iter().all(|&name| span.last() == Some(&model.names[name].axis))
            }
            Demand::Graph(graph) => {
                model
                    .graphs()
                    .filter(|other| other.ends.iter().any(|end| graph.ends.contains(end)))
                    .count()
                    == 1
            }
        }
    }

    /// A valid input that is as near to the guide as the rules allow.
    pub(super) fn follow(
        &self,
        guide: Guide<'_>,
        datasets: Option<(usize, usize)>,
        seed: u64,
    ) -> Option<Input> {
        // Only an edited guide leaves values to be drawn.
        let values = guide.values.columns.iter().filter(|_| guide.is_edited).flatten();
        let magnitude = values.map(|value| value.checked_abs().unwrap_or(0)).max().unwrap_or(0);
        let aim = SizeTarget {
            size: u64::MAX,
            magnitude: magnitude.clamp(2, LARGEST),
            datasets,
            ..SizeTarget::LEAST
        };
        let mut draft = Draft::new(&self.network, &aim, Dice::seeded(seed), Some(guide)).ok()?;
        self.read_back(draft.make().ok()?).ok()
    }

    /// Tries ever larger and freer drafts.
    fn first_input(&self, must_be_bounded: bool) -> Result<Values, Stuck> {
        for round in 0..FIRST_DRAFTS {
            let (mut no_bytes, mut dice) = (Unstructured::new(&[]), Dice::seeded(round));
            let aim = if round == 0 {
                SizeTarget::LEAST
            } else {
                SizeTarget::up_to(1 + round / 8, &mut dice)
            };
            let dice = if round == 0 { Dice::Bytes(&mut no_bytes) } else { dice };
            let mut draft = Draft::new(&self.network, &aim, dice, None)?;
            draft.must_be_bounded = must_be_bounded;
            match draft.make() {
                Ok(values) if self.passes(&values) => return Ok(values),
                Err(stuck @ Stuck::Unbounded(_)) => return Err(stuck),
                Err(Stuck::Creeping) if round > 0 => break,
                Err(stuck @ Stuck::TooLarge(_)) if round == 0 => return Err(stuck),
                _ => {}
            }
        }
        Err(Stuck::Conflict)
    }

    fn passes(&self, values: &Values) -> bool {
        !matches!(self.read_back(values.clone()), Err(Miss::Refused { is_expected: true, .. }))
    }
}

/// Whether values can look like a last line, or a string that may be empty like a missing one.
fn has_ambiguity(model: &Model, nodes: &[Node]) -> bool {
    nodes.iter().any(|node| match node {
        Node::Until { .. } => true,
        Node::Loop(_, body) => has_ambiguity(model, body),
        Node::Choice { lines, .. } => lines.iter().any(|(_, nodes)| has_ambiguity(model, nodes)),
        Node::Value(name) => {
            matches!(model.names[*name].kind, Kind::Letter { length: Some(_), may_be_empty: true })
        }
        Node::Literal(_) | Node::LineEnd => false,
    })
}

/// Generates the inputs of a spec that is known to have some.
pub(crate) struct Generator {
    drafter: Drafter,
    least: Input,
    /// No input has more values.
    most_values: i128,
}

impl Generator {
    pub(super) fn new(model: &Model) -> Result<Self, SpecError> {
        let drafter = Drafter::new(model);
        let Ok(mut solver) = Solver::new(&drafter.network) else {
            return Err(conflict(model, "these constraints cannot all hold", |model| {
                Solver::new(&Network::new(model)).is_err()
            }));
        };
        check_bounds(&drafter.network, &mut solver)?;
        let explain = |stuck| match stuck {
            Stuck::Unbounded(name) => lacking_bounds(model, &[name], &solver.ranges),
            Stuck::TooLarge(axis) => model.axes[axis]
                .source
                .error(format!("even the least input has more than {MOST_FORCED} values")),
            Stuck::Conflict | Stuck::Exhausted(_) | Stuck::Creeping => {
                let fails = |model: &Model| {
                    matches!(Drafter::new(model).first_input(false), Err(Stuck::Conflict))
                };
                conflict(
                    model,
                    "these constraints cannot all hold, or too rarely for an input to be found",
                    fails,
                )
                .help("if they can, leave one of them to --validator")
            }
        };
        let least = match drafter
            .first_input(true)
            .map_err(Miss::Stuck)
            .and_then(|values| drafter.read_back(values))
        {
            Ok(least) => least,
            Err(Miss::Stuck(stuck)) => return Err(explain(stuck)),
            Err(Miss::Refused { why, .. }) => return Err(SpecError::own_bug(why)),
        };
        // The least input may have no turn in which a bound is missing.
        if solver.ranges[..model.names.len()].iter().any(|range| !range.is_finite()) {
            for seed in 0..DRAFTS {
                let aim = SizeTarget {
                    is_full: true,
                    ..SizeTarget::up_to(2 + seed / 4, &mut Dice::seeded(seed))
                };
                if let Err(Miss::Stuck(stuck @ Stuck::Unbounded(_))) =
                    drafter.draft(&aim, Dice::seeded(seed))
                {
                    return Err(explain(stuck));
                }
            }
        }
        let turns = |axis| {
            model
                .path(axis)
                .into_iter()
                .fold(1, |turns: i128, axis| turns.saturating_mul(solver.count(axis).most))
        };
        let most_values =
            model.names.iter().fold(0, |sum: i128, name| sum.saturating_add(turns(name.axis)));
        Ok(Self { drafter, least, most_values })
    }

    pub(crate) fn may_exceed(&self, values: u64) -> bool {
        self.most_values > values.into()
    }

    pub(crate) fn has_datasets(&self) -> bool {
        self.drafter.network.datasets.is_some()
    }

    /// The shapes of large inputs, the most telling first.
    pub(crate) fn shapes(&self) -> Vec<Shape> {
        Shape::all(self.has_datasets())
    }

    /// The input with a few edits. `None` if they led to no valid one.
    pub(crate) fn vary(
        &self,
        input: &Input,
        aim: &SizeTarget<'_>,
        variation: Variation,
        seed: u64,
    ) -> Option<Input> {
        let (values, mut dice) =
            (values_of(&self.drafter.network.model, &input.text)?, Dice::seeded(seed));
        let mut editor = Editor::new(&self.drafter, values, aim, &mut dice);
        self.drafter.follow(editor.vary(variation), aim.datasets, mix(seed, 0))
    }

    pub(crate) fn least(&self) -> &Input {
        &self.least
    }

    /// `None` if no draft came to an end. An error is our own bug.
    pub(crate) fn attempt(
        &self,
        choices: &mut Unstructured<'_>,
        aim: &SizeTarget<'_>,
    ) -> Result<Option<Input>, String> {
        let (seed, mut aim) = (choices.range(0..=u64::from(u32::MAX)), *aim);
        for round in 0..DRAFTS {
            let dice = if round == 0 && aim.size <= SMALL && aim.dataset_count.is_none() {
                Dice::Bytes(choices)
            } else {
                Dice::seeded(mix(seed, round))
            };
            // A shape may be what the constraints do not allow.
            aim.shape = aim.shape.filter(|_| round == 0);
            match self.drafter.draft(&aim, dice) {
                Ok(input) => return Ok(Some(input)),
                Err(Miss::Refused { is_expected: false, why }) => return Err(why),
                // Large drafts cost too much to be made again and again.
                Err(_) if aim.dataset_count.is_some() && round % 2 == 1 => {
                    aim.dataset_count =
                        aim.dataset_count.map(|turns| turns / 8).filter(|&turns| turns > 1)
                }
                Err(_) if aim.size > SMALL && round % 2 == 1 => {
                    aim.size = (aim.size.min(MOST_FORCED as u64) / 16).max(SMALL)
                }
                Err(_) => aim.magnitude = aim.magnitude.saturating_mul(2).min(LARGEST),
            }
        }
        Ok(None)
    }

    pub(crate) fn generate(
        &self,
        choices: &mut Unstructured<'_>,
        aim: &SizeTarget<'_>,
    ) -> Result<Input, String> {
        Ok(self.attempt(choices, aim)?.unwrap_or_else(|| self.least.clone()))
    }
}
