//! Tests of the parsers, through the module's entry points.

mod languages;
mod links;
mod lookalikes;
mod properties;
mod systems;
mod table;
mod variants;

use super::{Meaning, interpret};

/// The place name that the text is interpreted as. Panics if it is not a name.
#[track_caller]
fn name_of(text: &str) -> String {
    match interpret(text) {
        Ok(Meaning::Name { name, .. }) => name,
        other => panic!("{text} is not a name: {other:?}"),
    }
}
