//! Grids on a web server and in a bucket.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::model::output;
use crate::support::archives::range_reply;
use crate::support::command::Home;
use crate::support::server::{Reply, Server};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/grids");

#[test]
fn one_step_of_a_remote_file_is_read_without_the_others() {
    let home = Home::online();
    let path = home.write("out.nc", output(0..400));
    let sent = Arc::new(AtomicU64::new(0));
    let server = Server::from_file(path.clone(), sent.clone());
    let found =
        home.run(&format!("inspect --json 5N,15E {}/out.nc --time #300", server.url)).json();
    assert_eq!(found["layers"][0]["scaled"][0].as_f64(), Some(588.0));
    assert!(sent.load(Ordering::Relaxed) < std::fs::metadata(path).unwrap().len() / 2, "{sent:?}");
}

#[test]
fn each_format_reads_the_same_by_url_and_from_a_bucket() {
    let server = Server::new(|request| {
        let name = request.path.rsplit('/').next().unwrap();
        let file = std::fs::read(format!("{FIXTURES}/{name}"));
        file.map_or(Reply::status(404), |bytes| range_reply(&bytes, "1", request))
    });
    let home = Home::online()
        .with("AWS_ENDPOINT_URL", &server.url)
        .with("AWS_EC2_METADATA_SERVICE_ENDPOINT", &server.url)
        .with("AWS_ACCESS_KEY_ID", "key")
        .with("AWS_SECRET_ACCESS_KEY", "secret");
    let map = |spec: &str| {
        home.run(&format!(
            "render --source builtin --size 40x12 --color truecolor --without title {spec}"
        ))
        .ok()
    };
    for name in [
        "packed.nc",
        "projected.nc",
        "run-v2.zarr.zip",
        "run-v3.zarr.zip",
        "edition1.grib",
        "packings.grib2",
    ] {
        let local = map(&format!("{FIXTURES}/{name}"));
        assert_eq!(map(&format!("{}/{name}", server.url)), local, "{name}");
        assert_eq!(map(&format!("s3://runs/{name}")), local, "{name}");
    }
}
