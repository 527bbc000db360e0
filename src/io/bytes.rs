//! From a stream to its bytes: the limit on size, gzip, and formats that are not read.

use std::io::Read;

use flate2::bufread::MultiGzDecoder;

use super::limits;
use crate::data::Source;
use crate::error::{Error, Result};

const GZIP: &[u8] = b"\x1f\x8b";

/// Where files that cannot be read show what they are, and what to do about each.
const OTHER_FORMATS: [(usize, &[u8], &str); 10] = [
    (0, GZIP, "this is a gzip archive inside another; unpack it first"),
    (0, b"\xfd7zXZ", "this is an xz archive; unpack it first"),
    (0, b"\x28\xb5\x2f\xfd", "this is a zstd archive; unpack it first"),
    (4, b"1AY&SY", "this is a bzip2 archive; unpack it first"),
    (257, b"ustar\0", "this is a tar archive; unpack it first"),
    (257, b"ustar  \0", "this is a tar archive; unpack it first"),
    (
        0,
        b"PK\x03\x04",
        "this is a zip archive, an .npz file or a workbook; unpack it, or save the array with \
         numpy.save or scipy.io.mmwrite, or the sheet as CSV",
    ),
    (0, b"\xd0\xcf\x11\xe0", "this is a workbook; save the sheet as CSV"),
    (0, b"MATLAB 5.0 MAT", "this is a MAT-file; save the matrix with writematrix"),
    (0, b"MATLAB 7.3 MAT", "this is a MAT-file; save the matrix with writematrix"),
];

/// Reads `reader` to its end, and undoes gzip.
pub(super) fn load(name: &str, reader: impl Read) -> Result<(Vec<u8>, Source)> {
    let mut source = Source { file: Some(name.to_owned()), ..Source::default() };
    let in_file = |error: Error| error.at(Some(name), None);
    let mut bytes = read_all(reader, "cannot read the file").map_err(in_file)?;
    if bytes.starts_with(GZIP) {
        source.reading.is_compressed = true;
        let unpacked = read_all(MultiGzDecoder::new(&bytes[..]), "the gzip archive is damaged");
        bytes = unpacked.map_err(in_file)?;
    }
    let shows = |at: usize, magic| bytes.get(at..).is_some_and(|rest| rest.starts_with(magic));
    match OTHER_FORMATS.iter().find(|(at, magic, _)| shows(*at, magic)) {
        Some((.., advice)) => Err(in_file(Error::invalid(advice))),
        None => Ok((bytes, source)),
    }
}

fn read_all(mut reader: impl Read, on_failure: &str) -> Result<Vec<u8>> {
    let failure = |cause| Error::invalid(format!("{on_failure}: {cause}"));
    let mut bytes = Vec::new();
    reader.by_ref().take(limits::BYTES.most as u64).read_to_end(&mut bytes).map_err(failure)?;
    if bytes.len() == limits::BYTES.most {
        // The byte too many is kept apart, or the buffer would double for it.
        let more = reader.take(1).read_to_end(&mut Vec::new()).map_err(failure)?;
        limits::BYTES.check(bytes.len() + more)?;
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}
