//! The manual and the architecture say what is so.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::command::{BINARY, Home};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// The fenced blocks of this language in the README and the manual.
fn blocks(language: &str) -> Vec<String> {
    let pages = files_under(&Path::new(ROOT).join("docs"))
        .into_iter()
        .chain([Path::new(ROOT).join("README.md")]);
    let in_page = |page| {
        let (text, fence) = (fs::read_to_string(page).unwrap(), format!("```{language}\n"));
        text.split(&fence)
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    pages.flat_map(in_page).collect()
}

#[test]
fn every_command_runs_and_prints_what_the_docs_show() {
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let home = Home::new().with("PATH", &path);
    home.write("stops.csv", "name,lat,lon\nBig Ben,51.5007,-0.1246\n");
    home.write(
        "track.gpx",
        r#"<gpx><rte><rtept lat="51.5" lon="-0.12"/><rtept lat="51.51" lon="-0.1"/></rte></gpx>"#,
    );
    let text = format!("\n{}", blocks("console").concat());
    let examples: Vec<_> = text.split("\n$ ").skip(1).collect();
    assert!(examples.len() > 10);
    for example in examples {
        let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
        let printed = home.pipe(b"", "sh", &["-c", command]).ok();
        assert!(shown.is_empty() || printed.trim_end() == shown.trim_end(), "{command}\n{printed}");
    }
}

#[test]
fn the_example_config_and_theme_are_accepted() {
    for example in blocks("toml") {
        let home = Home::new();
        let is_theme = example.starts_with("base");
        home.write(if is_theme { "theme.toml" } else { crate::config::CONFIG }, example);
        home.run(if is_theme { "render --theme theme.toml" } else { "sources" }).ok();
    }
}

#[test]
fn imports_run_as_the_architecture_says() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let modules = page.split("\n## ").next().unwrap();
    let rows: Vec<_> = modules
        .lines()
        .filter(|line| line.starts_with("| `"))
        .map(|line| line.split('|').map(str::trim).collect::<Vec<_>>())
        .collect();
    assert!(rows.len() > 10);
    for (index, row) in rows.iter().enumerate() {
        let (module, above) = (row[1].trim_matches('`'), &rows[..index]);
        let folder = Path::new(ROOT).join("src").join(module);
        for file in
            if folder.is_dir() { files_under(&folder) } else { vec![folder.with_extension("rs")] }
        {
            for used in fs::read_to_string(&file).unwrap().split("crate::").skip(1) {
                let used = used.split(|c: char| !c.is_alphanumeric()).next().unwrap();
                let is_above = above.iter().any(|row| row[1].trim_matches('`') == used);
                let is_allowed = is_above
                    && (row[3] == "all above" || row[3].split(", ").any(|name| name == used));
                assert!(
                    is_allowed || [module, "text", "testing"].contains(&used),
                    "{} uses {used}",
                    file.display()
                );
            }
        }
    }
}
