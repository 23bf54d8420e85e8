//! What the markers read so far have said.

use crate::jpeg::frame::{Frame, JfifFields};
use crate::jpeg::script::ScanSpec;
use crate::jpeg::tables::Tables;
use crate::jpeg::{ColorSpace, Warning};

#[derive(Clone, Debug, Default)]
pub(crate) struct Header {
    pub(crate) frame: Frame,
    /// They outlive the image, for the abbreviated streams that may follow it.
    pub(crate) tables: Tables,
    pub(crate) scan: ScanSpec,
    pub(crate) restart_interval: u16,
    pub(crate) jfif: Option<JfifFields>,
    pub(crate) adobe_transform: Option<u8>,
}

/// What a guess at the colour space rested on, where that was shaky.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    None,
    UnknownIds([u8; 3]),
    Warning(Warning),
}

impl Header {
    /// T.81 does not say what components mean. JFIF does, then Adobe's marker, then custom.
    pub(crate) fn guess_color_space(&self) -> (ColorSpace, Doubt) {
        let unknown = |transform| Doubt::Warning(Warning::AdobeTransform(transform));
        match (self.frame.components(), self.adobe_transform) {
            ([_], _) => (ColorSpace::Gray, Doubt::None),
            ([_, _, _], _) if self.jfif.is_some() => (ColorSpace::YCbCr, Doubt::None),
            ([_, _, _], Some(0)) => (ColorSpace::Rgb, Doubt::None),
            ([_, _, _], Some(1)) => (ColorSpace::YCbCr, Doubt::None),
            ([_, _, _], Some(other)) => (ColorSpace::YCbCr, unknown(other)),
            ([a, b, c], None) => {
                let usual =
                    if self.frame.is_lossless() { ColorSpace::Rgb } else { ColorSpace::YCbCr };
                match &[a.id, b.id, c.id] {
                    b"RGB" => (ColorSpace::Rgb, Doubt::None),
                    [1, 2, 3] => (usual, Doubt::None),
                    &ids => (usual, Doubt::UnknownIds(ids)),
                }
            }
            ([_, _, _, _], None | Some(0)) => (ColorSpace::Cmyk, Doubt::None),
            ([_, _, _, _], Some(2)) => (ColorSpace::Ycck, Doubt::None),
            ([_, _, _, _], Some(other)) => (ColorSpace::Ycck, unknown(other)),
            _ => (ColorSpace::Unknown, Doubt::None),
        }
    }
}
