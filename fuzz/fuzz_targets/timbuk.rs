//! Fuzzes [`tac_fuzz::timbuk`].

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| tac_fuzz::timbuk(text));
