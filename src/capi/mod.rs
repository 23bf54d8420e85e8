//! The C interfaces: the only unsafe code.

mod environment;
mod libjpeg;
mod threads;
mod tintype;
mod turbojpeg;
