//! Prediction in the lossless process (T.81 H.1.2.1). Differences are taken modulo 2^16.

/// Evaluates `$body` with `$predict` bound to the predictor's own function of the samples to the
/// left, above, and above left, so that each gets a loop of its own.
macro_rules! with_predictor {
    ($selection:expr, |$predict:ident| $body:expr) => {
        with_predictor!(@arms $selection, $predict, $body,
            1 => |a, _b, _c| a,
            2 => |_a, b, _c| b,
            3 => |_a, _b, c| c,
            4 => |a, b, c| a + b - c,
            5 => |a, b, c| a + ((b - c) >> 1),
            6 => |a, b, c| b + ((a - c) >> 1),
            _ => |a, b, _c| (a + b) >> 1)
    };
    (@arms $selection:expr, $predict:ident, $body:expr, $($case:pat => |$a:ident, $b:ident, $c:ident| $value:expr),+) => {
        match $selection {
            $($case => {
                let $predict = |a: u16, b: u16, c: u16| {
                    let ($a, $b, $c) = (i32::from(a), i32::from(b), i32::from(c));
                    $value as u16
                };
                $body
            })+
        }
    };
}

/// What a line is predicted from.
#[derive(Clone, Copy)]
pub(crate) enum Above<'a> {
    /// The first line of a scan or restart interval, whose samples have this many bits.
    Nothing {
        bits: u8,
    },
    Line {
        samples: &'a [u16],
        selection: u8,
    },
}

impl<'a> Above<'a> {
    /// The prediction of the first sample, the line above, and the predictor for the rest. A first
    /// line predicts from the left alone, so any `filler` of its length stands in above it.
    fn parts(self, filler: &'a [u16]) -> (u16, &'a [u16], u8) {
        match self {
            Self::Nothing { bits } => (1 << (bits - 1), filler, 1),
            Self::Line { samples, selection } => (samples[0], samples, selection),
        }
    }
}

/// Turns a line of samples into differences.
#[inline(always)]
pub(crate) fn subtract(line: &[u16], above: Above, differences: &mut [u16]) {
    let (first, above, selection) = above.parts(line);
    differences[0] = line[0].wrapping_sub(first);
    with_predictor!(selection, |predict| {
        let neighbours = line.iter().zip(&above[1..]).zip(above);
        for ((difference, sample), ((&a, &b), &c)) in
            differences[1..].iter_mut().zip(&line[1..]).zip(neighbours)
        {
            *difference = sample.wrapping_sub(predict(a, b, c));
        }
    });
}

/// Turns a line of differences into samples.
pub(crate) fn add(differences: &[u16], above: Above, line: &mut [u16]) {
    let (first, above, selection) = above.parts(differences);
    let mut left = differences[0].wrapping_add(first);
    line[0] = left;
    with_predictor!(selection, |predict| {
        for ((sample, difference), (&b, &c)) in
            line[1..].iter_mut().zip(&differences[1..]).zip(above[1..].iter().zip(above))
        {
            left = difference.wrapping_add(predict(left, b, c));
            *sample = left;
        }
    });
}
