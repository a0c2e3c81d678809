//! Runs a real OpenSSH server on loopback, which accepts only a key that is made for the test.

use std::net::{TcpListener, TcpStream};

use super::command::Home;
use super::eventually;
use super::link::Link;
use super::session::Session;

/// A running sshd, which is killed when this is dropped.
pub struct Sshd {
    _process: Session,
    port: u16,
}

impl Sshd {
    /// Creates keys and a config file in `home`, starts sshd, and waits until it listens.
    pub fn start(home: &Home) -> Self {
        for key in ["host", "user"] {
            home.pipe(b"", "ssh-keygen", &["-q", "-t", "ed25519", "-N", "", "-f", key]).ok();
        }
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let root = home.path("");
        let settings = format!(
            "ListenAddress 127.0.0.1:{port}\nHostKey {root}host\nAuthorizedKeysFile {root}user.pub\n\
             PidFile none\nStrictModes no\nUsePAM yes\nPasswordAuthentication no\n\
             KbdInteractiveAuthentication no\nPrintMotd no\n"
        );
        let words = ["/usr/sbin/sshd", "-D", "-e", "-f", &home.write("sshd_config", settings)];
        let process = Session::start(home, [80, 24], &words, false);
        eventually("sshd", || TcpStream::connect(("127.0.0.1", port)).is_ok());
        Self { _process: process, port }
    }

    /// Puts a relay in front of the server, so that the next connection goes through a slow link.
    pub fn behind(mut self, link: Link) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = self.port;
        self.port = listener.local_addr().unwrap().port();
        std::thread::spawn(move || {
            let client = listener.accept().unwrap().0;
            let server = TcpStream::connect(("127.0.0.1", port)).unwrap();
            let split = |stream: &TcpStream| {
                stream.set_nodelay(true).unwrap();
                (stream.try_clone().unwrap(), stream.try_clone().unwrap())
            };
            let (mut from_client, to_client) = split(&client);
            let (mut from_server, to_server) = split(&server);
            std::thread::spawn(move || {
                std::io::copy(&mut from_client, &mut link.writer(to_server))
            });
            std::io::copy(&mut from_server, &mut link.writer(to_client))
        });
        self
    }

    /// The `ssh` command line that runs `remote` on the server, with a terminal.
    pub fn command(&self, remote: &str) -> Vec<String> {
        let options = format!(
            "ssh -t -F none -i user -p {} -o StrictHostKeyChecking=no -o UserKnownHostsFile=known \
             -o LogLevel=error 127.0.0.1",
            self.port
        );
        options.split(' ').chain([remote]).map(String::from).collect()
    }
}
