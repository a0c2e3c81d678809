//! Collects the commands that tmux is to pass on to the outer terminal. They are kept apart from a
//! frame's text, so that the sender can check that tmux has not dropped them.

use crate::graphics::kitty::{self, ImageId};

#[derive(Default)]
pub(in crate::terminal) struct Passthrough {
    /// What to write to tmux.
    pub bytes: Vec<u8>,
    /// How many sequences `bytes` holds. tmux passes each on as a whole, or not at all.
    pub sequences: usize,
    /// How many bytes the outer terminal gets if tmux passes them all on.
    pub unwrapped_length: usize,
    /// The images that the commands store.
    pub images: Vec<ImageId>,
}

impl Passthrough {
    pub(super) fn push(&mut self, commands: &str) {
        self.bytes.extend(kitty::through_tmux(commands).bytes());
        self.sequences += 1;
        self.unwrapped_length += commands.len();
    }
}
