//! The C interfaces: the only unsafe code.

mod libjpeg;
mod tintype;
