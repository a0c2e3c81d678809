//! Tests of where a request would go, and with whose keys. None of them sends anything.

use super::*;

type Variables<'a> = &'a [(&'a str, &'a str)];

fn bucket_at(url: &Url, variables: Variables) -> Result<Bucket, BucketError> {
    Bucket::configured(Address::of(url).unwrap()?, &Environment::with_only(variables))
}

/// The URL that a request would be sent to, or the message of the error.
fn target(url: &str, variables: Variables) -> String {
    let url = Url::parse(url).unwrap();
    let target = |bucket: Bucket| bucket.target(&url, &bucket.connection.region());
    bucket_at(&url, variables).and_then(target).map_or_else(|error| error.to_string(), String::from)
}

#[test]
fn a_url_leads_to_the_server_that_the_variables_name() {
    let gdal = [
        ("AWS_S3_ENDPOINT", "store.test:9000"),
        ("AWS_HTTPS", "NO"),
        ("AWS_VIRTUAL_HOSTING", "TRUE"),
    ];
    let china = "AccountName=me;AccountKey=YQ==;EndpointSuffix=core.chinacloudapi.cn";
    let cases: &[(&str, Variables, &str)] = &[
        (
            "s3://b/a b+ü=(1).tif",
            &[],
            "https://b.s3.us-east-1.amazonaws.com/a%20b%2B%C3%BC%3D%281%29.tif",
        ),
        (
            "s3://b/a%2520?versionId=7",
            &[],
            "https://b.s3.us-east-1.amazonaws.com/a%2520?versionId=7",
        ),
        (
            "s3://b.org/a",
            &[("AWS_REGION", "eu-west-1")],
            "https://s3.eu-west-1.amazonaws.com/b.org/a",
        ),
        (
            "s3://b/a",
            &[("AWS_DEFAULT_REGION", "cn-north-1")],
            "https://b.s3.cn-north-1.amazonaws.com.cn/a",
        ),
        ("s3://b/a", &[("AWS_ENDPOINT_URL", "http://store.test/s3/")], "http://store.test/s3/b/a"),
        ("s3://b/a", &gdal[..1], "https://store.test:9000/b/a"),
        ("s3://b/a", &gdal, "http://b.store.test:9000/a"),
        ("gs://b/a", &[], "https://storage.googleapis.com/b/a"),
        ("gs://b/a", &[("STORAGE_EMULATOR_HOST", "localhost:4443")], "http://localhost:4443/b/a"),
        ("az://c/a", &[("AZURE_STORAGE_ACCOUNT", "me")], "https://me.blob.core.windows.net/c/a"),
        (
            "az://c/a",
            &[("AZURE_STORAGE_CONNECTION_STRING", china)],
            "https://me.blob.core.chinacloudapi.cn/c/a",
        ),
        (
            "az://c/a",
            &[("AZURE_STORAGE_CONNECTION_STRING", "UseDevelopmentStorage=true")],
            "http://127.0.0.1:10000/devstoreaccount1/c/a",
        ),
        ("abfss://c@me.dfs.core.windows.net/a", &[], "https://me.blob.core.windows.net/c/a"),
    ];
    for (url, variables, expected) in cases {
        assert_eq!(target(url, variables), *expected);
    }
}

#[test]
fn a_url_or_a_variable_that_cannot_be_used_is_refused() {
    let cases: &[(&str, Variables, &str)] = &[
        ("s3:///a", &[], "names no bucket"),
        ("s3://id:secret@b/a", &[], "keys do not belong in the URL"),
        ("s3://store.test:9000/b/a", &[], "name the server in AWS_ENDPOINT_URL"),
        ("s3://b/a", &[("AWS_REGION", "store.test/")], "the region in AWS_REGION"),
        (
            "s3://b/a",
            &[("AWS_ENDPOINT_URL", "ftp://store.test")],
            "the endpoint in AWS_ENDPOINT_URL",
        ),
        ("s3://b/a", &[("AWS_PROFILE", "work")], "there is no AWS profile work"),
        ("az://c/a", &[], "set AZURE_STORAGE_ACCOUNT"),
        ("abfs://c@me.dfs.store.test/a", &[], "is not a storage account"),
    ];
    for (url, variables, expected) in cases {
        let message = target(url, variables);
        assert!(message.contains(expected), "{url}: {message}");
    }
}

#[test]
fn the_keys_of_one_azure_account_are_not_used_for_another() {
    let variables = [("AZURE_STORAGE_ACCOUNT", "me"), ("AZURE_STORAGE_SAS_TOKEN", "?sp=r&sig=abc")];
    let is_signed = |url: &str| {
        let bucket = bucket_at(&url.parse().unwrap(), &variables).unwrap();
        matches!(bucket.connection.access, Ok(Access::Signed(..)))
    };
    assert!(is_signed("abfs://c@me/a") && !is_signed("abfs://c@other/a"));
}

#[test]
fn a_bucket_of_amazon_is_followed_to_its_region() {
    let url = Url::parse("s3://b/a").unwrap();
    let bucket = bucket_at(&url, &[]).unwrap();
    let identity = bucket.identity();
    let judge = |region: &str| {
        let headers = [("x-amz-bucket-region".parse().unwrap(), region.parse().unwrap())];
        bucket.judge(
            &url,
            301,
            &headers.into_iter().collect(),
            b"<Error><Code>PermanentRedirect</Code></Error>",
        )
    };
    assert!(matches!(judge("store.test/"), Verdict::Failed(BucketError::WrongRegion)));
    assert!(matches!(judge("us-west-2"), Verdict::TryAgain));
    let target = bucket.target(&url, &bucket.connection.region()).unwrap();
    assert_eq!(target.as_str(), "https://b.s3.us-west-2.amazonaws.com/a");
    assert_eq!(bucket.identity(), identity);
}
