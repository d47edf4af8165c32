//! The break quantity rule of Dekker, Frenk, Kleijn, Piersma and de Kok (1995).
//!
//! A [`Problem`] describes one item; [`optimize`] and [`evaluate`] turn it into a [`Policy`].
//! Callers check that each number lies in its range. `docs/model.md` has the mathematics.

#![forbid(unsafe_code)]

pub mod compound;
mod exact;
mod min_max;
pub mod network;
mod normal;
pub mod parallel;
mod policy;
mod problem;
mod routed;
mod rule;
mod search;
pub mod sizes;
mod solve;
pub mod special;
mod streams;

pub use normal::upper_bound;
pub use policy::{Comparison, CurvePoint, Levels, Policy};
pub use problem::{Error, Goal, Problem, Terms};
pub use rule::Rule;
pub use solve::{Method, POINTS_TOGETHER};
pub use solve::{compare, costs_at, evaluate, margin, optimize, price};
pub use streams::{Exceptions, Part};
