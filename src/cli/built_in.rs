//! The problems that a command can be given by name.

use crate::harness::problem::Problem;
use crate::problems;

/// Work that is generic over the problem.
pub(super) trait Visitor {
    type Output;

    fn visit<P: Problem>(self, solve: fn(&P::Instance) -> P::Answer) -> Self::Output;
}

macro_rules! registry {
    ($($module:ident::$problem:ident),*) => {
        /// A built-in problem, by name.
        #[derive(Clone, Copy, Debug, clap::ValueEnum)]
        pub(super) enum BuiltIn { $($problem),* }

        impl BuiltIn {
            pub(super) fn accept<V: Visitor>(self, visitor: V) -> V::Output {
                match self { $(Self::$problem => visitor.visit::<problems::$module::$problem>(problems::$module::solve)),* }
            }
        }
    };
}

registry!(fund::Fund, exams::Exams, robbery::Robbery);
