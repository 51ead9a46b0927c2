#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| deboor_fuzz::read(bytes, deboor::io::Format::Usd));
