//! Every instruction set gives what scalar code gives, in both directions and for both codecs.

use super::choices::Choices;
use super::{dct_filter, decode, encode, jxr};

fn compare<T: PartialEq>(work: impl Fn() -> T) {
    let results = tintype::on_every_tier(work);
    assert!(results.len() > 1, "this processor has no SIMD tier");
    for (name, result) in &results[1..] {
        assert!(*result == results[0].1, "{name} differs from scalar");
    }
}

pub fn run(input: &[u8]) {
    let (mut choices, data) = Choices::split(input);
    if data.starts_with(&[0xFF, 0xD8]) {
        let options = decode::options(&mut choices);
        return compare(|| options.decode(data));
    } else if tintype::jxr::has_signature(data) {
        return compare(|| jxr::decode(&mut choices.clone(), data));
    }
    match choices.byte() % 4 {
        0 => compare(|| jxr::Job::new(&mut choices.clone(), data).encode()),
        1 => compare(|| dct_filter::round_trip(&mut choices.clone(), data)),
        _ => {
            let (options, job) =
                (decode::options(&mut choices), encode::Job::new(&mut choices, data));
            compare(|| job.encode().map(|file| (options.decode(&file), file)));
        }
    }
}
