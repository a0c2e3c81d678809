#[path = "../../src/terminal/input.rs"]
mod input;
#[path = "../../src/terminal/system/unix/parser/mod.rs"]
mod parser;

/// The first byte says how the input is split up, and where it pauses.
pub fn feed(bytes: &[u8]) {
    let Some((&split, bytes)) = bytes.split_first() else { return };
    let mut parser = parser::Parser::default();
    for piece in bytes.chunks(usize::from(split / 2) + 1) {
        parser.feed(piece);
        if split % 2 == 1 && parser.timeout().is_some() {
            parser.flush();
        }
    }
}
