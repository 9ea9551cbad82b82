//! Any bytes into each problem's input reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|raw: gainsay_fuzz::Raw<'_>| gainsay_fuzz::read_input(raw.0));
