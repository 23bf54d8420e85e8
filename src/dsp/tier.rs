//! Which instruction set the kernels use.

use std::sync::OnceLock;

use fearless_simd::Level;

/// An instruction set, with the proof that this processor has it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tier {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
}

impl Tier {
    /// The best tier of this processor that `TINTYPE_SIMD` allows.
    pub(crate) fn active() -> Self {
        #[cfg(fuzzing)]
        if let Some(tier) = FORCED.get() {
            return tier;
        }
        Self::choose_once(|| {
            Self::capped_at(std::env::var_os("TINTYPE_SIMD").unwrap_or_default().as_encoded_bytes())
        })
    }

    /// What the first caller's `choose` gave, which is the active tier from then on.
    pub(crate) fn choose_once(choose: impl FnOnce() -> Self) -> Self {
        static ACTIVE: OnceLock<Tier> = OnceLock::new();
        *ACTIVE.get_or_init(choose)
    }

    /// The tier of that name if this processor has it, or else its best.
    pub(crate) fn capped_at(name: &[u8]) -> Self {
        let named =
            Self::available().find(|tier| tier.name().as_bytes().eq_ignore_ascii_case(name));
        named.or_else(|| Self::available().last()).unwrap_or(Self::Scalar)
    }

    /// Every tier that this processor runs, slowest first.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        let level = Level::new();
        [
            Some(Self::Scalar),
            #[cfg(target_arch = "x86_64")]
            level.as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            level.as_avx512().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            level.as_neon().map(Self::Neon),
        ]
        .into_iter()
        .flatten()
    }

    /// Runs portable code, compiled with this tier's scalar and 256-bit instructions. The closure
    /// and all that it calls must be `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn compile_for<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if let Some(proof) = self.avx2() {
            return fearless_simd::Simd::vectorize(proof, work);
        }
        work()
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn avx2(self) -> Option<fearless_simd::Avx2> {
        match self {
            Self::Scalar => None,
            Self::Avx2(proof) => Some(proof),
            Self::Avx512(proof) => Level::Avx512(proof).as_avx2(),
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[inline]
    pub(crate) fn avx2_or_baseline(self) -> Result<fearless_simd::Avx2, fearless_simd::Sse2> {
        self.avx2().ok_or_else(|| Level::baseline().as_sse2().expect("x86-64 includes SSE2"))
    }

    /// The tier's name in `TINTYPE_SIMD`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
        }
    }
}

#[cfg(fuzzing)]
thread_local!(static FORCED: std::cell::Cell<Option<Tier>> = const { std::cell::Cell::new(None) });

/// Each tier's name and what `work` gives with it, scalar first. It exists only for the fuzzers.
#[cfg(fuzzing)]
pub fn on_every_tier<T>(work: impl Fn() -> T) -> Vec<(&'static str, T)> {
    let run = |tier: Tier| {
        FORCED.set(Some(tier));
        let result = work();
        FORCED.set(None);
        (tier.name(), result)
    };
    Tier::available().map(run).collect()
}
