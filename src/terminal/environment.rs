//! Reads the environment variables that describe the terminal and the session.

/// An environment variable; empty when it is not set.
pub(super) fn variable(name: &str) -> String {
    std::env::var_os(name).unwrap_or_default().to_string_lossy().into_owned()
}
