//! The members of a graph in OBO Graphs JSON.

#![no_main]

mod common;

libfuzzer_sys::fuzz_target!(|text: &str| common::read(&format!("{{\"graphs\":[{{{text}}}]}}")));
