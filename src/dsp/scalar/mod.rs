//! The commonest kernels for processors without a vector tier, in few scalar instructions.
//!
//! The general versions beside the dispatch serve every size and depth, and are shaped for the
//! compiler's vectoriser. Where there is none, they take up to twice as long as these.

pub(super) mod color;
pub(super) mod dct;
pub(super) mod sampling;
