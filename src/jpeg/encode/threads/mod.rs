//! Dividing an image's work among threads.
//!
//! The caller's thread converts the pixels, since no worker may touch them. Workers transform and
//! code whole rows of MCUs ([`RowJob`]), and in a second pass turn kept tokens into bits
//! ([`Relay`]). The caller joins the results in order, so the bytes are those of one thread.

mod queue;
mod relay;
mod row_job;

pub(super) use queue::{Queue, Side};
pub(super) use relay::{Parcel, Relay};
pub(super) use row_job::{Part, RowJob};
