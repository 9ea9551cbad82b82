//! Any bytes into each problem's output checker: an input, `=`, and an output.

#![no_main]

libfuzzer_sys::fuzz_target!(|raw: gainsay_fuzz::Raw<'_>| gainsay_fuzz::check_output(raw.0));
