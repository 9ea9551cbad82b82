//! The built-in problems. Each has an instance type, an optimised `solve` and a `replay`.

pub mod exams;
pub mod fund;
pub mod robbery;
mod vectors;

/// Work that is generic over the problem.
#[cfg(feature = "cli")]
pub(crate) trait Visitor {
    type Output;

    fn visit<P: crate::Problem>(self, solve: fn(&P::Instance) -> P::Answer) -> Self::Output;
}

macro_rules! registry {
    ($($module:ident::$problem:ident),*) => {
        /// A built-in problem, by name.
        #[cfg(feature = "cli")]
        #[derive(Clone, Copy, Debug, clap::ValueEnum)]
        pub(crate) enum BuiltIn { $($problem),* }

        #[cfg(feature = "cli")]
        impl BuiltIn {
            pub(crate) fn accept<V: Visitor>(self, visitor: V) -> V::Output {
                match self { $(Self::$problem => visitor.visit::<$module::$problem>($module::solve)),* }
            }
        }
    };
}

registry!(fund::Fund, exams::Exams, robbery::Robbery);
