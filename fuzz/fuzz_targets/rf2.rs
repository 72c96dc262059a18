//! The rows of an RF2 file of OWL axioms.

#![no_main]

mod common;

libfuzzer_sys::fuzz_target!(|text: &str| common::read(&format!("id\teffectiveTime\tactive\towlExpression\n{text}")));
