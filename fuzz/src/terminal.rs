#[path = "../../src/terminal/input/mod.rs"]
mod input;

/// The first byte says how the input is split up, and where it pauses.
pub fn feed(bytes: &[u8]) {
    let Some((&split, bytes)) = bytes.split_first() else { return };
    let mut parser = input::Parser::default();
    for piece in bytes.chunks(usize::from(split / 2) + 1) {
        parser.feed(piece);
        if split % 2 == 1 && parser.patience().is_some() {
            parser.give_up();
        }
    }
}
