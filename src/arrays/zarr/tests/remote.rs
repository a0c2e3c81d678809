use std::process::Command;

use super::super::is_store;
use super::server::Server;
use super::*;
use crate::io::{Access, Body, DiskCache, Downloader, Remote};

const BUCKET_CHILD: &str = "MAPGLASS_TEST_BUCKET";

/// Someone with a disk cache of their own.
pub struct Client(TempDir);

impl Client {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn locate(&self, url: &str, is_offline: bool) -> Location {
        let cache = Some(Arc::new(DiskCache::new(self.0.path().into(), 1 << 30)));
        let downloader = Downloader { cache, ..Downloader::default() };
        Location::Remote(Remote::new(url, downloader, is_offline).unwrap())
    }

    pub fn open(&self, url: &str) -> Result<ArraySet, ArrayError> {
        open(&self.locate(url, false))
    }

    fn open_offline(&self, url: &str) -> Result<ArraySet, ArrayError> {
        open(&self.locate(url, true))
    }
}

fn without_consolidation(run: &[u8]) -> Files {
    let mut files = unzipped(run);
    if files.remove(".zmetadata").is_none() {
        edit(&mut files, "zarr.json", |own| own["consolidated_metadata"] = Value::Null);
    }
    files
}

/// Eight chunks of 100,000 bytes, each of which repeats its number. They are files, or lie in one shard.
fn large_array(is_sharded: bool) -> Files {
    let chunks = (0..8).map(|number| vec![number; 100_000]);
    if !is_sharded {
        let mut files = small_array(json!({"shape": [800_000], "chunk_grid": grid(&[100_000])}));
        files.extend(chunks.map(|chunk| (format!("c/{}", chunk[0]), chunk)));
        return files;
    }
    let sharding = json!({"name": "sharding_indexed", "configuration": {
        "chunk_shape": [100_000],
        "codecs": ["bytes"],
        "index_codecs": [{"name": "bytes", "configuration": {"endian": "little"}}],
    }});
    let mut files = small_array(
        json!({"shape": [800_000], "chunk_grid": grid(&[800_000]), "codecs": [sharding]}),
    );
    let index =
        (0..8_u64).flat_map(|number| [number * 100_000, 100_000]).flat_map(u64::to_le_bytes);
    let mut shard: Vec<_> = chunks.flatten().chain(index).collect();
    // A shard usually starts with the signature of its first chunk's compression.
    shard[..2].copy_from_slice(&[0x1f, 0x8b]);
    files.insert("c/0".into(), shard);
    files
}

fn value_at(set: &ArraySet, index: usize) -> Result<u8, ArrayError> {
    Ok(set.arrays[0].read(std::slice::from_ref(&(index..index + 1)))?.bytes[0])
}

#[test]
fn a_consolidated_store_takes_few_requests_which_keep_the_query() {
    for (run, requests) in RUNS.into_iter().zip([2, 1]) {
        let server = Server::start(in_folder("my run.zarr", &unzipped(run)));
        for ending in ["?key=1", "/?key=1"] {
            let client = Client::new();
            let url = format!("{}/my%20run.zarr{ending}", server.url);
            let set = client.open(&url).unwrap();
            assert!(set.server.is_some() && set.notes.is_empty());
            assert_eq!(server.state().log.len(), requests);
            check_run(&set);
            assert_eq!(server.state().log.len(), requests + 1);
            assert!(is_store(&client.locate(&url, false)));
            assert!(server.take_log().iter().all(|(target, ..)| target.ends_with("?key=1")));
        }
        assert!(!is_store(&Client::new().locate(&server.url, false)));
    }
}

#[test]
fn what_was_read_works_offline_and_the_rest_is_no_fill() {
    for (run, missing_status) in [(RUNS[0], 404), (RUNS[0], 403), (RUNS[1], 404)] {
        let server = Server::start(unzipped(run));
        server.state().missing_status = Some(missing_status);
        let client = Client::new();
        assert_eq!(message(client.open_offline(&server.url)), "offline, and not in the cache");
        check_run(&client.open(&server.url).unwrap());
        server.take_log();
        let set = client.open_offline(&server.url).unwrap();
        check_run(&set);
        assert_eq!(message(values(array(&set, "lat"))), "offline, and not in the cache");
        assert_eq!(server.take_log(), []);
    }
}

#[test]
fn a_cached_chunk_is_checked_when_the_store_is_opened_again() {
    let server = Server::start(large_array(false));
    let client = Client::new();
    assert_eq!(value_at(&client.open(&server.url).unwrap(), 100_000).unwrap(), 1);
    assert_eq!(value_at(&client.open(&server.url).unwrap(), 100_000).unwrap(), 1);
    assert_eq!(server.take_log().pop(), Some(("/c/1".into(), 304, 0)));
    server.state().files.insert("c/1".into(), vec![42; 100_000]);
    assert_eq!(value_at(&client.open(&server.url).unwrap(), 100_000).unwrap(), 42);
}

#[test]
fn only_a_404_means_that_a_chunk_was_never_written() {
    for is_sharded in [false, true] {
        let server = Server::start(large_array(is_sharded));
        server.state().files.remove("c/0");
        assert_eq!(value_at(&Client::new().open(&server.url).unwrap(), 0).unwrap(), 9);
        for status in [400, 401, 403, 410, 501] {
            server.state().missing_status = Some(status);
            let read = value_at(&Client::new().open(&server.url).unwrap(), 0);
            assert!(matches!(read, Err(ArrayError::Io(_))), "{status}");
        }
    }
}

