//! Arrays as `numpy.save` writes them: a Python dictionary, and then the entries in binary.

use super::words::shown;
use super::{dictionary, limits};
use crate::data::{Input, Matrix, Number, Source};
use crate::error::{Error, Result};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// A matrix, or the matrices of a mixed discriminant if there are three dimensions.
pub(super) fn read(bytes: &[u8], mut source: Source) -> Result<Input> {
    source.read_as("NumPy array");
    Array::parse(bytes)
        .and_then(|array| array.into_input(&source))
        .map_err(|error| error.at(source.file.as_deref(), None))
}

struct Array<'a> {
    scalar: Scalar,
    shape: Vec<usize>,
    is_fortran: bool,
    data: &'a [u8],
}

impl<'a> Array<'a> {
    fn parse(bytes: &'a [u8]) -> Result<Self> {
        let (header, data) = split_header(bytes)
            .ok_or_else(|| Error::invalid("this is no .npy file, or its header is cut off"))?;
        let damaged = || Error::invalid(format!("the header {} is damaged", shown(header)));
        let items = dictionary::parse(header).ok_or_else(damaged)?;
        let item =
            |name| items.iter().find(|item| item.0 == name).map(|item| item.1).ok_or_else(damaged);
        let lengths = item("shape")?.trim_matches(['(', ')', ',', ' ']).split_terminator(',');
        // Python 2 ends a long integer with L.
        let shape = lengths.map(|length| length.trim().trim_end_matches('L').parse().ok());
        let shape: Vec<usize> = shape.collect::<Option<_>>().ok_or_else(damaged)?;
        let is_fortran = match item("fortran_order")? {
            "True" => true,
            "False" => false,
            _ => return Err(damaged()),
        };
        let scalar = Scalar::parse(item("descr")?)?;
        let announced = shape.iter().fold(scalar.size, |size, &length| size.saturating_mul(length));
        if announced != data.len() {
            let found = data.len();
            return Err(Error::invalid(format!(
                "the header announces {announced} bytes of entries, but {found} follow"
            )));
        }
        Ok(Self { scalar, shape, is_fortran, data })
    }

    fn into_input(self, source: &Source) -> Result<Input> {
        let (count, rows, columns) = match self.shape[..] {
            [rows, columns] => (1, rows, columns),
            [count, rows, columns] => (count, rows, columns),
            _ => {
                let dimensions = self.shape.len();
                let message =
                    format!("a matrix has two dimensions, but this array has {dimensions}");
                return Err(Error::invalid(message));
            }
        };
        limits::OBJECTS.check(count)?;
        limits::SIDE.check(rows.max(columns))?;
        let filled = || {
            let scalars = self.data.chunks_exact(self.scalar.size).enumerate();
            scalars.filter(|(_, bytes)| bytes.iter().any(|&byte| byte != 0))
        };
        limits::ENTRIES.check(filled().count())?;
        let mut entries = vec![[Vec::new(), Vec::new()]; count];
        for (at, bytes) in filled() {
            let (k, i, j) = match self.is_fortran {
                true => (at % count, at / count % rows, at / count / rows),
                false => (at / columns / rows, at / columns % rows, at % columns),
            };
            let width =
                if self.scalar.kind == b'c' { self.scalar.size / 2 } else { self.scalar.size };
            for (part, bytes) in entries[k].iter_mut().zip(bytes.chunks(width)) {
                let value = self.scalar.value(bytes).map_err(|cause| {
                    Error::invalid(format!("row {}, column {}: {cause}", i + 1, j + 1))
                })?;
                part.push((i, j, value));
            }
        }
        let matrices = entries.into_iter().map(|parts| {
            let [real, imaginary] = parts.map(|part| Matrix::from_entries(rows, columns, part));
            Ok(Matrix { source: source.clone(), ..real?.with_imaginary(&imaginary?)? })
        });
        let mut matrices = matrices.collect::<Result<Vec<_>>>()?;
        Ok(match self.shape.len() {
            2 => Input::Matrix(matrices.remove(0)),
            _ => Input::Matrices(matrices),
        })
    }
}

fn split_header(bytes: &[u8]) -> Option<(&str, &[u8])> {
    /// NumPy itself refuses longer ones.
    const LONGEST_HEADER: usize = 10_000;
    let (length, rest) = match *bytes.strip_prefix(MAGIC)? {
        [1, _, a, b, ref rest @ ..] => (usize::from(u16::from_le_bytes([a, b])), rest),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]) as usize, rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length).filter(|_| length <= LONGEST_HEADER)?;
    Some((str::from_utf8(header).ok()?.trim(), data))
}

/// A type of entry, such as `<f8`.
struct Scalar {
    is_big_endian: bool,
    kind: u8,
    size: usize,
}

impl Scalar {
    fn parse(descr: &str) -> Result<Self> {
        match *descr.as_bytes() {
            [order @ (b'<' | b'>' | b'|'), kind @ b'b', size @ b'1']
            | [
                order @ (b'<' | b'>' | b'|'),
                kind @ (b'i' | b'u'),
                size @ (b'1' | b'2' | b'4' | b'8'),
            ]
            | [order @ (b'<' | b'>'), kind @ b'f', size @ (b'2' | b'4' | b'8')] => {
                Ok(Self { is_big_endian: order == b'>', kind, size: usize::from(size - b'0') })
            }
            [order @ (b'<' | b'>'), b'c', ref size @ ..] if matches!(size, b"8" | b"16") => {
                Ok(Self { is_big_endian: order == b'>', kind: b'c', size: 8 * size.len() })
            }
            _ => Err(Error::invalid(format!(
                "entries of the type {} are not supported; save booleans, integers, or real or complex \
                 floats of up to 64 bits",
                shown(descr)
            ))),
        }
    }

    fn value(&self, bytes: &[u8]) -> Result<Number> {
        let shift_in = |high: u64, &byte: &u8| high << 8 | u64::from(byte);
        let bits = match self.is_big_endian {
            true => bytes.iter().fold(0, shift_in),
            false => bytes.iter().rfold(0, shift_in),
        };
        let spare_bits = 64 - 8 * bytes.len();
        match (self.kind, bytes.len()) {
            (b'b', _) => Ok(u8::from(bits != 0).into()),
            (b'u', _) => Ok(bits.into()),
            (b'i', _) => Ok(((bits << spare_bits) as i64 >> spare_bits).into()),
            (_, 2) => half_precision(bits as u16).try_into(),
            (_, 4) => f64::from(f32::from_bits(bits as u32)).try_into(),
            _ => f64::from_bits(bits).try_into(),
        }
    }
}

fn half_precision(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023));
    let size = match exponent {
        0 => fraction * 2f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}
