//! Runs the recipes. Their commands that start with `ssh`, `scp` or `mosh` are not run here.

use std::fs;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use super::page::Page;
use super::reader::Reader;
use super::{assert_no_problems, empty_home};
use crate::support::command::{Home, Outcome};
use crate::support::session::Session;

pub const PAGE: &str = "docs/recipes.md";

fn recipe(title: &str) -> Page {
    Page::read(PAGE).section(title)
}

/// Runs the `console` blocks of one recipe, which make the files that its other steps need.
fn prepare(home: &Home, title: &str) -> Page {
    let page = recipe(title);
    assert_no_problems(&page.run_examples(home));
    page
}

#[test]
#[ignore = "needs GDAL, jq, duckdb, psql and a PostgreSQL server with PostGIS"]
fn every_command_prints_what_the_recipes_show() {
    let postgres = Postgres::start();
    let home = postgres.connect(empty_home());
    assert_no_problems(&Page::read(PAGE).run_examples(&home));
}

#[test]
#[ignore = "needs psql and a PostgreSQL server with PostGIS"]
fn psql_opens_a_query_in_the_explorer() {
    let postgres = Postgres::start();
    let home = postgres.connect(empty_home());
    let page = prepare(&home, "Map a PostGIS query");
    home.write("query.sql", &page.blocks("sql")[0].text);
    let mut reader = Reader::run_unlisted(page, &home, "psql -f query.sql");
    reader.session.wait_for_all(&["●North", "●South", "■ 30"]);
    reader.session.send("q");
    assert_eq!(reader.session.exit_code(), 0);
}

#[test]
#[ignore = "needs duckdb"]
fn duckdb_pipes_a_query_into_the_explorer() {
    let home = empty_home();
    let page = prepare(&home, "Map a DuckDB query");
    let reader = Reader::run(page, &home, "duckdb -csv < totals.sql | mapglass --size-by parcels");
    reader.session.wait_for_all(&["North", "Centre", "South", "parcels"]);
}

#[test]
#[ignore = "needs jq"]
fn the_output_of_jq_can_be_filtered_in_the_explorer() {
    let home = empty_home();
    let page = prepare(&home, "Map any JSON with jq");
    let reader = Reader::run(page, &home, "mapglass stations.csv --where 'bikes > 0'");
    reader.session.wait_for_all(&["●Harbour", "●Airport"]);
    reader.no_longer_sees("●Castle");
}

#[test]
fn the_explorer_follows_a_log() {
    let home = empty_home();
    let page = recipe("Follow a log of positions");
    let examples = page.examples();
    let [write_log, add_line] = examples.as_slice() else {
        panic!("the recipe should have two commands");
    };
    assert_eq!(write_log.run(&home), None);
    let reader =
        Reader::run(page, &home, "mapglass --follow fleet.log --trail 20 --color-by speed");
    reader.sees("●van-1");
    reader.sees("●van-2");
    reader.sees("2 live");

    assert_eq!(add_line.run(&home), None);
    reader.sees("●van-3");
    reader.sees("3 live");
}

#[test]
fn a_script_gets_the_picked_point() {
    let home = empty_home();
    let page = prepare(&home, "Pick a point from a script");
    let mut reader = Reader::run(page, &home, "sh add-site.sh Office Lisbon");
    reader.sees("Enter or click picks");
    reader.press("Enter");
    reader.sees_block("Added Office");
    assert_eq!(reader.session.exit_code(), 0);
    let sites = fs::read_to_string(home.path("sites.csv")).unwrap();
    assert_eq!(sites, "name,lat,lon\nOffice,38.725100,-9.149800\n");
}

#[test]
fn a_script_notices_that_nothing_was_picked() {
    let home = empty_home();
    let page = prepare(&home, "Pick a point from a script");
    let mut reader = Reader::run(page, &home, "sh add-site.sh Office Lisbon");
    reader.press("q");
    reader.sees("No site was added.");
    assert_eq!(reader.session.exit_code(), 1);
}

