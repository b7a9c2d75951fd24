//! Fuzzes [`tac_fuzz::format`].

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| tac_fuzz::format(text));
