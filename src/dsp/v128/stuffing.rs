//! Finding 0xFF bytes.

use fearless_simd::prelude::*;

use super::{Octets, Primitives};

kernel!(
    fn copy_groups(simd: S, source: &[u8], target: &mut [u8]) -> usize {
        let mut copied = 0;
        for (group, target) in source.as_chunks::<16>().0.iter().zip(target.as_chunks_mut().0) {
            let bytes = Octets::load_array_ref(simd, group);
            bytes.store_array(target);
            if let Some(place) = simd.first_set(bytes.simd_eq(0xFF)) {
                return copied + place;
            }
            copied += 16;
        }
        copied
    }
);
