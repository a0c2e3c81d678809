//! Tests of which parts of a URL are hidden, and which are left.

use super::*;

#[test]
fn a_secret_is_hidden_wherever_a_url_has_it() {
    for (url, expected) in [
        ("https://me:pw@a.org/b.csv", "https://***@a.org/b.csv"),
        ("https://ghp_x@a.org:8080/b.csv", "https://***@a.org:8080/b.csv"),
        ("https://me:p@w@a.org", "https://***@a.org"),
        ("https://me:p/w?#@a.org/b.csv", "https://***@a.org/b.csv"),
        ("s3://AKIA:se/cret@bucket/b.csv", "s3://***@bucket/b.csv"),
        ("https://a.org/{z}/{x}/{y}?apikey=1", "https://a.org/{z}/{x}/{y}?apikey=***"),
        ("https://a.org/?k=fish&f=json", "https://a.org/?k=***&f=json"),
        ("https://a.org/?tk=12345678", "https://a.org/?tk=***"),
        ("https://a.org/b.csv?fish", "https://a.org/b.csv?***"),
        ("https://a.org/?where=a = 1&token=x y", "https://a.org/?where=a = 1&token=***"),
        ("https://a.org/b?sp=r&sig=a%2Bb%3D", "https://a.org/b?sp=***&sig=***"),
        ("az://box/b.tif?sig=abc", "az://box/b.tif?sig=***"),
        ("https://a.org/#access_token=abc&map=1/2/3", "https://a.org/#access_token=***&map=1/2/3"),
        ("https://a.org/key/abc/{z}.png", "https://a.org/key/***/{z}.png"),
        ("https://a.org/wms;jsessionid=abc", "https://a.org/***"),
        ("https://a.org/an7nvfzojv5wa96dsga5nk8w/wmts", "https://a.org/***/wmts"),
        ("https://a.org/wms/cd280189-7c51-45a6-ab05-f96a76067710", "https://a.org/wms/***"),
        ("https://a.org/https://me:pw@b.org/c", "https://a.org/https://***/c"),
    ] {
        assert_eq!(shown(url), expected);
        assert_eq!(shown(expected), expected);
        assert!(!may_be_stored(url), "{url}");
    }
}

#[test]
fn a_harmless_url_is_left_as_it_is() {
    for url in [
        "what?key=1.csv",
        "file:///home/me@work/8ee2a50541944fb9bcedded5165f09d9/a.csv",
        "https://{s}.a.org/{z}/{x}/{y}@2x.png?key=${KEY}",
        "http://[::1]/{z}/{x}/{y}@2x.png",
        "https://a.org/ows?SERVICE=WFS&request=GetFeature&typeNames=topp:administrative_areas",
        "https://a.org/collections/lakes/items?f=json&limit=10000&minmagnitude=4.5",
        "https://services.arcgis.com/P3ePLMYs2RVChkJx/arcgis/rest/services/USA_Counties_Generalized/FeatureServer/0/query?where=1%3D1&outFields=*&f=geojson",
        "https://a.org/rest/services/USGSImageryOnly/WorldPopulationDensity2020/MapServer",
        "https://a.org/Landschaftsschutzgebiete/ne_10m_admin_0_countries.geojson",
        "https://a.org/S2B_MSIL2A_20230101T101010_N0509_R022_T32UPU/B04.tif",
        "https://a.org/World%20Imagery%20Wayback/8ee2a50541944fb9bcedded5165f09d9.tif",
        "https://www.openstreetmap.org/?mlat=48.8583&mlon=2.2945#map=17/48.8583/2.2945",
        "https://www.google.com/maps/place/Eiffel+Tower/@48.8583701,2.2944813,17z",
        "s3://bucket/key/8ee2a50541944fb9bcedded5165f09d9/a b.tif",
        "abfss://box@account.dfs.core.windows.net/a.tif",
    ] {
        assert_eq!(shown(url), url);
        assert!(may_be_stored(url), "{url}");
    }
}

#[test]
fn nearly_every_random_key_in_a_path_is_found() {
    const KEYS: usize = 2000;
    let base36 = "0123456789abcdefghijklmnopqrstuvwxyz";
    let base62 = format!("{base36}ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    let base64 = format!("{base62}-_");
    let mut random = fastrand::Rng::with_seed(1);
    for (alphabet, length) in [(&base36[..16], 32), (base36, 24), (&base62, 20), (&base64, 32)] {
        let is_missed = |_: &usize| {
            let key = (0..length).filter_map(|_| random.choice(alphabet.as_bytes()));
            let key: String = key.map(|&byte| char::from(byte)).collect();
            may_be_stored(&format!("https://a.org/{key}/tiles"))
        };
        let missed = (0..KEYS).filter(is_missed).count();
        assert!(missed * 50 <= KEYS, "{missed} keys of {alphabet} were missed");
    }
}

#[test]
fn a_message_keeps_everything_but_its_secrets() {
    for (message, expected) in [
        ("http://a.org/b?key=abc: 404,  gone\n", "http://a.org/b?key=***: 404,  gone\n"),
        ("bad value 'http://me:pw@a.org' for", "bad value 'http://***@a.org' for"),
        ("url=s3://b/key/c a.org/b?token=abc", "url=s3://b/key/c a.org/b?token=***"),
        ("http://a.org/?where=a = 1&key=abc.", "http://a.org/?where=a = 1&key=***."),
        ("did you mean R&D? write key=value", "did you mean R&D? write key=value"),
    ] {
        assert_eq!(hidden_in(message), expected);
    }
}

#[test]
fn a_secret_is_hidden_where_it_is_quoted_alone() {
    let url = "https://me:hunter22@a.org/?layers=streets&key=a%2Bbcdefg";
    assert_eq!(hidden_in_reply("hunter22 or a+bcdefg: streets", url), "*** or ***: streets");
    protect("a header's value");
    assert_eq!(hidden_in("not a header's value"), "not ***");
}
