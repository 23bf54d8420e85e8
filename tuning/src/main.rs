//! Finds the constants of the compact encoder, and writes them to `src/jpeg/compact/tuned.rs`.
//!
//!     tintype-tuning ROOT STEP...
//!
//! ROOT holds the unpacked packages that `photos.txt` names. The steps run in turn:
//!
//! - `afresh` forgets the present constants.
//! - `search:ROUNDS:RATE` fits the weights.
//! - `sampling` fits the choice between 4:4:4 and 4:2:0.
//! - `look` fits what a quality number means.

mod calibrate;
mod case;
mod codec;
mod constants;
mod photos;
mod search;

#[path = "../../src/buffer/mod.rs"]
#[allow(unused)]
mod buffer;

/// What the quantiser needs of the library's module of this name.
mod dsp {
    pub type Block = [i16; 64];

    #[rustfmt::skip]
    pub const ZIGZAG: [u8; 64] = [
         0,  1,  8, 16,  9,  2,  3, 10, 17, 24, 32, 25, 18, 11,  4,  5,
        12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13,  6,  7, 14, 21, 28,
        35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51,
        58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63,
    ];
}

use std::error::Error;
use std::{env, fs};

use case::Case;

const TUNED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../src/jpeg/compact/tuned.rs");

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let (root, steps) =
        arguments.split_first().ok_or("give the photographs' folder, then steps")?;
    let afresh = steps.first().is_some_and(|step| step == "afresh");
    let mut model =
        if afresh { constants::START } else { constants::parse(&fs::read_to_string(TUNED)?) };
    // Other constants give other crops, so a search that is carried on sees new ones.
    let seed = constants::numbers(&model).iter().map(|number| u64::from(number.to_bits())).sum();
    let mut random = fastrand::Rng::with_seed(seed);
    let crops = photos::crops(root.as_ref(), &mut random).into_iter();
    let mut cases: Vec<Case> =
        crops.map(|rgb| Case::new(rgb, 58.0 + 32.0 * random.f32())).collect();
    for _ in 0..2 {
        cases.iter_mut().for_each(|case| case.settle(&model));
    }
    for step in &steps[usize::from(afresh)..] {
        match step.split(':').collect::<Vec<_>>()[..] {
            ["search", rounds, rate] => {
                let found =
                    search::search(&model, &mut cases, rounds.parse()?, rate.parse()?, &mut random);
                search::compare(&model, &found, &cases);
                model = found;
            }
            ["sampling"] => calibrate::sampling(&mut model, &cases),
            ["look"] => calibrate::look(&mut model, &cases),
            _ => return Err(format!("{step} is not a step").into()),
        }
        fs::write(TUNED, constants::source(&model))?;
    }
    Ok(())
}
