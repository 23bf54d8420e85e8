//! The C interfaces: the only unsafe code.

mod environment;
mod libjpeg;
mod tintype;
mod turbojpeg;
