//! Fuzzes the reader of networkx's JSON.

#![no_main]

const OPENINGS: &[&str] = &[r#"{"nodes":[{"id":0},{"id":1}],"edges":["#, r#"{"adjacency":"#, "[{"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| rainbow_count_fuzz::exercise_after(OPENINGS, data));
