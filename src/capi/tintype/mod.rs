//! `tintype.h`.
