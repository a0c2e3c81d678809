//! Runs mapglass and other programs in a temporary home folder, isolated from the user's files and
//! environment.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use tempfile::TempDir;

/// The path of the mapglass binary that Cargo built for this test run.
pub const BINARY: &str = env!("CARGO_BIN_EXE_mapglass");

/// Datum grids that happen to be installed would change the results. This folder has only PROJ's
/// database, which GDAL's programs need, if that is installed.
static PROJ_DATA_WITHOUT_GRIDS: LazyLock<String> = LazyLock::new(|| {
    let folder = concat!(env!("CARGO_TARGET_TMPDIR"), "/proj-without-grids");
    std::fs::create_dir_all(folder).unwrap();
    // The link may be there already.
    #[cfg(unix)]
    let _ = std::os::unix::fs::symlink("/usr/share/proj/proj.db", format!("{folder}/proj.db"));
    folder.into()
});

/// A temporary folder and a set of environment variables to run programs in.
///
/// The folder is both `$HOME` and the working directory, so config, cache and state end up in it,
/// and commands can name its files by relative paths. It is deleted when the `Home` is dropped.
pub struct Home {
    folder: TempDir,
    variables: Vec<(String, String)>,
}

/// The exit code and the output of a program that has ended.
#[derive(Debug)]
pub struct Outcome {
    /// The exit code, or -1 if a signal ended the program.
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Home {
    /// An empty home with a true-colour terminal, in which mapglass runs offline.
    pub fn new() -> Self {
        let home = Self { folder: tempfile::tempdir().unwrap(), variables: Vec::new() };
        let path = home.path("");
        home.with("HOME", &path)
            .with("PATH", &std::env::var("PATH").unwrap())
            .with("PROJ_DATA", &PROJ_DATA_WITHOUT_GRIDS)
            .with("TERM", "xterm-256color")
            .with("COLORTERM", "truecolor")
            .with("LANG", "C.UTF-8")
            .with("MAPGLASS_OFFLINE", "1")
            // Without this, a test on macOS would overwrite the clipboard of whoever runs it.
            .with("MAPGLASS_NO_LOCAL_CLIPBOARD", "1")
    }

    /// A home in which mapglass may use the network. The default source and the geocoder are turned
    /// off, and every source that the test names must be on loopback.
    pub fn online() -> Self {
        Self::new()
            .without("MAPGLASS_OFFLINE")
            .with("MAPGLASS_SOURCE", "builtin")
            .with("MAPGLASS_GEOCODER", "none")
    }

    /// Sets an environment variable.
    pub fn with(self, name: &str, value: &str) -> Self {
        let mut home = self.without(name);
        home.variables.push((name.into(), value.into()));
        home
    }

    /// Removes an environment variable.
    pub fn without(mut self, name: &str) -> Self {
        self.variables.retain(|(existing, _)| existing != name);
        self
    }

    pub fn variables(&self) -> impl Iterator<Item = (&str, &str)> {
        self.variables.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    /// The absolute path of a file in the home, which need not exist.
    pub fn path(&self, name: &str) -> String {
        self.root().join(name).to_str().unwrap().to_owned()
    }

    /// Writes a file in the home, creating its folders, and returns its absolute path.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = PathBuf::from(self.path(name));
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self.path(name)
    }

    /// A command that runs in the home, with no other environment variables than the home's.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env_clear().envs(self.variables()).current_dir(self.root()).stdin(Stdio::null());
        command
    }

    /// Runs mapglass to its end. The arguments are split at whitespace.
    pub fn run(&self, arguments: &str) -> Outcome {
        self.run_words(&arguments.split_whitespace().collect::<Vec<_>>())
    }

    /// Like [`Self::run`], for arguments that may contain spaces.
    pub fn run_words(&self, arguments: &[&str]) -> Outcome {
        self.command(BINARY).args(arguments).output().unwrap().into()
    }

    /// Runs another program, such as `ogr2ogr`, to its end. The arguments are split at whitespace.
    pub fn run_program(&self, program: &str, arguments: &str) -> Outcome {
        self.pipe(b"", program, &arguments.split_whitespace().collect::<Vec<_>>())
    }

    /// Runs any program to its end, with `input` on its stdin.
    pub fn pipe(&self, input: &[u8], program: &str, arguments: &[&str]) -> Outcome {
        let mut command = self.command(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        // Write on another thread, or a full stdout pipe would block both programs.
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap().into()
        })
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Outcome {
    /// Asserts that the program succeeded, and returns its stdout.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, 0, "{}", self.stderr);
        self.stdout
    }

    /// Asserts that the program succeeded, and parses its stdout as JSON.
    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    /// Asserts that mapglass rejected its input: the exit code is 2, stdout is empty, and stderr is
    /// one line that contains `cause`.
    #[track_caller]
    pub fn assert_refused(&self, cause: &str) {
        assert_eq!(
            (self.code, self.stdout.as_str(), self.stderr.lines().count()),
            (2, "", 1),
            "{self:?}"
        );
        super::assert_has(&self.stderr, cause);
    }
}
