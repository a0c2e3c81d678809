//! S3 as a real server speaks it. MinIO checks every signature, and curl uploads the objects.

use std::net::TcpListener;
use std::process::{Child, Stdio};

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use pmtiles::TileType;
use serde_json::json;

use super::{Cloud, STOPS, assert_fails, assert_has_stops};
use crate::reading::fixture;
use crate::support::archives::pmtiles;
use crate::support::command::Home;
use crate::support::tiff::geotiff;
use crate::support::tiles::{around, patterned};
use crate::support::{assert_has, eventually};

const USER: &str = "mapglass";
const PASSWORD: &str = "made/up+password";
/// mapglass is not told this, and has to learn it from the server.
const REGION: &str = "eu-test-1";

/// A server with the buckets `private` and `public`.
struct Minio {
    process: Child,
    url: String,
    folder: Home,
}

impl Minio {
    fn start() -> Self {
        let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
        let folder = Home::new();
        let mut command = folder.command("minio");
        command
            .args(["server", "data", "--address", &address])
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command.envs([("MINIO_ROOT_USER", USER), ("MINIO_ROOT_PASSWORD", PASSWORD)]);
        command.envs([
            ("MINIO_SITE_REGION", REGION),
            ("MINIO_UPDATE", "off"),
            ("MINIO_BROWSER", "off"),
        ]);
        let minio =
            Self { process: command.spawn().unwrap(), url: format!("http://{address}"), folder };
        eventually("MinIO to start", || minio.try_put("private", b""));
        let policy = json!({
            "Version": "2012-10-17",
            "Statement": [{
                "Effect": "Allow", "Principal": "*", "Action": "s3:GetObject", "Resource": "arn:aws:s3:::public/*",
            }],
        });
        assert!(
            minio.try_put("public", b"")
                && minio.try_put("public?policy=", policy.to_string().as_bytes())
        );
        minio
    }

    fn try_put(&self, path: &str, body: &[u8]) -> bool {
        self.folder.write("body", body);
        let arguments = format!(
            "--fail --aws-sigv4 aws:amz:{REGION}:s3 --user {USER}:{PASSWORD} \
             --header x-amz-content-sha256:UNSIGNED-PAYLOAD --upload-file body {}/{path}",
            self.url
        );
        self.folder.run_program("curl", &arguments).code == 0
    }

    fn put(&self, name: &str, body: impl AsRef<[u8]>) {
        const KEPT: &percent_encoding::AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.');
        assert!(
            self.try_put(&utf8_percent_encode(name, KEPT).to_string(), body.as_ref()),
            "{name}"
        );
    }

    fn anonymous_home(&self, cloud: &Cloud) -> Home {
        cloud.home().with("AWS_ENDPOINT_URL", &self.url)
    }

    fn home(&self, cloud: &Cloud) -> Home {
        self.anonymous_home(cloud)
            .with("AWS_ACCESS_KEY_ID", USER)
            .with("AWS_SECRET_ACCESS_KEY", PASSWORD)
    }
}

