//! The guides and settings that the pilot tries, the models that each serves, and what each costs.

use super::LEAST_GROUP;
use super::determinantal::Determinantal;
use super::matchings::Matchings;
use super::messages::Messages;
use super::pairs::Pairs;
use super::population::Guide;
use crate::control::Control;
use crate::estimate::network::{Network, SECONDS_PER_WORK};
use crate::matroid::{ColoredGraph, Hypergraph, Piece};

/// A sweep is of use only where it is narrow, as on a lattice: a few rows and a share of the rank.
const NARROW_ROWS: f64 = 20.0;
const NARROW_SHARE: f64 = 0.3;
const WIDEST_SWEEP: f64 = 1000.0;
/// Searching for a sweep, or settling messages, pays for about this long for each column.
const SETUP_SECONDS_PER_COLUMN: f64 = 2e-6;
const LONGEST_SEARCH: f64 = 0.02;
/// The share of the time limit that setting up one guide may take.
const SETUP_SHARE: f64 = 0.1;
/// Setting up gets at least this long, with messages and with inversions.
const LEAST_SETUP: [f64; 2] = [1e-3, 5e-3];
/// A matrix's messages settle in the time of about this many samples.
const SETTLING_SAMPLES: f64 = 30.0;
/// Conductances fit in about this many inversions.
const FITTING_INVERSIONS: f64 = 20.0;
/// For one entry of one particle in one sweep. Deciding the rows costs as much as this many sweeps.
const SECONDS_PER_ENTRY: f64 = 1e-9;
const DECIDING_SWEEPS: f64 = 10.0;
/// For one edge of one particle, when totals may drift by a factor of 2. More drift saves in
/// proportion, up to this much.
const SECONDS_PER_EDGE: f64 = 5e-7;
const MOST_SAVING: f64 = 4.0;
/// The same for one edge of a pairing.
const SECONDS_PER_PAIR: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub(super) enum Recipe {
    /// The share of the open rows that is decided between two sweeps of the messages.
    Matchings(f64),
    /// The factor by which totals may drift before messages are refreshed.
    Messages(f64),
    Determinantal {
        rescales: bool,
    },
    /// The same as for `Messages`.
    Pairs(f64),
}

/// Each is the best on the family beside it. The second field says whether it follows a sweep of
/// low width where there is one; otherwise the most certain color goes next.
pub(super) const RECIPES: [(Recipe, bool); 10] = [
    (Recipe::Matchings(0.4), false),                   // dense matrices
    (Recipe::Matchings(0.025), true),                  // sparse
    (Recipe::Matchings(0.006), true),                  // board
    (Recipe::Messages(8.0), true),                     // round-robin, local, rooted-random
    (Recipe::Messages(1.5), false),                    // regular
    (Recipe::Determinantal { rescales: false }, true), // rooted-grid
    (Recipe::Determinantal { rescales: true }, false), // grid
    (Recipe::Pairs(2.0), true),                        // dense graphs, any size
    (Recipe::Pairs(1.2), false),                       // random graphs
    (Recipe::Pairs(1.1), true),                        // lattices
];

/// Rough seconds on one core, which decide only whether a guide is tried.
pub(super) struct Cost {
    pub setup: f64,
    pub sample: f64,
}

/// What all the guides of one factor are built from.
pub(super) struct Workshop<'a> {
    piece: &'a Piece,
    sweep: Option<Vec<usize>>,
    longest_setup: f64,
    control: &'a Control,
}

impl<'a> Workshop<'a> {
    /// `seconds` is the factor's share of the time limit.
    pub fn new(piece: &'a Piece, seconds: f64, control: &'a Control) -> Self {
        let narrow = (NARROW_ROWS + NARROW_SHARE * piece.rank() as f64).min(WIDEST_SWEEP);
        let effort = (SETUP_SECONDS_PER_COLUMN * piece.len() as f64).min(LONGEST_SEARCH);
        let sweep = match piece {
            Piece::Columns(factor) => factor.model().sweep_of_colors(narrow, effort, control),
            Piece::Pairing(factor) => {
                let (pairing, incident) = (&factor.pairing, factor.pairing.incident());
                let near = |vertex: u32| {
                    incident.of(vertex).iter().flat_map(|&e| pairing.ends[e as usize]).collect()
                };
                let graph = Hypergraph::new(
                    (0..pairing.vertices as u32).map(near).collect(),
                    vec![1.0; pairing.vertices],
                );
                graph.search(2.0 * narrow, &|_| effort, control).map(|order| order.items)
            }
        };
        Self { piece, sweep, longest_setup: SETUP_SHARE * seconds, control }
    }

