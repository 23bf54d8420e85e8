//! Smaller files of the same look: tables, sampling and coefficients chosen for each picture.
//!
//! Every choice lowers one sum: the bits spent, plus each error squared times a weight that says
//! how visible it is. `docs/compact.md` describes the method. The program in `tuning/` compiles
//! these same files, so all but `scripts.rs` need nothing of the crate but `buffer` and `Block`.

mod bits;
mod design;
mod masking;
mod math;
mod model;
mod picture;
mod sample;
mod scripts;
mod steps;
mod trellis;
mod trial;
mod tuned;

pub(super) use design::{Design, Strip};
pub(super) use masking::Masking;
pub(super) use picture::{Colors, Picture};
pub(super) use scripts::best_script;
pub(super) use trial::Trial;
pub(super) use tuned::TUNED;
