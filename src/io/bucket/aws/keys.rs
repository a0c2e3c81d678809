//! Finds the keys for S3, in the order in which the AWS CLI looks for them.

use std::sync::Arc;

use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey as Key};

use super::profile::Profile;
use crate::io::bucket::access::{Access, Keys};
use crate::io::bucket::environment::{Environment, InstancePermit};
use crate::io::bucket::error::{BucketError, KeyOrigin};
use crate::io::bucket::key_program::{KeyProgram, Program};
use crate::io::bucket::service::Service;
use crate::io::bucket::tokens::{Connector, few_retries, unavailable};

/// A profile with one of these gets its keys from a service of AWS.
const SIGN_IN_SETTINGS: [&str; 4] = ["role_arn", "sso_session", "sso_start_url", "login_session"];

pub(super) fn find(
    environment: &Environment,
    profile: &Profile,
    region: &str,
) -> Result<Access, BucketError> {
    if let Some(variable) =
        environment.first_on(&[Service::S3.unsigned_variable(), "AWS_SKIP_SIGNATURE"])
    {
        return Ok(Access::Unsigned(variable));
    }
    let names = ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"];
    let pair = names.map(|name| environment.first(&[name]));
    let token = environment.first(&["AWS_SESSION_TOKEN", "AWS_SECURITY_TOKEN"]);
    if let Some(access) = Access::with_key_pair(pair, token, names)? {
        return Ok(access);
    }
    if let Some(access) = in_profile(profile, environment.instance_permit)? {
        return Ok(access);
    }
    if let Some(access) = by_web_identity(environment, region)? {
        return Ok(access);
    }
    match environment.instance_permit {
        Some(permit) => of_instance(environment, permit),
        None => Ok(Access::Anonymous),
    }
}

fn in_profile(
    profile: &Profile,
    permit: Option<InstancePermit>,
) -> Result<Option<Access>, BucketError> {
    let by_program = |program| {
        let program = KeyProgram::new(program, profile.origin(), permit);
        Access::Signed(profile.origin(), Keys::AwsProgram(Arc::new(program)))
    };
    if profile.first(&SIGN_IN_SETTINGS).is_some() {
        let source = profile.first(&["credential_source"]);
        if permit.is_none() && source.is_some_and(|source| source.value != "Environment") {
            return Err(BucketError::InstanceNotAllowed(profile.origin()));
        }
        return Ok(Some(by_program(Program::AwsCli { profile: profile.name.clone() })));
    }
    let names = ["aws_access_key_id", "aws_secret_access_key"];
    let pair = names.map(|name| profile.first(&[name]));
    let stored = Access::with_key_pair(pair, profile.first(&["aws_session_token"]), names)?;
    let process = profile.first(&["credential_process"]);
    Ok(stored.or(process.map(|line| by_program(Program::Shell(line.value)))))
}

/// Exchanges the token of a CI job or of a Kubernetes pod for keys.
fn by_web_identity(environment: &Environment, region: &str) -> Result<Option<Access>, BucketError> {
    let Some(file) = environment.first(&["AWS_WEB_IDENTITY_TOKEN_FILE"]) else { return Ok(None) };
    let Some(role) = environment.value("AWS_ROLE_ARN") else {
        return Err(BucketError::IncompleteKeys { origin: file.origin, missing: "AWS_ROLE_ARN" });
    };
    let builder = AmazonS3Builder::new()
        .with_region(region)
        .with_config(Key::WebIdentityTokenFile, file.value)
        .with_config(Key::RoleArn, role)
        .with_http_connector(Connector::for_sign_in(&file.origin)?);
    let options = [
        ("AWS_ROLE_SESSION_NAME", Key::RoleSessionName),
        ("AWS_ENDPOINT_URL_STS", Key::StsEndpoint),
    ];
    provided_by(with_variables(builder, environment, &options), file.origin).map(Some)
}

/// Asks the metadata service of the container, or else that of the virtual machine.
fn of_instance(environment: &Environment, permit: InstancePermit) -> Result<Access, BucketError> {
    let options = [
        ("AWS_CONTAINER_CREDENTIALS_RELATIVE_URI", Key::ContainerCredentialsRelativeUri),
        ("AWS_CONTAINER_CREDENTIALS_FULL_URI", Key::ContainerCredentialsFullUri),
        ("AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE", Key::ContainerAuthorizationTokenFile),
        ("AWS_METADATA_ENDPOINT", Key::MetadataEndpoint),
        ("AWS_EC2_METADATA_SERVICE_ENDPOINT", Key::MetadataEndpoint),
    ];
    let builder = AmazonS3Builder::new().with_http_connector(Connector::for_metadata(permit)?);
    provided_by(with_variables(builder, environment, &options), KeyOrigin::Instance)
}

fn with_variables(
    mut builder: AmazonS3Builder,
    environment: &Environment,
    options: &[(&str, Key)],
) -> AmazonS3Builder {
    for &(variable, key) in options {
        if let Some(value) = environment.value(variable) {
            builder = builder.with_config(key, value.trim_end_matches('/'));
        }
    }
    builder
}

/// object_store hands out its providers of keys only as part of a whole store.
fn provided_by(builder: AmazonS3Builder, origin: KeyOrigin) -> Result<Access, BucketError> {
    let store = builder.with_bucket_name("unused").with_retry(few_retries()).build();
    let store = store.map_err(|error| unavailable(&origin, &error))?;
    Ok(Access::Signed(origin, Keys::Aws(store.credentials().clone())))
}
