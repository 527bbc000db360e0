//! Fuzzes the readers of tables.

#![no_main]

use rainbow_count::InputFormat::{Csv, Dense, Edges, Entries};

libfuzzer_sys::fuzz_target!(|data: &[u8]| rainbow_count_fuzz::exercise(
    data,
    &[Csv, Edges, Dense, Entries]
));