#[test]
fn a_picked_point_can_be_passed_to_locate() {
    let home = empty_home();
    let command = r#"mapglass locate "$(mapglass --pick Lisbon)" --format mgrs"#;
    let reader = Reader::run(recipe("Pick a point from a script"), &home, command);
    reader.press("Enter");
    reader.sees("29S MC 86978 86282");
}

#[test]
#[ignore = "needs GDAL's ogr2ogr"]
fn a_picked_box_or_area_cuts_a_file() {
    let page = recipe("Cut a file to a picked box or area");
    // Both shapes reach from the middle of the map to the north-east, where one of the roads is.
    let keys = ["\rKKKKKLLLLLLLLLL\r", "\rKKKKKKKK\rLLLLLLLLLLLLLLLL\rJJJJJJJJ\r\r"];
    for (block, keys) in page.blocks("sh").iter().zip(keys) {
        let home = empty_home();
        home.write(
            "roads.csv",
            "name,WKT\nnear,\"LINESTRING(-9 38,-8 39)\"\nfar,\"LINESTRING(-9 39,-8.9 39)\"\n",
        );
        home.run_program("ogr2ogr", "roads.gpkg roads.csv -s_srs EPSG:4326 -t_srs EPSG:3763").ok();
        let mut session = Session::start(&home, [100, 30], &["sh", "-c", &block.text], true);
        session.wait_for("HJKL");
        session.send(keys);
        assert_eq!(session.exit_code(), 0);
        let names = home.run_program("ogr2ogr", "-f CSV /vsistdout/ part.gpkg -select name").ok();
        assert_eq!(names.lines().skip(1).collect::<Vec<_>>(), ["near"]);
    }
}

/// A temporary PostgreSQL server that listens only on a Unix socket in its own folder.
struct Postgres {
    folder: TempDir,
    /// PostgreSQL refuses to run as root, so root runs it as another user.
    other_user: Option<u32>,
}

impl Postgres {
    fn start() -> Self {
        const ROOT_USER: u32 = 0;
        const NOBODY: u32 = 65534;
        let folder = tempfile::tempdir().unwrap();
        let mut other_user = None;
        if folder.path().metadata().unwrap().uid() == ROOT_USER {
            chown(folder.path(), Some(NOBODY), None).unwrap();
            other_user = Some(NOBODY);
        }
        let server = Self { folder, other_user };
        server.run("initdb", &["--no-sync", "--auth=trust", "--username=you"]).ok();
        let options = format!("-h '' -k '{}'", server.folder.path().display());
        server.run("pg_ctl", &["start", "--wait", "--log=log", "-o", &options]).ok();
        server
    }

    /// Sets the variables with which plain `psql` reaches this server.
    fn connect(&self, home: Home) -> Home {
        home.with("PGHOST", self.folder.path().to_str().unwrap())
            .with("PGUSER", "you")
            .with("PGDATABASE", "postgres")
    }

    fn run(&self, program: &str, arguments: &[&str]) -> Outcome {
        let mut command = Command::new(server_program(program));
        command.args(arguments);
        command.current_dir(self.folder.path());
        command.env_clear();
        command.env("PATH", std::env::var("PATH").unwrap());
        command.env("PGDATA", "data");
        if let Some(user) = self.other_user {
            command.uid(user);
        }
        command.output().unwrap_or_else(|error| panic!("{program}: {error}")).into()
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.run("pg_ctl", &["stop", "--wait", "--mode=immediate"]);
    }
}

/// Debian keeps the server's programs in a folder for each version. Elsewhere they are on the PATH.
fn server_program(name: &str) -> PathBuf {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten();
    let programs = versions.map(|version| version.unwrap().path().join("bin").join(name));
    let newest = programs.filter(|program| program.exists()).max();
    newest.unwrap_or_else(|| name.into())
}
