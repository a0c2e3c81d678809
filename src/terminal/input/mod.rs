//! Bytes from the terminal to keys, mouse reports, pastes and replies. No I/O, no clock.

mod keys;
mod mouse;
mod parser;
mod paste;
mod reply;
#[cfg(test)]
mod tests;

use crossterm::event::Event;

pub(super) use parser::Parser;
pub(super) use reply::Reply;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Input {
    Event(Event),
    Reply(Reply),
}

/// The numbers in `1;2;3`. An empty one is 0; anything malformed spoils them all.
fn numbers(parameters: &str) -> Option<Vec<u16>> {
    parameters.split(';').map(|n| if n.is_empty() { Some(0) } else { n.parse().ok() }).collect()
}
