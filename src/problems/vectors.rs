//! Chooses SIMD instructions (AVX2 or baseline) at run time.
//!
//! Solvers write plain loops over small arrays. Each is compiled twice, and the compiler
//! vectorises the copies for the instructions that they may use.

use crate::harness::problem::Problem;
use crate::harness::problem::paths::Paths;

#[derive(Clone, Copy, Debug)]
pub(super) struct Vectors {
    avx2: bool,
}

impl Vectors {
    pub(super) fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        return Self { avx2: is_x86_feature_detected!("avx2") };
        #[cfg(not(target_arch = "x86_64"))]
        Self { avx2: false }
    }

    /// Every choice that this processor can run, with its name.
    pub(super) fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let best = Self::best();
        [("baseline", Self { avx2: false })].into_iter().chain(best.avx2.then_some(("avx2", best)))
    }

    /// `work` and all that it calls must be `#[inline(always)]` to gain anything.
    #[inline(always)]
    pub(super) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            #[target_feature(enable = "avx2")]
            fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: `avx2` is set only by `best`, which asked the processor. Rust has no safe
            // way to enter code that needs more than the build's baseline.
            return unsafe { with_avx2(work) };
        }
        work()
    }
}

/// The code paths of a solver with a single algorithm: one for each instruction set.
pub(super) fn on_every_instruction_set<P: Problem>(
    solve: fn(&P::Instance, Vectors) -> P::Answer,
) -> Paths<P> {
    Vectors::all().fold(Paths::new(), |paths, (name, vectors)| {
        paths.path(name, move |instance| solve(instance, vectors))
    })
}
