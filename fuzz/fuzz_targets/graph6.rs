//! Fuzzes the graph6 and sparse6 reader.

#![no_main]

use rainbow_count::InputFormat::Graph6;

libfuzzer_sys::fuzz_target!(|data: &[u8]| rainbow_count_fuzz::exercise(data, &[Graph6]));
