//! Makes the typed functions of a test into one piece of code from text to text, which can run in a
//! worker. Answers never leave it, since only `==` can tell whether two are equal.

use std::fmt::Debug;
use std::sync::{Arc, Mutex};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::NoSolver;
use crate::harness::trials::function::{Call, Code, Objection, Reply, Role};
use crate::harness::trials::text::setup::functions::Optional;
use crate::process::panics::{self, lock};
use crate::spec::Spec;
use crate::spec::typed::Misfit;
use crate::text::{escape, excerpt};

const PLAN_LINES: usize = 8;
const PLAN_WIDTH: usize = 100;

type Of<Input, T> = Box<dyn Fn(&Input) -> T + Send + Sync>;
type Repair<Input> = Box<dyn Fn(&mut Input) + Send + Sync>;
type Print<Input> = fn(&Spec, &Input) -> Result<String, Misfit>;

pub(super) struct Functions<Input, Value> {
    solver: Of<Input, Result<Solved<Value>, Objection>>,
    has_replay: bool,
    pub oracle: Option<Of<Input, Value>>,
    pub validators: Vec<Of<Input, bool>>,
    repairs: Vec<Repair<Input>>,
    /// Only a type with a repair need be `Serialize`.
    print: Option<Print<Input>>,
}

struct Solved<Value> {
    value: Value,
    /// Lines for a message, which show the plan. Empty without a replay.
    plan: String,
}

/// The answers to the latest input.
struct Latest<Value> {
    input: String,
    solved: Option<Solved<Value>>,
    right: Option<Value>,
}

impl<Input: 'static> Functions<Input, NoSolver> {
    pub(super) fn new() -> Self {
        let solver =
            Box::new(|_: &Input| unreachable!("`NoSolver` cannot be compared or replayed"));
        let (oracle, validators, repairs, print) = Default::default();
        Self { solver, has_replay: false, oracle, validators, repairs, print }
    }

    pub(super) fn with_solver<Answer>(
        self,
        solve: impl Fn(&Input) -> Answer + Send + Sync + 'static,
    ) -> Functions<Input, Answer> {
        let Self { validators, repairs, print, .. } = self;
        let solver = Box::new(move |input: &Input| {
            Ok(Solved { value: Role::Solver.run(|| solve(input))?, plan: String::new() })
        });
        Functions { solver, has_replay: false, oracle: None, validators, repairs, print }
    }
}

impl<Input: 'static, Plan: Debug + 'static> Functions<Input, Plan> {
    pub(super) fn with_replay<Value>(
        self,
        replay: impl Fn(&Input, &Plan) -> Result<Value, String> + Send + Sync + 'static,
    ) -> Functions<Input, Value> {
        let Self { solver, validators, repairs, print, .. } = self;
        let solver = Box::new(move |input: &Input| {
            let plan = solver(input)?.value;
            let shown = shown_plan(&format!("{plan:?}"));
            match Role::Replay.run(|| replay(input, &plan)) {
                Ok(Ok(value)) => Ok(Solved { value, plan: shown }),
                Ok(Err(why)) => {
                    let why =
                        Vec::from_iter(why.lines().map(|line| escape(line.as_bytes()))).join("\n");
                    Err(Objection::Refusal(
                        Role::Replay,
                        format!("the replay refuses the solver's plan: {why}{shown}"),
                    ))
                }
                Err(Objection::Panic(role, why)) => Err(Objection::Panic(role, why + &shown)),
                Err(objection) => Err(objection),
            }
        });
        Functions { solver, has_replay: true, oracle: None, validators, repairs, print }
    }
}

