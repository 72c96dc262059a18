//! The frames of an OBO file.

#![no_main]

mod common;

libfuzzer_sys::fuzz_target!(|text: &str| common::read(&format!("format-version: 1.4\n{text}")));
