//! Any bytes as a spec: the parser, its warnings and `explain`.

#![no_main]

libfuzzer_sys::fuzz_target!(|raw: gainsay_fuzz::Raw<'_>| gainsay_fuzz::parse_spec(raw.0));
