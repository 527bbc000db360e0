//! Fuzzes the reader of adjacency lists.

#![no_main]

use rainbow_count::InputFormat::Adjlist;

libfuzzer_sys::fuzz_target!(|data: &[u8]| rainbow_count_fuzz::exercise(data, &[Adjlist]));
