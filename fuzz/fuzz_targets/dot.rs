//! Fuzzes the DOT reader and writer.

#![no_main]

use rainbow_count::InputFormat::Dot;

libfuzzer_sys::fuzz_target!(|data: &[u8]| rainbow_count_fuzz::exercise(data, &[Dot]));
