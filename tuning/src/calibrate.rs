//! The two choices that the search leaves alone: the sampling, and what a quality number means.

use std::fs;

use crate::case::Case;
use crate::codec::{Model, usual_steps};
use crate::photos::{self, HEIGHT, WIDTH};

/// Tries both samplings on every case, and takes the rule that loses least.
pub fn sampling(model: &mut Model, cases: &[Case]) {
    let outcome = |case: &Case| {
        (case.source.samplings(model, case.scale), case.cost(model, 2) - case.cost(model, 1))
    };
    let outcomes: Vec<_> = cases.iter().map(outcome).collect();
    let mean = |halves: &dyn Fn([f32; 3], f32) -> bool| {
        let halved = outcomes.iter().filter(|(costs, change)| halves(*costs, *change));
        halved.map(|(_, change)| change).sum::<f32>() / cases.len() as f32
    };
    let rules = (-16..16)
        .flat_map(|lost| (-20..20).map(move |kept| [lost as f32 / 4.0, kept as f32 / 50.0]));
    let results = rules.map(|sampling| {
        let rule = Model { sampling, ..model.clone() };
        // Few cases are near the line, so many rules tie. In theory both factors are 1.
        let distance = 0.1 * sampling[0].powi(2) + sampling[1].powi(2);
        let gain = mean(&|costs, _| rule.halves(costs));
        (gain + distance, gain, sampling)
    });
    let (_, gain, best) = results.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let (always, ideal) = (mean(&|_, _| true), mean(&|_, change| change < 0.0));
    println!(
        "against 4:4:4: 4:2:0 {always:+.2}%, the rule {gain:+.2}%, the best of both {ideal:+.2}%"
    );
    model.sampling = best;
}

/// Makes both mean scores at each quality a little better than those of `cjpeg`, with the same sampling.
pub fn look(model: &mut Model, cases: &[Case]) {
    const QUALITIES: [u8; 8] = [15, 30, 50, 70, 80, 88, 93, 96];
    /// The change of the loss's logarithm with `same_look`, about.
    const EFFECT: f32 = 0.3;
    /// Pictures differ by about this much, so with it few look worse than by `cjpeg`.
    const MARGIN: f32 = 0.07;
    let file = std::env::temp_dir().join(format!("tintype-tuning-{}", std::process::id()));
    let some: Vec<&Case> = cases.iter().step_by(5).collect();
    let usual = |case: &Case, quality: u8, factor: usize| {
        fs::write(&file, [format!("P6 {WIDTH} {HEIGHT} 255\n").as_bytes(), &case.rgb].concat())
            .unwrap();
        let options = [
            "-baseline",
            "-quality",
            &quality.to_string(),
            "-sample",
            &format!("{factor}x{factor}"),
        ];
        fs::write(&file, photos::run("cjpeg", &options, &file)).unwrap();
        case.losses(&photos::decode(&file, 8).2)
    };
    let wanted =
        QUALITIES.map(|quality| Vec::from_iter(some.iter().map(|case| usual(case, quality, 2))));
    fs::remove_file(&file).unwrap();
    for _ in 0..2 {
        let mut points = Vec::new();
        for (quality, wanted) in QUALITIES.map(f32::from).into_iter().zip(&wanted) {
            let scale = if quality < 50.0 { 50.0 / quality } else { 2.0 - quality / 50.0 };
            let gap = |(case, wanted): (&&Case, &[f32; 2])| {
                let losses = case.measure(model, scale, 2).1;
                [0, 1].map(|metric| losses[metric] - wanted[metric])
            };
            let gaps: Vec<_> = some.iter().zip(wanted).map(gap).collect();
            let mean = |of: &dyn Fn(&[f32; 2]) -> f32| {
                gaps.iter().map(of).sum::<f32>() / gaps.len() as f32
            };
            let (first, second) = (mean(&|gap| gap[0]), mean(&|gap| gap[1]));
            let spread = mean(&|gap| (gap[0] - first).powi(2)).sqrt();
            println!(
                "quality {quality}: SSIMULACRA2 loss {first:+.3} ± {spread:.3}, Butteraugli {second:+.3}"
            );
            points.push((
                crate::codec::coarseness(&usual_steps(scale)[0]),
                -(first.max(second) + MARGIN) / EFFECT,
            ));
        }
        for (term, change) in model.same_look.iter_mut().zip(fit_cubic(&points)) {
            *term += change;
        }
    }
}

/// Least squares, by improving one term at a time.
fn fit_cubic(points: &[(f32, f32)]) -> [f32; 4] {
    let mut terms = [0.0; 4];
    for power in (0..4).cycle().take(4000) {
        let residual = |x: f32, y: f32| y - terms.iter().rfold(0.0, |sum, term| sum * x + term);
        let along: f32 = points.iter().map(|&(x, y)| residual(x, y) * x.powi(power)).sum();
        terms[power as usize] += along / points.iter().map(|(x, _)| x.powi(2 * power)).sum::<f32>();
    }
    terms
}
