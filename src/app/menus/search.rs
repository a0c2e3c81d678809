//! Going to a place: matches while typing, the geocoder on Enter, and earlier searches.

use crate::app::{Action, App, Menu, MenuKind, Panel};
use crate::places::{self, Answer, Geocoder, Location, Lookup, PlainPair, Viewpoint};
use crate::text::{clean, shortened};

const HINT: &str = "a name, an address, a link or a position in any notation";
const OFFLINE_HINT: &str = "a name, an airport code, a link or a position in any notation";

fn offer(menu: &mut Menu, location: Location) {
    menu.offer(location.label(), location.detail(), Action::GoTo(location));
}

impl App {
    fn look_up(&self, text: &str) -> Result<Lookup, String> {
        let (camera, size) = (self.map.camera(), self.map.chain().pane().size());
        let radius_m = size.width.max(size.height) / 2.0 * camera.metres_per_pixel();
        let viewpoint = Viewpoint { center: camera.center(), radius_m };
        Lookup::new(text, camera.crs(), PlainPair::Geodetic, Some(viewpoint))
    }

    pub(super) fn offer_places(&self, menu: &mut Menu, text: &str) {
        if text.is_empty() {
            for earlier in self.searches.iter().rev() {
                menu.offer(shortened(earlier, 60), "earlier", Action::Paste(earlier.clone()));
            }
            return menu.message = if self.geocoder.is_some() { HINT } else { OFFLINE_HINT }.into();
        }
        for pin in self
            .pins
            .list
            .iter()
            .filter(|pin| pin.name.to_lowercase().starts_with(&text.to_lowercase()))
        {
            offer(menu, Location::of_pin(&pin.name, pin.position));
        }
        let has_pin = !menu.items.is_empty();
        let lookup = match self.look_up(text) {
            Ok(lookup) => lookup,
            Err(cause) => return menu.message = cause,
        };
        let choices = lookup.choices();
        let has_choices = !choices.locations.is_empty();
        choices.locations.into_iter().for_each(|location| offer(menu, location));
        menu.message = match lookup.query {
            None => lookup.answer.and_then(|answer| answer.doubt).unwrap_or_default(),
            Some(_) if has_choices && !choices.has_good_name && lookup.answer.is_none() => {
                "no such name is built in; these come closest".into()
            }
            Some(_) if has_choices => places::GAZETTEER_CREDIT.into(),
            Some(_) if self.geocoder.is_some() || has_pin => String::new(),
            Some(_) => "no such name is built in, and there is no geocoder to ask".into(),
        };
        if let Some(geocoder) = self.geocoder.as_ref().filter(|_| lookup.query.is_some()) {
            menu.offer("search online", geocoder.host(), Action::SearchOnline(text.into()));
            // Several words that name no town are an address sooner than a typo.
            if !has_pin && !choices.has_good_name && text.contains(' ') {
                menu.items.rotate_right(1);
            }
        }
    }

    /// Goes there if the text has one meaning, and lists the choices if not.
    pub(in crate::app) fn paste_place(&mut self, text: &str) {
        let text = clean(text);
        match self.look_up(&text) {
            Ok(Lookup { answer: Some(Answer { best, doubt: None, .. }), .. }) => {
                self.remember_search(&text);
                self.go_to(&best);
            }
            _ => self.open_menu(MenuKind::Search, &text),
        }
    }

    pub(in crate::app) fn remember_search(&mut self, text: &str) {
        self.searches.retain(|earlier| earlier != text);
        self.searches.extend(Some(text.to_owned()).filter(|text| !text.is_empty()));
    }

    /// Up from the top of the list brings back the search before the one shown.
    pub(in crate::app) fn recall_search(&mut self, shown: &str) {
        let newer = self
            .searches
            .iter()
            .position(|earlier| earlier == shown)
            .unwrap_or(self.searches.len());
        if let Some(earlier) = self.searches[..newer].last().cloned() {
            self.open_menu(MenuKind::Search, &earlier);
        }
    }

    pub(in crate::app) fn search_online(&mut self, text: String) {
        let (Some(geocoder), Ok(lookup)) = (self.geocoder.clone(), self.look_up(&text)) else {
            return;
        };
        self.show_search_result(&text, Vec::new(), format!("asking {}…", geocoder.host()));
        self.tasks.spawn(move || {
            let host = geocoder.host();
            let (found, message) =
                match geocoder.search(lookup.query.as_deref().unwrap_or_default()) {
                    Ok(found) if found.is_empty() => (found, format!("{host} found nothing")),
                    Ok(found) => (lookup.completed(found), Geocoder::CREDIT.into()),
                    Err(trouble) => (Vec::new(), format!("{host}: {trouble}")),
                };
            Action::SearchAnswered { text, found, message }
        });
    }

    /// An answer to a prompt that has since changed or closed is of no use.
    pub(in crate::app) fn take_search_answer(
        &mut self,
        text: &str,
        found: Vec<Location>,
        message: String,
    ) {
        if matches!(&self.panel, Some(Panel::Menu(menu)) if menu.kind == MenuKind::Search && menu.input.value() == text)
        {
            self.show_search_result(text, found, message);
        }
    }

    /// Opens the prompt on these choices.
    pub fn show_search_result(&mut self, text: &str, found: Vec<Location>, message: String) {
        let mut menu = Menu { message, ..Menu::new(MenuKind::Search, text.into()) };
        found.into_iter().for_each(|location| offer(&mut menu, location));
        self.panel = Some(Panel::Menu(menu));
    }
}
