//! Any text, in whatever syntax it seems to be.

#![no_main]

mod common;

libfuzzer_sys::fuzz_target!(|text: &str| common::read(text));
