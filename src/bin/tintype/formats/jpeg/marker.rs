//! The codes of the markers that the tool looks for (T.81 Table B.1).

pub const SOS: u8 = 0xDA;
pub const DNL: u8 = 0xDC;
pub const DRI: u8 = 0xDD;
pub const APP14: u8 = 0xEE;
pub const COM: u8 = 0xFE;
