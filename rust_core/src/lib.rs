//! The break quantity rule of Dekker, Frenk, Kleijn, Piersma and de Kok (1995).
//!
//! A [`Problem`] describes one item; [`optimize`] and [`evaluate`] turn it into a [`Policy`].
//! Callers check that each number lies in its range. `docs/model.md` has the mathematics.

#![forbid(unsafe_code)]

pub mod compound;
mod exact;
pub mod network;
mod normal;
pub mod parallel;
mod problem;
mod search;
pub mod sizes;
mod solve;
pub mod special;

pub use normal::upper_bound;
pub use problem::{Error, Goal, Problem};
pub use solve::{Comparison, CurvePoint, Method, POINTS_TOGETHER, Policy};
pub use solve::{compare, cost_at, evaluate, exact_costs, optimize};