impl<Input, Value> Functions<Input, Value> {
    pub(super) fn add_repair(&mut self, repair: impl Fn(&mut Input) + Send + Sync + 'static)
    where
        Input: Serialize,
    {
        self.repairs.push(Box::new(repair));
        self.print = Some(|spec, input| spec.serialize(input));
    }

    pub(super) fn optional(&self) -> Optional {
        Optional {
            has_replay: self.has_replay,
            has_oracle: self.oracle.is_some(),
            has_validator: !self.validators.is_empty(),
            has_repair: !self.repairs.is_empty(),
        }
    }
}

impl<Input, Value> Functions<Input, Value>
where
    Input: DeserializeOwned + 'static,
    Value: PartialEq + Debug + Send + 'static,
{
    pub(super) fn into_code(self, spec: Spec) -> Code<'static> {
        let latest = Mutex::new(None::<Latest<Value>>);
        Arc::new(move |call, text| {
            // The lock is not held during the call, which may never end.
            let known = lock(&latest).take().filter(|known| known.input == text);
            let mut known = known.unwrap_or_else(|| Latest {
                input: text.to_owned(),
                solved: None,
                right: None,
            });
            let reply = panics::catch(|| self.serve(call, &spec, &mut known));
            *lock(&latest) = Some(known);
            reply.unwrap_or_else(|why| {
                Err(Objection::Misfit(format!(
                    "a `Deserialize`, `Serialize`, `Debug` or `Drop` panicked: {why}"
                )))
            })
        })
    }

    fn serve(&self, call: Call, spec: &Spec, latest: &mut Latest<Value>) -> Reply {
        let Latest { input: text, solved, right } = latest;
        let misfit = |misfit: Misfit| Objection::Misfit(misfit.to_string());
        let input = || spec.deserialize::<Input>(text).map_err(misfit);
        let solve = || (self.solver)(&input()?);
        let ask_oracle = || {
            let (oracle, input) =
                (self.oracle.as_ref().expect("only an oracle is asked"), input()?);
            Role::Oracle.run(|| oracle(&input))
        };
        let require = |holds: bool, role, why: String| match holds {
            true => Ok(String::new()),
            false => Err(Objection::Refusal(role, why)),
        };
        match call {
            Call::Solve => {
                *solved = None;
                Ok(format!("{:?}", solved.insert(solve()?).value))
            }
            Call::Oracle => Ok(format!("{:?}", right.insert(ask_oracle()?))),
            // A new worker lacks the answers, and finds them again.
            Call::Compare => {
                let Solved { value, plan } = solved.take().map_or_else(solve, Ok)?;
                let known = right.take().map_or_else(ask_oracle, Ok)?;
                let right = &*right.insert(known);
                let what = if self.has_replay { "plan is legal, but its value" } else { "answer" };
                let why = format!("the solver's {what} differs from the oracle's{plan}");
                require(Role::Comparison.run(|| value == *right)?, Role::Solver, why)
            }
            Call::RepeatOracle => {
                let (first, second) = (right.take().map_or_else(ask_oracle, Ok)?, ask_oracle()?);
                let shown = excerpt(format!("{first:?}\n{second:?}").as_bytes(), 2);
                let why = format!("they are not equal by `==`\n{shown}");
                require(Role::Comparison.run(|| first == second)?, Role::Oracle, why)
            }
            Call::Validate => {
                let input = input()?;
                let is_valid =
                    Role::Validator.run(|| self.validators.iter().all(|it| it(&input)))?;
                require(is_valid, Role::Validator, "the validator returned false".to_owned())
            }
            Call::Repair => {
                let (print, mut input) = (self.print.expect("a repair comes with it"), input()?);
                Role::Repair.run(|| self.repairs.iter().for_each(|repair| repair(&mut input)))?;
                print(spec, &input).map_err(misfit)
            }
        }
    }
}

/// `Debug` prints one long line, and with `{:#?}` a line for each number.
fn shown_plan(plan: &str) -> String {
    let (mut wrapped, mut line_start) = (String::new(), 0);
    for word in plan.split_inclusive(' ') {
        if wrapped.len() > line_start && wrapped.len() + word.len() > line_start + PLAN_WIDTH {
            wrapped.pop();
            wrapped.push('\n');
            line_start = wrapped.len();
        }
        wrapped += word;
    }
    format!("\nplan:\n{}", excerpt(wrapped.as_bytes(), PLAN_LINES).trim_end())
}
