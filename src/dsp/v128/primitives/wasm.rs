//! The primitives of WebAssembly's `simd128`.

use std::arch::wasm32::{i16x8_q15mulr_sat, u8x16_narrow_i16x8};

use fearless_simd::WasmSimd128;
use fearless_simd::prelude::*;

use super::{Octets, Primitives, Words};

impl Primitives for WasmSimd128 {
    #[inline(always)]
    fn pack_unsigned(self, low: Words<Self>, high: Words<Self>) -> Octets<Self> {
        u8x16_narrow_i16x8(low.into(), high.into()).simd_into(self)
    }

    #[inline(always)]
    fn mul_round(self, a: Words<Self>, b: Words<Self>) -> Words<Self> {
        i16x8_q15mulr_sat(a.into(), b.into()).simd_into(self)
    }
}
