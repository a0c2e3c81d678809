//! The readers, tested through the module's own entry points.

mod kinds;
mod links;
mod lookalikes;
mod properties;
mod systems;
mod table;

use super::{Meaning, interpret};

#[track_caller]
fn name_of(text: &str) -> String {
    match interpret(text) {
        Ok(Meaning::Name { name, .. }) => name,
        other => panic!("{text} is not a name: {other:?}"),
    }
}
