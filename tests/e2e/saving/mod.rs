//! Saving features with `S` keeps all that their file has, and says what it cannot keep.

mod against_gdal;
mod exact;
mod ogrinfo;

use crate::support::command::Home;
use crate::support::session::Session;

/// An explorer whose attribute table is open.
struct Saver<'a> {
    home: &'a Home,
    session: Session,
}

impl<'a> Saver<'a> {
    fn open(home: &'a Home, arguments: &str) -> Self {
        let arguments = format!("--source builtin --labels off {arguments}");
        let session = Session::explore_files(home, [120, 50], &arguments);
        session.send("v");
        session.wait_for("s sorts");
        // A large layer cannot be saved until its table knows that the file has been read.
        session.wait_until("the rows", |screen| !screen.contents().contains("reading"));
        let is_in_view = |text: &str| text.replace("V in view", "").contains(" in view");
        // The table of such a layer starts with only the rows in view.
        if is_in_view(&session.screen().contents()) {
            session.send("V");
            session.wait_until("all the rows", |screen| {
                let text = screen.contents();
                !is_in_view(&text) && !text.contains("reading")
            });
        }
        Self { home, session }
    }

    /// Saves the rows in a new file, and returns the text of the screen with the notice.
    fn save(&self, name: &str) -> String {
        self.session.send(&format!("S{name}\r"));
        self.session.wait_for(&format!(" in {name}")).contents()
    }

    /// Saves the rows, and returns the file's text.
    fn saved(&self, name: &str) -> String {
        self.save(name);
        self.read(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.home.path(name)).unwrap()
    }
}
