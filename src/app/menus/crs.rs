//! Choosing the world CS.

use crate::app::{Action, App, Menu};
use crate::coords::{Crs, System};
use crate::text::clean;

const MOST_SYSTEMS: usize = 60;

impl App {
    pub(super) fn offer_systems(&self, menu: &mut Menu, text: &str) {
        let center = self.map.camera().center();
        let typed = text.parse::<Crs>();
        for (name, what) in
            [("web", "Web Mercator, in pixels"), ("utm", "the zone of the map's centre")]
        {
            if name.starts_with(&text.to_lowercase()) {
                menu.offer(name, what, Action::SetCrs(name.into()));
            }
        }
        let listings = System::search(text, center, MOST_SYSTEMS);
        let is_listed =
            |crs: &&Crs| listings.first().is_some_and(|first| first.code == crs.to_string());
        if let Some(crs) =
            typed.as_ref().ok().filter(|crs| menu.items.is_empty() && !is_listed(crs))
        {
            menu.offer(clean(&crs.to_string()), "as typed", Action::SetCrs(text.into()));
        }
        for listing in listings {
            let detail = format!(
                "{}{}",
                listing.unit,
                if listing.is_approximate { ", approximate" } else { "" }
            );
            menu.offer(
                format!("{:11}{}", listing.code, listing.title),
                detail,
                Action::SetCrs(listing.code),
            );
        }
        menu.message = match typed {
            Err(error) if menu.items.is_empty() => error.to_string(),
            _ if text.is_empty() => {
                "systems for this place; or type a name, a code or +proj=…".into()
            }
            _ => String::new(),
        };
    }

    pub(in crate::app) fn set_crs(&mut self, name: &str) {
        self.attempt(|app| {
            let crs: Crs = name.parse()?;
            if app.map.camera_mut().set_crs(crs.clone()).is_err() {
                app.jump(|app| app.attempt(|app| app.map.show_system(crs)));
                app.notice
                    .get_or_insert_with(|| "that place is outside this system; < goes back".into());
            }
            let camera = app.map.camera();
            let caveat = camera.projection().caveat(camera.center());
            app.notice =
                app.notice.take().or(caveat.map(|caveat| format!("approximate: {caveat}")));
            Ok::<(), crate::coords::CoordError>(())
        });
    }
}
