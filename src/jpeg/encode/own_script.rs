//! Scan scripts that the caller has written, which only libjpeg's interface takes.

use crate::jpeg::frame::{Frame, MAX_COMPONENTS};
use crate::jpeg::script::{Band, MAX_SCAN_COMPONENTS, ScanSpec};
use crate::jpeg::{Error, Process};

/// The process that a script's first scan stands for.
pub(crate) fn process_of(band: Band) -> Process {
    match (band.start, band.end) {
        (0, 63) => Process::Sequential,
        (1.., 0) => Process::Lossless,
        _ => Process::Progressive,
    }
}

/// Checks that `script` sends each component, and each bit at most once and in order (G.1.1.1).
pub(crate) fn check_script(frame: &Frame, script: &[ScanSpec]) -> Result<(), Error> {
    // For each coefficient, the lowest bit sent so far.
    let mut sent = [[None; 64]; MAX_COMPONENTS];
    let count = frame.components().len();
    for (entry, scan) in (1..).zip(script) {
        let (band, members) = (scan.band, usize::from(scan.component_count));
        if !(1..=MAX_SCAN_COMPONENTS).contains(&members) {
            return Err(Error::ComponentCount { count: members, most: MAX_SCAN_COMPONENTS });
        }
        if scan.members().any(|index| index >= count) || !scan.members().is_sorted_by(|a, b| a < b)
        {
            return Err(Error::ScriptComponents(entry));
        }
        let possible = match frame.process {
            Process::Sequential => band == Band::SEQUENTIAL,
            Process::Lossless => band.suits_lossless(frame.precision),
            Process::Progressive => {
                band.is_progressive(members)
                    && band.high_bit.max(band.low_bit)
                        <= if frame.precision == 12 { 13 } else { 10 }
            }
        };
        if !possible {
            return Err(Error::ScriptParameters(entry));
        }
        for index in scan.members() {
            let sent = &mut sent[index];
            if frame.process != Process::Progressive {
                if sent[0].replace(0).is_some() {
                    return Err(Error::ScriptComponents(entry));
                }
                continue;
            }
            let (dc_missing, expected) =
                (band.has_ac() && sent[0].is_none(), band.is_refinement().then_some(band.high_bit));
            let in_band = &mut sent[band.start.into()..=band.end.into()];
            if dc_missing || in_band.iter_mut().any(|bit| bit.replace(band.low_bit) != expected) {
                return Err(Error::ScriptParameters(entry));
            }
        }
    }
    sent[..count]
        .iter()
        .position(|sent| sent[0].is_none())
        .map_or(Ok(()), |index| Err(Error::ScriptIncomplete(index)))
}
