//! Fuzzes the METIS reader.

#![no_main]

use rainbow_count::InputFormat::Metis;

libfuzzer_sys::fuzz_target!(|data: &[u8]| rainbow_count_fuzz::exercise(data, &[Metis]));
