//! The table of ratios, and its chart.

use std::fmt::Write;

use crate::workloads::{Group, THREADED, Workload};

/// What one library did on one workload.
#[derive(Clone, Copy)]
pub struct Figures {
    pub megapixels_per_second: f64,
    pub peak_bytes: f64,
    pub same_output: bool,
}

pub struct Row {
    pub workload: Workload,
    pub ours: Figures,
    /// The fastest peer that can do the work.
    pub peer: Option<Figures>,
}

impl Row {
    fn ratio(&self) -> Option<f64> {
        Some(self.ours.megapixels_per_second / self.peer?.megapixels_per_second)
    }
}

/// The geometric mean and the least of the ratios of one group.
fn summary(rows: &[Row], group: Group) -> Option<String> {
    let members = rows.iter().filter(|row| row.workload.group == group);
    let ratios: Vec<f64> = members.filter_map(Row::ratio).collect();
    let least = ratios.iter().copied().reduce(f64::min)?;
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    let kind = match group {
        Group::Everyday => "everyday",
        Group::Other => "other",
        Group::TurboJpeg => "TurboJPEG",
        Group::Threads => "threaded",
    };
    Some(format!("{} {kind} workloads: geometric mean {mean:.2}, least {least:.2}", ratios.len()))
}

/// Prints the figures as a Markdown table, with their summaries.
pub fn print_table(rows: &[Row]) {
    println!("| Workload               |  MP/s |  Peer | Ratio | Peak MB |  Peer | Output    |");
    println!("|------------------------|------:|------:|------:|--------:|------:|-----------|");
    for row @ Row { workload: Workload { name, .. }, ours, peer } in rows {
        let cell =
            |value: Option<f64>, places| value.map_or("-".into(), |v| format!("{v:.places$}"));
        println!(
            "| {name:22} | {:5.0} | {:>5} | {:>5} | {:7.1} | {:>5} | {:9} |",
            ours.megapixels_per_second,
            cell(peer.map(|peer| peer.megapixels_per_second), 0),
            cell(row.ratio(), 2),
            ours.peak_bytes / 1e6,
            cell(peer.map(|peer| peer.peak_bytes / 1e6), 1),
            peer.map_or("no peer", |peer| if peer.same_output { "identical" } else { "DIFFERS" }),
        );
    }
    println!();
    [Group::Everyday, Group::Other, Group::TurboJpeg, Group::Threads]
        .into_iter()
        .filter_map(|group| summary(rows, group))
        .for_each(|line| println!("{line}"));
    for two in rows {
        let name = two.workload.name.strip_suffix(THREADED);
        if let Some(one) = rows.iter().find(|row| Some(&row.workload.name[..]) == name) {
            let gain = two.ours.megapixels_per_second / one.ours.megapixels_per_second;
            println!("{}: two threads are {gain:.2} times as fast as one", one.workload.name);
        }
    }
    for direction in ["decode", "encode"] {
        let speed = |size: &str| {
            let row = rows.iter().find(|row| row.workload.name == format!("{direction}-{size}"));
            row.map(|row| row.ours.megapixels_per_second)
        };
        if let (Some(small), Some(large)) = (speed("5mp"), speed("50mp")) {
            println!(
                "{direction}: a pixel takes {:.2} times as long at 50 megapixels as at 5",
                small / large
            );
        }
    }
}

/// An SVG bar chart of the ratios, with a line where the peer stands.
pub fn chart(rows: &[Row]) -> String {
    const LEFT: f64 = 160.0;
    const SPAN: f64 = 440.0;
    const TOP: usize = 56;
    const PITCH: usize = 18;
    let on_one_thread = rows.iter().filter(|row| row.workload.group != Group::Threads);
    let bars: Vec<_> =
        on_one_thread.filter_map(|row| Some((&row.workload, row.ratio()?))).collect();
    let unit = SPAN / bars.iter().fold(2.0, |most, &(_, ratio)| ratio.max(most));
    let bottom = TOP + PITCH * bars.len();
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="660" height="{}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="#fff"/>
<text x="10" y="22" font-size="15">Tintype's speed, as a multiple of libjpeg-turbo's</text>
<text x="10" y="42">{} (dark bars)</text>
"##,
        bottom + 26,
        summary(rows, Group::Everyday).unwrap_or_default(),
    );
    for (index, (Workload { name, group, .. }, ratio)) in bars.into_iter().enumerate() {
        let (y, length) = (TOP + PITCH * index, ratio * unit);
        let colour = if *group == Group::Everyday { "#1f5f8b" } else { "#8db8d6" };
        let (baseline, name_end, figure) = (y + 11, LEFT - 6.0, LEFT + length.max(unit) + 6.0);
        let _ = writeln!(
            svg,
            r#"<text x="{name_end}" y="{baseline}" text-anchor="end">{name}</text><rect x="{LEFT}" y="{y}" width="{length:.1}" height="14" fill="{colour}"/><text x="{figure:.1}" y="{baseline}">{ratio:.2}</text>"#
        );
    }
    let (par, label) = (LEFT + unit, bottom + 14);
    svg + &format!(
        r##"<path d="M{par:.1} {TOP}V{bottom}" stroke="#c33"/>
<text x="{par:.1}" y="{label}" text-anchor="middle" fill="#c33">libjpeg-turbo</text>
</svg>
"##
    )
}
