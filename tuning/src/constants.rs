//! The model as a list of numbers: where the search starts, how far it looks, and the source file.

use std::fmt::Write;

use crate::codec::Model;

/// Rough guesses from the metrics' definitions.
pub const START: Model = Model {
    amount: [
        [-0.3, -0.3, 2.3, 1.3, -0.7, 0.3, -3.0, 1.2],
        [0.2, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
        [0.0; 8],
    ],
    masking: [
        [-0.1, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
        [0.6, 0.2, 0.1, 0.0, 0.1, 0.1, 0.1, 0.1],
        [0.0, 0.4, 0.0, 0.0, 0.1, 0.0, 0.0, 0.0],
        [0.0, 0.0, 0.6, 0.0, 0.0, 0.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 0.6, 0.0, 0.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 0.0, 0.3, 0.3, 0.1, 0.1],
        [0.0; 8],
        [0.0; 8],
    ],
    shape: [
        [2.3, 2.2, 1.3, 0.3, 1.6, 0.6, 1.0, 0.2],
        [-0.7, 0.8, 1.5, 1.5, 0.8, 1.3, 1.2, 1.5],
        [0.0; 8],
        [0.0; 8],
        [0.0; 8],
    ],
    step: [[0.0; 2]; 5],
    significance: [2.5, 2.0],
    rounding: [[0.4, 0.0], [0.2; 2], [0.0; 2], [0.0; 2], [0.0; 2]],
    contrast: [[0.0; 2]; 2],
    subsampled: [0.0, -0.4],
    leak: -1.5,
    compensation: 0.8,
    sharpening: 0.12,
    sampling: [0.0; 2],
    same_look: [0.0; 4],
};

/// How far each number is moved to find its effect: about what changes the size by a thousandth.
/// Those with 0 are fitted in other ways.
pub const REACH: Model = Model {
    amount: [[0.4; 8], [0.2; 8], [0.2; 8]],
    masking: [[0.12; 8], [0.15; 8], [0.15; 8], [0.15; 8], [0.15; 8], [0.2; 8], [0.25; 8], [0.2; 8]],
    shape: [
        [0.25, 0.2, 0.12, 0.2, 0.2, 0.2, 0.25, 0.2],
        [0.3, 0.25, 0.2, 0.25, 0.25, 0.25, 0.25, 0.25],
        [0.3; 8],
        [0.2, 0.25, 0.25, 0.3, 0.3, 0.3, 0.3, 0.3],
        [0.5; 8],
    ],
    step: [[0.08, 0.12], [0.12, 0.12], [0.15, 0.3], [0.04, 0.07], [0.15, 0.15]],
    significance: [0.7; 2],
    rounding: [[0.2, 0.3], [0.12, 0.15], [0.35, 0.6], [0.1, 0.15], [0.5, 0.5]],
    contrast: [[0.01, 0.02], [0.03, 0.06]],
    subsampled: [0.15, 0.4],
    leak: 0.5,
    compensation: 0.15,
    sharpening: 0.05,
    sampling: [0.0; 2],
    same_look: [0.0; 4],
};

/// Each field's name, its numbers, and how many are in a row: 0 if it is a lone number.
fn fields(model: &mut Model) -> [(&'static str, &mut [f32], usize); 13] {
    use std::slice::from_mut;
    [
        ("amount", model.amount.as_flattened_mut(), 8),
        ("masking", model.masking.as_flattened_mut(), 8),
        ("shape", model.shape.as_flattened_mut(), 8),
        ("step", model.step.as_flattened_mut(), 2),
        ("significance", &mut model.significance, 2),
        ("rounding", model.rounding.as_flattened_mut(), 2),
        ("contrast", model.contrast.as_flattened_mut(), 2),
        ("subsampled", &mut model.subsampled, 2),
        ("leak", from_mut(&mut model.leak), 0),
        ("compensation", from_mut(&mut model.compensation), 0),
        ("sharpening", from_mut(&mut model.sharpening), 0),
        ("sampling", &mut model.sampling, 2),
        ("same_look", &mut model.same_look, 4),
    ]
}

pub fn numbers(model: &Model) -> Vec<f32> {
    fields(&mut model.clone()).iter().flat_map(|field| field.1.to_vec()).collect()
}

pub fn from_numbers(numbers: impl IntoIterator<Item = f32>) -> Model {
    let (mut model, mut numbers) = (START, numbers.into_iter());
    for number in fields(&mut model).into_iter().flat_map(|field| field.1) {
        *number = numbers.next().expect("the model has more numbers");
    }
    model
}

/// Reads what [`source`] wrote.
pub fn parse(source: &str) -> Model {
    from_numbers(source.split([' ', ',', '[', ']', '\n']).filter_map(|word| word.parse().ok()))
}

pub fn source(model: &Model) -> String {
    let mut text = String::from(
        "//! Written by the program in `tuning/`.\n\nuse super::model::Model;\n\n\
         #[rustfmt::skip]\n#[allow(clippy::approx_constant)]\npub(crate) const TUNED: Model = Model {\n",
    );
    let row = |numbers: &[f32]| {
        numbers.iter().map(|number| format!("{number:7.4}")).collect::<Vec<_>>().join(", ")
    };
    for (name, numbers, columns) in fields(&mut model.clone()) {
        let value = match columns {
            0 => row(numbers).trim().to_owned(),
            _ if columns == numbers.len() => format!("[{}]", row(numbers)),
            _ => {
                let rows =
                    numbers.chunks(columns).map(|numbers| format!("        [{}],\n", row(numbers)));
                format!("[\n{}    ]", rows.collect::<String>())
            }
        };
        writeln!(text, "    {name}: {value},").unwrap();
    }
    text + "};\n"
}
