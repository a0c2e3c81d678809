//! Gets keys for S3 from another program, which prints them in the JSON of `credential_process`.

use std::io::{ErrorKind, Read};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use object_store::aws::AwsCredential;
use serde_json::Value;

use super::environment::InstancePermit;
use super::error::{BucketError, KeyOrigin, safe_detail};
use super::tokens::unavailable;

/// The program may wait for the user to confirm something in a browser.
const TIMEOUT: Duration = Duration::from_secs(120);
/// Keys are renewed this long before they expire.
const RENEWAL_MARGIN: Duration = Duration::from_secs(60);
const MAX_OUTPUT_BYTES: u64 = 1 << 20;

/// Which program to run.
pub(super) enum Program {
    /// The command line of a profile's `credential_process`.
    Shell(String),
    /// The AWS CLI, which can follow any kind of profile.
    AwsCli { profile: String },
}

pub(super) struct KeyProgram {
    program: Program,
    origin: KeyOrigin,
    permit: Option<InstancePermit>,
    latest: Mutex<Option<Lease>>,
}

/// Keys, and the time until which they are valid.
struct Lease {
    keys: Arc<AwsCredential>,
    expiry: Option<SystemTime>,
}

impl Lease {
    fn parse(output: &[u8]) -> Option<Self> {
        let json: Value = serde_json::from_slice(output).ok()?;
        let text =
            |name: &str| json[name].as_str().filter(|text| !text.is_empty()).map(String::from);
        let keys = AwsCredential {
            key_id: text("AccessKeyId")?,
            secret_key: text("SecretAccessKey")?,
            token: text("SessionToken"),
        };
        let expiry = match text("Expiration") {
            Some(time) => Some(chrono::DateTime::parse_from_rfc3339(&time).ok()?.into()),
            None => None,
        };
        Some(Self { keys: Arc::new(keys), expiry })
    }

    fn is_valid(&self) -> bool {
        self.expiry.is_none_or(|expiry| SystemTime::now() + RENEWAL_MARGIN < expiry)
    }
}

impl KeyProgram {
    pub fn new(program: Program, origin: KeyOrigin, permit: Option<InstancePermit>) -> Self {
        Self { program, origin, permit, latest: Mutex::default() }
    }

    /// Runs the program, unless its last keys are still valid. Other threads wait for the result.
    pub fn keys(&self) -> Result<Arc<AwsCredential>, BucketError> {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let lease = match latest.take().filter(Lease::is_valid) {
            Some(lease) => lease,
            None => Lease::parse(&self.run()?)
                .ok_or_else(|| BucketError::MalformedKeys(self.origin.clone()))?,
        };
        Ok(latest.insert(lease).keys.clone())
    }

    fn command(&self) -> Command {
        let words = match &self.program {
            Program::Shell(line) if cfg!(windows) => vec!["cmd", "/C", line],
            Program::Shell(line) => vec!["sh", "-c", line],
            Program::AwsCli { profile } => {
                vec!["aws", "configure", "export-credentials", "--profile", profile]
            }
        };
        let mut command = Command::new(words[0]);
        // The explorer owns the terminal, and stdin may hold data.
        command
            .args(&words[1..])
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        if self.permit.is_none() {
            command.env("AWS_EC2_METADATA_DISABLED", "true");
        }
        command
    }

    /// Returns what the program prints.
    fn run(&self) -> Result<Vec<u8>, BucketError> {
        let origin = self.origin.clone();
        tracing::debug!("running the program that gives the keys of {origin}");
        let mut child =
            self.command().spawn().map_err(|error| match (&self.program, error.kind()) {
                (Program::AwsCli { .. }, ErrorKind::NotFound) => {
                    BucketError::NoAwsCommand(origin.clone())
                }
                _ => unavailable(&origin, &error),
            })?;
        let stdout = read_in_background(child.stdout.take());
        let stderr = read_in_background(child.stderr.take());
        let Ok(output) = stdout.recv_timeout(TIMEOUT) else {
            // The program may have ended just now, so a failure to end it means nothing.
            let _ = child.kill().and_then(|()| child.wait());
            return Err(BucketError::KeysTooLate { origin, seconds: TIMEOUT.as_secs() });
        };
        let status = child.wait().map_err(|error| unavailable(&origin, &error))?;
        if status.success() {
            return Ok(output);
        }
        let complaint = stderr.recv_timeout(TIMEOUT).unwrap_or_default();
        let complaint = String::from_utf8_lossy(&complaint);
        let last_line = complaint.trim().lines().last();
        let detail = last_line.map_or_else(|| status.to_string(), safe_detail);
        Err(BucketError::KeysUnavailable { origin, detail })
    }
}

fn read_in_background(pipe: Option<impl Read + Send + 'static>) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        // Output that breaks off is noticed when it is parsed.
        let _ = pipe.map(|pipe| pipe.take(MAX_OUTPUT_BYTES).read_to_end(&mut bytes));
        sender.send(bytes)
    });
    receiver
}
