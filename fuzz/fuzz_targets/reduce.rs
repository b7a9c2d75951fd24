//! Fuzzes [`tac_fuzz::reduce`].

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| tac_fuzz::reduce(text));
