//! Fuzzes [`tac_fuzz::parse`].

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| tac_fuzz::parse(text));