impl Drop for Minio {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

#[test]
#[ignore = "needs MinIO and curl"]
fn objects_open_with_any_name_and_any_kind_of_access() {
    let minio = Minio::start();
    let cloud = Cloud::public();
    let home = minio.home(&cloud);
    for name in ["a.csv", "my maps/Zürich 東京.csv", "a+b=c&d,(e)'!*$@:;[f].csv", "100%.csv"] {
        minio.put(&format!("private/{name}"), STOPS);
        assert_has_stops(&home, &format!("s3://private/{name}"));
    }
    minio.put("private/why?#.csv", STOPS);
    assert_has_stops(&home, "s3://private/why%3F%23.csv");
    minio.put("public/a.csv", STOPS);
    assert_has_stops(&minio.anonymous_home(&cloud), "s3://public/a.csv");

    let as_for_gdal = home
        .without("AWS_ENDPOINT_URL")
        .with("AWS_S3_ENDPOINT", minio.url.trim_start_matches("http://"))
        .with("AWS_HTTPS", "NO")
        .with("AWS_VIRTUAL_HOSTING", "FALSE");
    assert_has_stops(&as_for_gdal, "s3://private/a.csv");

    let by_profile = minio.anonymous_home(&cloud).with("AWS_PROFILE", "local");
    let keys = format!("[local]\naws_access_key_id = {USER}\naws_secret_access_key = {PASSWORD}");
    by_profile.write(".aws/credentials", keys);
    assert_has_stops(&by_profile, "s3://private/a.csv");
}

#[test]
#[ignore = "needs MinIO and curl"]
fn an_error_names_its_true_cause() {
    let minio = Minio::start();
    let cloud = Cloud::public();
    minio.put("private/my maps/a.csv", STOPS);
    minio.put("private/my maps/old/b.csv", STOPS);
    let home = || minio.home(&cloud);
    assert_fails(&home(), "s3://missing/a.csv", "there is no bucket missing at 127.0.0.1");
    assert_fails(&home(), "s3://private/a.csv", "no such object");
    assert_fails(&home(), "s3://private/a.tif", "no such object");
    assert_fails(&home(), "s3://private/a.pmtiles", "nothing at this URL");
    assert_fails(&home(), "s3://private/my maps", "such as a.csv, old/");
    assert_fails(&home(), "s3://private/my maps/", "such as a.csv, old/");
    assert_fails(&home(), "s3://private", "such as my maps/");
    let url = "s3://private/my maps/a.csv";
    assert_fails(&minio.anonymous_home(&cloud), url, "no keys were found");
    assert_fails(
        &home().with("AWS_NO_SIGN_REQUEST", "YES"),
        url,
        "because AWS_NO_SIGN_REQUEST is set",
    );
    assert_fails(&home().with("AWS_ACCESS_KEY_ID", "other"), url, "does not know the access key");
    assert_fails(&home().with("AWS_SECRET_ACCESS_KEY", "other"), url, "is wrong or has expired");
}

#[test]
#[ignore = "needs MinIO, curl and GDAL"]
fn a_cog_and_a_pmtiles_archive_are_read_by_range() {
    let minio = Minio::start();
    let cloud = Cloud::public();
    let home = minio.home(&cloud);
    home.write(
        "plain.tif",
        geotiff([2000, 2000], Some([10.0, 50.0]), 0.001, |x, y| (x + y) as i16),
    );
    home.run_program(
        "gdal_translate",
        "-of COG -co COMPRESS=NONE -co BLOCKSIZE=256 plain.tif a.tif",
    )
    .ok();
    let tiles = (0..=9).flat_map(|z| around([49.0, 11.0], z, if z < 6 { 0 } else { 6 }));
    home.write("a.pmtiles", pmtiles(TileType::Png, [0.0, 40.0, 20.0, 55.0], tiles, patterned));

    for (name, command) in
        [("a.tif", "inspect 49.0005,11.0005"), ("a.pmtiles", "render --zoom 9 49,11")]
    {
        let bytes = std::fs::read(home.path(name)).unwrap();
        minio.put(&format!("private/{name}"), &bytes);
        let remote = home.run(&format!("{command} s3://private/{name} --verbose"));
        assert_has(&remote.stderr, "status=206");
        let counts =
            remote.stderr.split_whitespace().filter_map(|word| word.strip_prefix("bytes="));
        let fetched: usize = counts.map(|count| count.parse::<usize>().unwrap()).sum();
        assert!(fetched * 4 < bytes.len(), "{fetched} of {} bytes of {name}", bytes.len());
        // The last line of a map names its source.
        let local = home.run(&format!("{command} {name}")).ok();
        assert_eq!(
            remote.ok().lines().take(20).collect::<Vec<_>>(),
            local.lines().take(20).collect::<Vec<_>>()
        );
    }
}

#[test]
#[ignore = "needs MinIO and curl"]
fn a_folder_of_parts_is_one_layer() {
    let minio = Minio::start();
    let cloud = Cloud::public();
    let part = std::fs::read(fixture("stops.parquet")).unwrap();
    for path in ["town=S%C3%A3o Paulo/0.parquet", "town=Wien/0.parquet", "old/0.parquet"] {
        minio.put(&format!("private/my stops/{path}"), &part);
    }
    for url in ["s3://private/my stops", "s3://private/my stops/"] {
        let found =
            minio.home(&cloud).run_words(&["inspect", "--json", "51.5007,-0.1246", url]).json();
        let features = found["layers"][0]["features"].as_array().unwrap().iter();
        let mut towns: Vec<_> =
            features.flat_map(|found| found["properties"]["town"].as_str()).collect();
        towns.sort_unstable();
        assert_eq!(towns, ["São Paulo", "Wien"]);
    }
}
