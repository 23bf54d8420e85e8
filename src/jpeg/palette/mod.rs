//! Colour quantisation: reduces decoded pixels to indices into a palette.
