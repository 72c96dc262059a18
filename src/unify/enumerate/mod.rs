//! From encodings to the unifiers that were asked for: each part's own, and then their combinations.

mod components;
mod constraints;
mod cyclic;
mod free;
mod layers;
mod minimise;
mod product;
mod questions;
mod separators;
mod solutions;
mod sources;

pub(super) use product::{Outcome, Product};
