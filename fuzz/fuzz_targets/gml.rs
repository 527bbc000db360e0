//! Fuzzes the GML reader.

#![no_main]

use rainbow_count::InputFormat::Gml;

libfuzzer_sys::fuzz_target!(|data: &[u8]| rainbow_count_fuzz::exercise(data, &[Gml]));
