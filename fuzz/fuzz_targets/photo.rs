#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| tintype_fuzz::targets::photo::run(input));
