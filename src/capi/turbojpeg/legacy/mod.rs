//! The calls of versions 1.0 to 2.1. Each sets a handle's parameters from its arguments, and then
//! does what a newer call does.

mod basics;
mod flags;
mod reading;
mod writing;