#[test]
fn a_shard_is_read_by_range_and_its_index_once() {
    let server = Server::start(large_array(true));
    let client = Client::new();
    let set = client.open(&server.url).unwrap();
    server.take_log();
    assert_eq!([300_000, 799_999].map(|index| value_at(&set, index).unwrap()), [3, 7]);
    let lengths: Vec<_> = server.take_log().into_iter().map(|(.., length)| length).collect();
    assert_eq!(lengths, [64 << 10, 128, 100_000, 100_000]);
    assert_eq!(value_at(&client.open_offline(&server.url).unwrap(), 300_000).unwrap(), 3);
    server.state().files.get_mut("c/0").unwrap().insert(0, 0);
    assert!(message(value_at(&set, 500_000)).contains("changed on the server"));
}

#[test]
fn the_chunks_of_one_read_are_fetched_at_once() {
    let server = Server::start(large_array(false));
    let set = Client::new().open(&server.url).unwrap();
    server.take_log();
    server.state().awaited = 8;
    let read = values(&set.arrays[0]).unwrap();
    assert!(read.iter().enumerate().all(|(index, &own)| own == (index / 100_000) as f64));
    assert!(!server.state().has_waited_in_vain);
    assert_eq!(server.take_log().len(), 8);
}

#[test]
fn a_server_may_ignore_ranges_or_compress_what_it_sends() {
    let mut gzipped = small_array(json!({"codecs": ["bytes", "gzip"], "shape": [800_000]}));
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(&[3, 3]).unwrap();
    gzipped.insert("c/150000".into(), encoder.finish().unwrap());
    for files in [large_array(true), large_array(false), gzipped] {
        let server = Server::start(files);
        server.state().ignores_ranges = true;
        for compresses in [false, true] {
            server.state().compresses = compresses;
            assert_eq!(value_at(&Client::new().open(&server.url).unwrap(), 300_000).unwrap(), 3);
        }
    }
}

#[test]
fn a_web_server_cannot_list_but_gives_one_array_with_its_coordinates() {
    for run in RUNS {
        let server = Server::start(in_folder("run", &without_consolidation(run)));
        for missing_status in [404, 403] {
            server.state().missing_status = Some(missing_status);
            let client = Client::new();
            assert!(matches!(
                client.open(&format!("{}/run", server.url)),
                Err(ArrayError::Unlistable)
            ));
            let set = client.open(&format!("{}/run/t/", server.url)).unwrap();
            assert_eq!(paths(&set), ["t", "lat", "lon", "name", "time"]);
            check_run(&set);
        }
        assert!(message(Client::new().open(&server.url)).contains("403"));
    }
}

#[test]
fn a_group_is_listed_by_the_consolidated_metadata_above_it() {
    let mut files = in_folder("sea", &without_consolidation(RUNS[1]));
    let mut listed = serde_json::Map::new();
    for path in ["sea", "sea/t"] {
        listed.insert(
            path.into(),
            super::super::json::parse(&files[&format!("{path}/zarr.json")]).unwrap(),
        );
    }
    listed.insert("../t".into(), listed["sea/t"].clone());
    let consolidated = json!({"kind": "inline", "metadata": listed});
    let root =
        json!({"zarr_format": 3, "node_type": "group", "consolidated_metadata": consolidated});
    files.insert("zarr.json".into(), root.to_string().into());
    let server = Server::start(files);
    check_run(&Client::new().open(&format!("{}/sea", server.url)).unwrap());
    let whole = Client::new().open(&server.url).unwrap();
    assert_eq!(paths(&whole), ["sea/t"]);
    assert!(whole.notes[0].ends_with("its name leads out of the store."));
}

#[test]
fn a_chunk_in_a_zip_on_a_server_takes_one_request() {
    let zip = zipped(&large_array(false), CompressionMethod::STORE);
    let server = Server::start(Files::from([("a.zip".into(), zip)]));
    let client = Client::new();
    for (is_offline, requests) in [(false, 1), (true, 0)] {
        let location = client.locate(&format!("{}/a.zip", server.url), is_offline);
        let Ok(Body::Ranged(bytes)) = location.open(Access::View) else { panic!("no ranges") };
        let set = open_zip(Archive::new(bytes).unwrap()).unwrap();
        server.take_log();
        assert!(set.server.is_some());
        assert_eq!(value_at(&set, 300_000).unwrap(), 3);
        assert_eq!(server.take_log().len(), requests);
    }
}

/// The address of a bucket's server comes from the environment, so the test runs itself with another.
#[test]
fn a_bucket_is_listed_and_the_listing_works_offline() {
    if let Ok(url) = std::env::var(BUCKET_CHILD) {
        let client = Client::new();
        for is_offline in [false, true] {
            let set = open(&client.locate(&url, is_offline)).unwrap();
            assert_eq!((set.arrays.len(), set.notes.len()), (6, 0));
            check_run(&set);
        }
        return;
    }
    for (run, folder) in RUNS.into_iter().zip(["models", "models/a b/run.zarr"]) {
        let server = Server::start(in_folder(folder, &without_consolidation(run)));
        let home = tempfile::tempdir().unwrap();
        let output = Command::new(std::env::current_exe().unwrap())
            .arg("a_bucket_is_listed_and_the_listing_works_offline")
            .env_clear()
            .envs(std::env::var("SystemRoot").map(|own| ("SystemRoot", own)))
            .env("HOME", home.path())
            .env("AWS_ENDPOINT_URL", &server.url)
            .env("AWS_NO_SIGN_REQUEST", "YES")
            .env(BUCKET_CHILD, format!("s3://{folder}"))
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
        assert_eq!(
            server.take_log().iter().filter(|(target, ..)| target.contains("prefix=")).count(),
            1
        );
    }
}
