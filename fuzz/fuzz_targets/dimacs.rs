//! Fuzzes the DIMACS reader.

#![no_main]

use rainbow_count::InputFormat::Dimacs;

libfuzzer_sys::fuzz_target!(|data: &[u8]| rainbow_count_fuzz::exercise(data, &[Dimacs]));
