//! Fuzzes the reader of Octave's text files.

#![no_main]

const OPENINGS: &[&str] = &[
    "# name: A\n# type: sparse matrix\n# nnz: 1\n# rows: ",
    "# name: A\n# type: diagonal matrix\n# rows: ",
    "# name: A\n# type: bool matrix\n# ndims: 2\n",
    "# name: A\n# type: permutation matrix\n# size: ",
    "# name: A\n# type: ",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| rainbow_count_fuzz::exercise_after(OPENINGS, data));
