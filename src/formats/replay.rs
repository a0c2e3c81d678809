//! `Replay`: the text of an input, which can be read again from its start.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

use tempfile::SpooledTempFile;

use super::input::Input;
use crate::io::IoError;

/// A longer recording moves from memory to a temporary file.
const MAX_RECORDING_IN_MEMORY: usize = 8 << 20;

pub(super) struct Replay {
    text: Box<dyn Read>,
    start: Start,
}

/// How to get back to the start.
enum Start {
    /// The input is a file, which can be opened again.
    Reopen(Box<Input>),
    /// The input is a pipe or a download, so what has been read is kept.
    Recorded(Recording),
    /// The recording has been given up, for this reason.
    Lost(IoError),
}

struct Recording {
    file: SpooledTempFile,
    /// Whether reading has gone back to the start of `file`, and has not reached its end again.
    is_playing: bool,
}

impl Replay {
    pub fn new(input: Input) -> io::Result<Self> {
        let start = if input.can_be_reopened() {
            Start::Reopen(input.without_bytes().into())
        } else {
            let file = SpooledTempFile::new(MAX_RECORDING_IN_MEMORY);
            Start::Recorded(Recording { file, is_playing: false })
        };
        Ok(Self { text: Box::new(input.into_utf8()?), start })
    }

    /// Saves the room for a recording, if the text will not be read again.
    pub fn stop_recording(&mut self) {
        self.start = Start::Lost(io::Error::from(io::ErrorKind::NotSeekable).into());
    }

    pub fn rewind(&mut self) -> io::Result<()> {
        match &mut self.start {
            Start::Reopen(input) => self.text = Box::new(input.reopened().into_utf8()?),
            Start::Recorded(recording) => {
                recording.file.seek(SeekFrom::Start(0))?;
                recording.is_playing = true;
            }
            Start::Lost(cause) => return Err(cause.clone().into()),
        }
        Ok(())
    }
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Start::Recorded(recording) = &mut self.start else { return self.text.read(buffer) };
        if recording.is_playing {
            let count = recording.file.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            recording.is_playing = false;
        }
        let count = self.text.read(buffer)?;
        // Few texts are read twice, so a full disk is an error only then.
        if let Err(error) = recording.file.write_all(&buffer[..count]) {
            self.start = Start::Lost(IoError::NoRoomForCopy(Arc::new(error)));
        }
        Ok(count)
    }
}
