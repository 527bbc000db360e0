//! Fuzzes the unpacking of gzip.

#![no_main]

const HEADER: &[u8] = b"\x1f\x8b\x08\0\0\0\0\0\0\xff";

libfuzzer_sys::fuzz_target!(|data: &[u8]| rainbow_count_fuzz::exercise(
    &[HEADER, data].concat(),
    &[]
));
