//! JFIF 1.02 and ITU-T T.871.
