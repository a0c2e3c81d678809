//! The log of `--verbose` and `MAPGLASS_LOG`, which a user can attach to a bug report.
//!
//! Any module may write to it with the macros of `tracing`. Every line passes through here, and
//! loses its secrets and control characters on the way. While the log is off there is no
//! subscriber, and an event costs one comparison.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::time::uptime;
use tracing_subscriber::layer::SubscriberExt;

use super::failure::{Failure, warn};
use crate::folders;
use crate::io::secrets;
use crate::text::{clean, os_error, shell_quoted, shortened};

const VARIABLE: &str = "MAPGLASS_LOG";
/// An explorer may run for weeks, and must not fill the disk.
const MAX_BYTES: usize = 50 << 20;
/// A CRS in WKT, for example, can be much longer than this.
const MAX_LINE_WIDTH: usize = 2000;

/// What the user has asked for.
enum Wish {
    Nothing,
    /// A log of this detail, in the usual place.
    Level(LevelFilter),
    File(PathBuf),
}

impl Wish {
    fn from_variable(value: OsString) -> Self {
        let text = value.to_string_lossy().to_lowercase();
        // People who know `RUST_LOG` write `mapglass=debug`.
        match text.trim_start_matches("mapglass=") {
            "" | "0" | "false" | "no" | "off" => Self::Nothing,
            "1" | "true" | "yes" | "on" => Self::Level(LevelFilter::DEBUG),
            text => text.parse().map_or_else(|_| Self::File(value.into()), Self::Level),
        }
    }
}

/// A log that is being written.
pub(super) struct Log {
    /// The file to tell the user about at the end, because mapglass has chosen it.
    own_file: Option<PathBuf>,
}

impl Log {
    /// Starts the log, if the flag or the variable asks for one. `takes_screen` says that the
    /// command is the explorer, whose screen a log on the terminal would spoil.
    pub fn start(is_verbose: bool, takes_screen: bool) -> Result<Option<Self>, Failure> {
        let wish = Wish::from_variable(std::env::var_os(VARIABLE).unwrap_or_default());
        let level = match wish {
            Wish::Nothing if !is_verbose => return Ok(None),
            Wish::Level(level) => level,
            Wish::Nothing | Wish::File(_) => LevelFilter::DEBUG,
        };
        let mut own_file = None;
        let output: Box<dyn Write + Send> = match wish {
            // The commands of a pipeline or a script may share this file.
            Wish::File(path) => {
                let file = File::options().append(true).create(true).open(&path);
                Box::new(file.map_err(|error| unwritable(&path, &error))?)
            }
            _ if takes_screen && io::stderr().is_terminal() => {
                let path = folders::log_file().ok_or_else(|| {
                    Failure::usage(format_args!(
                        "there is no home folder; set {VARIABLE} to a file"
                    ))
                })?;
                let file = create_with_folder(&path).map_err(|error| unwritable(&path, &error))?;
                own_file = Some(path);
                Box::new(file)
            }
            _ => Box::new(io::stderr()),
        };
        subscribe(output, level);
        write_heading();
        Ok(Some(Self { own_file }))
    }

    /// Says where the log is, unless the user knows that already.
    pub fn finish(self) {
        if let Some(path) = self.own_file {
            warn(format_args!("the log is in {}", shell_quoted(&path.to_string_lossy())));
        }
    }
}

fn create_with_folder(path: &Path) -> io::Result<File> {
    fs::create_dir_all(path.with_file_name(""))?;
    File::create(path)
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::usage(format_args!("cannot write the log to {}: {}", path.display(), os_error(error)))
}

fn subscribe(output: Box<dyn Write + Send>, level: LevelFilter) {
    let lines = tracing_subscriber::fmt::layer()
        .with_timer(uptime())
        .with_target(false)
        .log_internal_errors(false)
        .with_writer(Mutex::new(SafeLines { output, written: 0 }));
    // The events of the HTTP libraries are left out, because they quote headers.
    let own_events = Targets::new().with_target(env!("CARGO_CRATE_NAME"), level);
    let subscriber = tracing_subscriber::registry().with(lines).with(own_events);
    // This fails only if there is a subscriber already, which then gets the events.
    let _ = tracing::subscriber::set_global_default(subscriber);
}

fn write_heading() {
    use std::env::consts::{ARCH, OS};
    tracing::info!("mapglass {} on {OS} {ARCH}", env!("CARGO_PKG_VERSION"));
    let shown = |word: OsString| shell_quoted(&secrets::shown(&word.to_string_lossy()));
    let words: Vec<_> = std::env::args_os().skip(1).map(shown).collect();
    tracing::info!("command: mapglass {}", words.join(" "));
    for (name, value) in std::env::vars_os() {
        let name = name.to_string_lossy();
        let describes_terminal = ["TERM", "COLORTERM", "TERM_PROGRAM", "LANG"].contains(&&*name);
        if describes_terminal || crate::settings::is_variable(&name) {
            tracing::debug!("variable: {name}={}", shown(value));
        }
    }
}

/// Makes each event one line that is safe to show and to share. The subscriber writes an event
/// with a single call.
struct SafeLines {
    output: Box<dyn Write + Send>,
    written: usize,
}

impl Write for SafeLines {
    fn write(&mut self, event: &[u8]) -> io::Result<usize> {
        if self.written < MAX_BYTES {
            let line = secrets::hidden_in(&clean(&String::from_utf8_lossy(event)));
            let mut line = shortened(&line, MAX_LINE_WIDTH) + "\n";
            self.written += line.len();
            if self.written >= MAX_BYTES {
                line += &format!("The log ends here, at its limit of {} MB.\n", MAX_BYTES >> 20);
            }
            self.output.write_all(line.as_bytes())?;
        }
        Ok(event.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
