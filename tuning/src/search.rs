//! Fitting the model's weights, by simultaneous perturbation (Spall, 1992).
//!
//! Each trial moves a random quarter of the numbers up or down, then the opposite way, on one crop.
//! The difference in cost is a noisy gradient, and many small steps against it average the noise out.

use crate::case::Case;
use crate::codec::Model;
use crate::constants::{REACH, START, from_numbers, numbers};

/// The pull towards the start, in percent for each reach squared. It holds what has little effect.
const PULL: f32 = 0.002;
/// A case whose trials differ by more than this many percent counts for less.
const USUAL_DIFFERENCE: f32 = 0.6;

/// Goes `rounds` times through the cases. The steps begin at `rate` reaches for each percent.
pub fn search(
    model: &Model,
    cases: &mut [Case],
    rounds: usize,
    rate: f32,
    random: &mut fastrand::Rng,
) -> Model {
    let (start, reach) = (numbers(&START), numbers(&REACH));
    let (mut now, mut order) = (numbers(model), Vec::from_iter(0..cases.len()));
    let (mut sums, mut count) = (vec![0.0; now.len()], 0.0);
    let (mut factors, mut noises) = (Vec::new(), vec![1.0_f32; cases.len()]);
    for round in 0..rounds {
        let rate = rate * (1.0 - 0.8 * round as f32 / rounds as f32);
        if round % 10 == 0 {
            let current = from_numbers(now.clone());
            if round > 0 {
                cases.iter_mut().for_each(|case| case.settle(&current));
                compare(model, &current, cases);
            }
            factors = cases.iter().map(|case| case.factor(&current)).collect();
        }
        random.shuffle(&mut order);
        for &index in &order {
            let sign = |_| [-1.0, 1.0].get(random.usize(..8)).copied().unwrap_or(0.0);
            let moves: Vec<f32> = reach.iter().map(sign).zip(&reach).map(|(a, b)| a * b).collect();
            // A caller may set either sampling, so the other is tried now and then.
            let factor = if random.usize(..8) == 0 { 3 - factors[index] } else { factors[index] };
            let [up, down] = [1.0, -1.0].map(|way| {
                let moved = now.iter().zip(&moves).map(|(number, by)| number + way * by);
                cases[index].cost(&from_numbers(moved), factor)
            });
            let (slope, noise) = ((up - down) / 2.0, &mut noises[index]);
            *noise += 0.25 * (slope.abs() - *noise);
            let slope = slope * (USUAL_DIFFERENCE / *noise).min(1.0);
            for ((number, by), start) in now.iter_mut().zip(moves).zip(&start) {
                if by != 0.0 {
                    *number -= rate * (slope * by + PULL * (*number - start));
                }
            }
        }
        if 2 * (round + 1) > rounds {
            sums.iter_mut().zip(&now).for_each(|(sum, number)| *sum += number);
            count += 1.0;
        }
    }
    from_numbers(sums.iter().map(|sum| sum / count))
}

/// Prints how much smaller the files have become, on a third of the cases.
pub fn compare(before: &Model, after: &Model, cases: &[Case]) {
    let (mut change, some) = ([0.0; 2], cases.iter().step_by(3));
    for case in some.clone() {
        let [old, new] = [before, after].map(|model| case.sizes(model, case.factor(model)));
        change =
            [0, 1].map(|metric| change[metric] + (new[metric] - old[metric]) / some.len() as f32);
    }
    println!(
        "size at equal SSIMULACRA2 {:+.2}%, at equal Butteraugli {:+.2}%",
        change[0], change[1]
    );
}
