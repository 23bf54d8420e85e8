//! Which instruction set the kernels use.

use std::sync::OnceLock;

use fearless_simd::{Level, Simd};

/// An instruction set, with the proof that this processor has it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tier {
    Scalar,
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Sse2(fearless_simd::Sse2),
    /// With all of x86-64-v2.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Sse4(fearless_simd::Sse4_2),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2(fearless_simd::Avx2),
    /// Its kernels need more than the eight registers of a 32-bit program.
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    Wasm(fearless_simd::WasmSimd128),
}

/// What [`on_tier`](super::on_tier) compiles its work for.
pub(crate) enum Token<B> {
    /// What every processor of the target has.
    Baseline(B),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Sse4(fearless_simd::Sse4_2),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2(fearless_simd::Avx2),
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
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_sse2().map(Self::Sse2),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_sse4_2().map(Self::Sse4),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_avx2().map(Self::Avx2),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            level.as_wasm_simd128().map(Self::Wasm),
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
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(proof) = self.avx2() {
            return proof.vectorize(work);
        }
        work()
    }

    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    #[inline(always)]
    pub(super) fn avx2(self) -> Option<fearless_simd::Avx2> {
        match self {
            Self::Avx2(proof) => Some(proof),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(proof) => Level::Avx512(proof).as_avx2(),
            _ => None,
        }
    }

    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    #[inline(always)]
    pub(super) fn sse4(self) -> Option<fearless_simd::Sse4_2> {
        match self {
            Self::Sse4(proof) => Some(proof),
            _ => Level::Avx2(self.avx2()?).as_sse4_2(),
        }
    }

    #[inline(always)]
    pub(crate) fn token(self) -> Token<impl Simd> {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(token) = self.avx2().map(Token::Avx2).or(self.sse4().map(Token::Sse4)) {
            return token;
        }
        Token::Baseline(baseline())
    }

    /// The tier's name in `TINTYPE_SIMD`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse2(_) => "sse2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Sse4(_) => "sse4.2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2(_) => "avx2",
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Self::Wasm(_) => "simd128",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
        }
    }
}

#[inline(always)]
fn baseline() -> impl Simd {
    #[cfg(target_feature = "sse2")]
    return Level::baseline().as_sse2().expect("the target has SSE2");
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    return Level::baseline().as_neon().expect("the target has NEON");
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    return Level::baseline().as_wasm_simd128().expect("the target has simd128");
    #[cfg(not(any(
        target_feature = "sse2",
        all(target_arch = "aarch64", target_feature = "neon"),
        all(target_arch = "wasm32", target_feature = "simd128")
    )))]
    fearless_simd::Fallback::new()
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
