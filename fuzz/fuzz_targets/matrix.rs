//! Fuzzes the Matrix Market and JSON readers.

#![no_main]

use rainbow_count::InputFormat::{Json, MatrixMarket};

libfuzzer_sys::fuzz_target!(|data: &[u8]| rainbow_count_fuzz::exercise(
    data,
    &[MatrixMarket, Json]
));
