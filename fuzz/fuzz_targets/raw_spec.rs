//! Any bytes as a spec, and as an input to it.

#![no_main]

libfuzzer_sys::fuzz_target!(|raw: gainsay_fuzz::Raw<'_>| gainsay_fuzz::read_spec(raw.0));
