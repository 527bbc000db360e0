//! Fuzzes the reader of NumPy's arrays.

#![no_main]

use rainbow_count::InputFormat::Npy;

libfuzzer_sys::fuzz_target!(|data: &[u8]| rainbow_count_fuzz::exercise(data, &[Npy]));
