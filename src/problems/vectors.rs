//! Chooses vector instructions at run time.
//!
//! Solvers write plain loops over small arrays. Each is compiled twice, and the compiler
//! vectorises the copies for the instructions that they may use.

#[derive(Clone, Copy, Debug)]
pub(super) struct Vectors {
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    avx2: bool,
}

impl Vectors {
    pub(super) fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        return Self { avx2: is_x86_feature_detected!("avx2") };
        #[cfg(not(target_arch = "x86_64"))]
        Self { avx2: false }
    }

    /// Every choice that this processor can run.
    #[cfg(test)]
    pub(super) fn all() -> [Self; 2] {
        [Self { avx2: false }, Self::best()]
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

/// Holds one code path of a solver to the oracles.
#[cfg(test)]
pub(super) fn assert_path_is_right<P: crate::harness::problem::Problem>(
    solve: fn(&P::Instance, Vectors) -> P::Answer,
) {
    use crate::choice::size::Size;
    use crate::harness::property::Property;
    for vectors in Vectors::all() {
        for (size, tests) in [(Size::Tiny, 300), (Size::Medium, 150), (Size::Max, 3)] {
            Property::<P>::new()
                .size(size)
                .tests(tests)
                .solver(move |instance| solve(instance, vectors))
                .unwrap();
        }
    }
}
