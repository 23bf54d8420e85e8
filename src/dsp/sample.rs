//! The two widths of a sample in memory.

use bytemuck::Pod;

/// `u8` holds samples of up to 8 bits, and `u16` those of 9 to 16.
pub(crate) trait Sample: Pod + Default + Into<i32> + Into<u16> {
    /// Whether this is `u8`, for which the vector kernels are written.
    const NARROW: bool = size_of::<Self>() == 1;
    /// The largest sample of the DCT processes, which have 8 bits or 12.
    const DCT_MAX: i32 = if Self::NARROW { 255 } else { 4095 };
    /// The level shift (T.81 A.3.1).
    const DCT_CENTER: i32 = (Self::DCT_MAX + 1) / 2;

    /// The low bits of `value`.
    fn wrap(value: i32) -> Self;

    #[inline(always)]
    fn widen(self) -> i32 {
        self.into()
    }

    /// The nearest sample of a DCT process.
    #[inline(always)]
    fn saturate(value: i32) -> Self {
        Self::wrap(value.clamp(0, Self::DCT_MAX))
    }
}

impl Sample for u8 {
    #[inline(always)]
    fn wrap(value: i32) -> Self {
        value as Self
    }
}

impl Sample for u16 {
    #[inline(always)]
    fn wrap(value: i32) -> Self {
        value as Self
    }
}
