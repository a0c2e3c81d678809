//! Checks the built-in data against well-known facts.

mod by_name;
mod by_position;
mod federal_states;
