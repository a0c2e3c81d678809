//! The `mapglass` command.

fn main() -> std::process::ExitCode {
    mapglass::run()
}
