//! Fuzzes the GraphML reader.

#![no_main]

use rainbow_count::InputFormat::Graphml;

libfuzzer_sys::fuzz_target!(|data: &[u8]| rainbow_count_fuzz::exercise(data, &[Graphml]));
