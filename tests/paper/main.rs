//! The paper's identities, algorithms and claims, through the public API alone.

mod bases;
mod binary_model;
mod estimates;
mod examples;
mod guarantee;
mod identities;
mod oracles;
mod refusals;
mod support;
