//! The only place with SIMD.
//!
//! Every kernel is written once on 512 bits of lanes, and the instruction set is chosen at run
//! time. All backends perform the same IEEE operations, so they give the same bits.

pub(crate) mod beliefs;
pub(crate) mod circuit;
pub(crate) mod determinants;
pub(crate) mod elimination;
pub(crate) mod expansion;
pub(crate) mod front;
pub(crate) mod glynn;
pub(crate) mod green;
pub(crate) mod hafnian;
mod lanes;
pub(crate) mod normals;
pub(crate) mod polarization;
pub(crate) mod repeated;
mod residues;
mod rings;
pub(crate) mod schur;
pub(crate) mod singles;

pub(crate) use lanes::{Backend, LANES, Lane};
