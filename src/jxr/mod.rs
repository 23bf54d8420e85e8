//! ITU-T T.832: JPEG XR.

#![forbid(unsafe_code)]
