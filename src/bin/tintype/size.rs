//! A width and a height on the command line.

pub fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |digits: &str| digits.parse().ok().filter(|&side| side > 0);
    let sides = text.split_once(['x', 'X']).and_then(|(w, h)| Some([side(w)?, side(h)?]));
    sides.ok_or("expected a width and a height, such as 640x480")
}
