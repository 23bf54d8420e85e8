//! How long a 16-megapixel file takes to refuse, when one cheap scan is repeated past the limit.
//!
//! An argument picks the files whose names contain it.

mod files;

use std::time::{Duration, Instant};

use tintype::jpeg::{DecodeOptions, Error};

const SIDE: u32 = 4096;
/// A file that needs longer than this for the default limit is timed at a lower one.
const PATIENCE: Duration = Duration::from_secs(2);
const FEW_SCANS: u32 = 20;

fn time_to_refuse(file: &[u8], max_scans: u32) -> Duration {
    let mut options = DecodeOptions::default();
    options.limits.max_scans = max_scans;
    let start = Instant::now();
    assert_eq!(options.decode(file).err(), Some(Error::ScanLimit(max_scans)));
    start.elapsed()
}

fn main() {
    let wanted = std::env::args().skip(1).find(|it| !it.starts_with('-')).unwrap_or_default();
    let limit = DecodeOptions::default().limits.max_scans;
    println!("| Scan that is repeated | Bytes in it | Seconds for {limit} scans |\n|---|---|---|");
    for (name, recipe) in files::recipes(SIDE).iter().filter(|(name, _)| name.contains(&wanted)) {
        let file = recipe.file(limit as usize);
        let [few, more] = [FEW_SCANS, 2 * FEW_SCANS].map(|scans| time_to_refuse(&file, scans));
        let estimate = few + more.saturating_sub(few) * (limit - FEW_SCANS) / FEW_SCANS;
        let seconds = match estimate > PATIENCE {
            true => format!("about {:.0}", estimate.as_secs_f64()),
            false => format!("{:.2}", time_to_refuse(&file, limit).as_secs_f64()),
        };
        let bytes = (file.len() - recipe.file(0).len()) / limit as usize;
        println!("| {name} | {bytes} | {seconds} |");
    }
}
