//! The enums of `tintype.h`. They are integers here, because C may pass any value.

use std::ffi::c_int;

/// How a call went. Errors are negative, and the object's `_message` function names their cause.
pub type tintype_status = c_int;
/// The work is complete.
pub const TINTYPE_OK: tintype_status = 0;
/// All the input is taken: call again with more.
pub const TINTYPE_NEED_INPUT: tintype_status = 1;
/// The output buffer is full: call again with room.
pub const TINTYPE_NEED_OUTPUT: tintype_status = 2;
/// An argument is null or out of range, or the settings contradict each other.
pub const TINTYPE_ERROR_ARGUMENT: tintype_status = -1;
/// The call does not fit what the object is doing.
pub const TINTYPE_ERROR_STATE: tintype_status = -2;
/// The data is damaged, cut short or of another format.
pub const TINTYPE_ERROR_DATA: tintype_status = -3;
/// The data uses a feature that this interface lacks.
pub const TINTYPE_ERROR_UNSUPPORTED: tintype_status = -4;
/// The image needs more than a limit allows.
pub const TINTYPE_ERROR_LIMIT: tintype_status = -5;
/// The allocator refused a request.
pub const TINTYPE_ERROR_MEMORY: tintype_status = -6;
/// A fault in Tintype. The object can only be freed.
pub const TINTYPE_ERROR_INTERNAL: tintype_status = -7;

/// What one image may cost.
pub type tintype_limit = c_int;
/// Width times height: 2^30 by default.
pub const TINTYPE_LIMIT_PIXELS: tintype_limit = 0;
/// Bytes of working memory: 4 GiB by default.
pub const TINTYPE_LIMIT_MEMORY: tintype_limit = 1;
/// Scans in a JPEG image: 1,000 by default.
pub const TINTYPE_LIMIT_SCANS: tintype_limit = 2;
/// Bytes of metadata that are kept: 64 MiB by default.
pub const TINTYPE_LIMIT_METADATA: tintype_limit = 3;

/// YCbCrPositioning, with TIFF's values: where a chroma sample lies among its luma samples.
pub type tintype_positioning = c_int;
/// In their middle, as in JFIF.
pub const TINTYPE_CENTERED: tintype_positioning = 1;
/// On the first of them, as in video.
pub const TINTYPE_COSITED: tintype_positioning = 2;
