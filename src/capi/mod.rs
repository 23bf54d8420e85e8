//! The C interfaces: the only unsafe code.

mod environment;
mod libjpeg;
mod system;
mod tintype;
mod turbojpeg;