    /// The seconds on one core in which the cheapest guide could draw this many samples.
    pub fn least_seconds(piece: &'a Piece, samples: f64, control: &'a Control) -> f64 {
        let workshop = Self { piece, sweep: None, longest_setup: 0.0, control };
        let costs = RECIPES.into_iter().filter_map(|recipe| workshop.cost(recipe));
        costs.map(|cost| cost.setup + samples * cost.sample).fold(f64::INFINITY, f64::min)
    }

    /// `None` when the guide does not serve this model, or does not fit in memory.
    pub fn cost(&self, (recipe, _): (Recipe, bool)) -> Option<Cost> {
        let (rank, columns) = (self.piece.rank() as f64, self.piece.len() as f64);
        let (model, matroid) = match (self.piece, recipe) {
            (Piece::Columns(factor), _) => (factor.model(), &factor.matroid),
            (Piece::Pairing(_), Recipe::Pairs(drift)) => {
                return Some(Cost {
                    setup: 0.0,
                    sample: SECONDS_PER_PAIR / (drift - 1.0).sqrt() * columns,
                });
            }
            (Piece::Pairing(_), _) => return None,
        };
        match recipe {
            Recipe::Pairs(_) => None,
            Recipe::Matchings(stride) => model.bipartite().map(|_| {
                let sweeps = (1.0 + (rank * stride).ln_1p()) / stride;
                Cost {
                    setup: 0.0,
                    sample: SECONDS_PER_ENTRY * (sweeps + DECIDING_SWEEPS) * columns,
                }
            }),
            Recipe::Messages(drift) => {
                model.graph().and_then(ColoredGraph::rainbow).map(|_| Cost {
                    setup: 0.0,
                    sample: SECONDS_PER_EDGE / (drift - 1.0).min(MOST_SAVING) * columns,
                })
            }
            Recipe::Determinantal { .. } => {
                let inversion = Network::inversion_work(matroid) * SECONDS_PER_WORK;
                let fits =
                    Network::bytes(matroid) * (LEAST_GROUP + 2) as f64 <= self.control.memory();
                // Each column is contracted or deleted by one update.
                let sample = inversion * (1.0 + columns / rank) / 2.0;
                (fits && model.bipartite().is_none())
                    .then_some(Cost { setup: FITTING_INVERSIONS * inversion, sample })
            }
        }
    }

    /// `None` as for [`Self::cost`], and when the run was stopped.
    pub fn build(&self, (recipe, is_swept): (Recipe, bool)) -> Option<Box<dyn Guide>> {
        let (control, cost) = (self.control, self.cost((recipe, is_swept))?);
        let sweep = self.sweep.as_deref().filter(|_| is_swept);
        let within = |seconds: f64, least: f64| seconds.max(least).min(self.longest_setup);
        let setup = within(SETUP_SECONDS_PER_COLUMN * self.piece.len() as f64, LEAST_SETUP[0]);
        let (factor, matroid) = match (self.piece, recipe) {
            (Piece::Columns(factor), _) => (factor, &factor.matroid),
            (Piece::Pairing(factor), Recipe::Pairs(drift)) => {
                let ln_scales = &factor.balanced(control).ln_rows;
                return Some(Box::new(Pairs::new(
                    &factor.pairing,
                    ln_scales,
                    drift,
                    sweep,
                    setup,
                    control,
                )));
            }
            (Piece::Pairing(_), _) => return None,
        };
        Some(match recipe {
            Recipe::Pairs(_) => return None,
            Recipe::Matchings(stride) => {
                let (matrix, balance) = factor.balanced(control)?;
                let setup = within(SETTLING_SAMPLES * cost.sample, LEAST_SETUP[0]);
                Box::new(Matchings::new(matrix, balance, stride, sweep, setup, control))
            }
            Recipe::Messages(drift) => {
                Box::new(Messages::new(factor.model().graph()?, drift, sweep, setup, control))
            }
            Recipe::Determinantal { rescales } => {
                let (loose, setup) = (matroid.loosened(), within(cost.setup, LEAST_SETUP[1]));
                // The sweep numbers the colors as they were, so it needs them unmerged.
                let matroid = if sweep.is_some() { matroid } else { &loose };
                Box::new(Determinantal::new(matroid, rescales, sweep, setup, control)?)
            }
        })
    }
}
