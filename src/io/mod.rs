//! Readers for every input format, and the DOT writer.
