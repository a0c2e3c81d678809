//! Checks that the manual is true: its commands print what it shows, the explorer responds to
//! keys as it describes, and its links lead somewhere.

mod example;
mod guide;
mod links;
mod page;
mod pictures;
mod reader;
mod recipes;

use std::fs;
use std::path::{Path, PathBuf};

use self::page::Page;
use crate::support::command::{BINARY, Home};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(files_under(&path));
        } else {
            files.push(path);
        }
    }
    files.sort();
    files
}

/// The README and every page under `docs/`.
fn manual() -> Vec<Page> {
    let mut pages = vec![Page::read("README.md")];
    for path in files_under(&Path::new(ROOT).join("docs")) {
        let name = path.strip_prefix(ROOT).unwrap().to_str().unwrap();
        if name.ends_with(".md") {
            pages.push(Page::read(name));
        }
    }
    pages
}

/// An empty home in which a shell finds the `mapglass` that is being tested.
fn empty_home() -> Home {
    let binary_folder = Path::new(BINARY).parent().unwrap().display();
    let path = std::env::var("PATH").unwrap();
    Home::new().with("PATH", &format!("{binary_folder}:{path}"))
}

/// A home with the files that the reference pages use without showing them.
fn home_with_sample_files() -> Home {
    let home = empty_home();
    home.write("stops.csv", "name,lat,lon\nBig Ben,51.5007,-0.1246\n");
    home.write("out.nc", crate::grids::model::output(0..8));
    home.write(
        "track.gpx",
        r#"<gpx><wpt lat="51.505" lon="-0.11"><name>Thames walk</name></wpt>
        <rte><rtept lat="51.5" lon="-0.12"/><rtept lat="51.51" lon="-0.1"/></rte></gpx>"#,
    );
    home
}

/// Fails with all of the problems at once, so that one run shows everything that needs an edit.
#[track_caller]
fn assert_no_problems(problems: &[String]) {
    let count = problems.len();
    assert!(problems.is_empty(), "{count} to correct in the manual:\n\n{}", problems.join("\n"));
}

#[test]
fn the_commands_of_the_reference_pages_print_what_the_pages_show() {
    let mut problems = Vec::new();
    let mut example_count = 0;
    for page in manual() {
        // These two pages make their own files, and have their own tests.
        if page.name == guide::PAGE || page.name == recipes::PAGE {
            continue;
        }
        example_count += page.examples().len();
        problems.extend(page.run_examples(&home_with_sample_files()));
    }
    assert!(example_count > 10, "only {example_count} commands were found");
    assert_no_problems(&problems);
}

#[test]
fn the_example_configs_and_themes_are_accepted() {
    for page in manual() {
        for block in page.blocks("toml") {
            let home = home_with_sample_files();
            let is_theme = block.text.starts_with("base");
            let outcome = if is_theme {
                home.write("theme.toml", &block.text);
                home.run("render --theme theme.toml")
            } else if block.text.starts_with("version") {
                home.write("example.mapglass", &block.text);
                home.run("render example.mapglass")
            } else {
                home.write(crate::config::CONFIG, &block.text);
                home.run("sources")
            };
            assert_eq!(outcome.code, 0, "{}:{}: {}", page.name, block.line, outcome.stderr);
        }
    }
}
