//! The classes, compared with those of mapclassify.

use crate::reading::gdal::shell;
use crate::support::command::{BINARY, Home};

#[test]
#[ignore = "needs Python with mapclassify"]
fn every_value_is_in_the_class_that_mapclassify_gives_it() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/maps/classes.py");
    println!("{}", shell(&Home::new(), &format!("python3 {script} {BINARY}")));
}
