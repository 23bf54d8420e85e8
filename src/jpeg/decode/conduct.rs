//! Which duties the decoder leaves to its caller, and how much it puts up with.

/// By default the decoder does everything itself.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Conduct {
    /// Gives a notice for everything read, and not only for warnings and saved segments.
    pub(crate) reports_everything: bool,
    /// Halts with `Halt::Skip` at an unwanted segment, so that the caller may seek past it.
    pub(crate) caller_skips: bool,
    /// Halts with `Halt::Resync` where a restart marker is wrong.
    pub(crate) caller_resynchronizes: bool,
    /// Refuses a frame header without a height, where `Halt::Height` would ask for it.
    pub(crate) needs_height: bool,
    /// Refuses a scan whose Huffman tables are missing, where those of T.81 K.3 would be assumed.
    pub(crate) needs_huffman_tables: bool,
    /// Refuses a lossless image that lacks a component's scan, where that would read as zeros.
    pub(crate) needs_every_component: bool,
    /// Counts stray bytes and reports bad codes as a decoder that reads ahead does, libjpeg-turbo's.
    /// Those two warnings then depend on how the input is split.
    pub(crate) warns_by_read_ahead: bool,
    /// Holds a scan's last row back while libjpeg-turbo would wait for bytes after its data.
    pub(crate) waits_by_read_ahead: bool,
    /// Warns of even one stray byte after a Huffman-coded MCU, where up to seven would pass.
    pub(crate) minds_every_stray_byte: bool,
    /// Skips what a header or a segment of tables holds beyond its fields, where that is an error.
    pub(crate) skips_padding: bool,
}
