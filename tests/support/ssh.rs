//! A real OpenSSH server on loopback, for this user alone.

use std::net::{TcpListener, TcpStream};

use super::command::Home;
use super::eventually;
use super::link::Link;
use super::session::Session;

pub struct Sshd {
    _process: Session,
    port: u16,
}

impl Sshd {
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

    /// The next connection to it goes through this link.
    pub fn behind(mut self, link: Link) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = self.port;
        self.port = listener.local_addr().unwrap().port();
        std::thread::spawn(move || {
            let client = listener.accept().unwrap().0;
            let server = TcpStream::connect(("127.0.0.1", port)).unwrap();
            let both = |stream: &TcpStream| {
                stream.set_nodelay(true).unwrap();
                (stream.try_clone().unwrap(), stream.try_clone().unwrap())
            };
            let (mut from_client, to_client) = both(&client);
            let (mut from_server, to_server) = both(&server);
            std::thread::spawn(move || {
                std::io::copy(&mut from_client, &mut link.writer(to_server))
            });
            std::io::copy(&mut from_server, &mut link.writer(to_client))
        });
        self
    }

    /// The words that run a command there, in a terminal.
    pub fn command(&self, remote: &str) -> Vec<String> {
        let options = format!(
            "ssh -t -F none -i user -p {} -o StrictHostKeyChecking=no -o UserKnownHostsFile=known \
             -o LogLevel=error 127.0.0.1",
            self.port
        );
        options.split(' ').chain([remote]).map(String::from).collect()
    }
}
