//! The terminal's side of kitty's graphics protocol, written from its `graphics-protocol.rst`.
//!
//! A command is a list of one-letter keys and an optional base64 payload, as in
//! `a=t,i=7,m=1;iVBOR`. An image is first transmitted and stored under an id. It is then shown
//! either by a *placement* at the cursor, or by *Unicode placeholders*: text cells that each name
//! one cell of the image.

use std::collections::{BTreeMap, HashMap};
use std::sync::OnceLock;

use base64::Engine;
use image::RgbaImage;
use vt100::{Color, Screen};

/// The keys of one command, such as `a` for the action and `i` for the image's id.
type Keys = HashMap<char, String>;

/// The first entries of kitty's `rowcolumn-diacritics.txt`. In a placeholder, each of these
/// combining marks stands for its index in the list.
const DIACRITICS: &str = "\u{305}\u{30d}\u{30e}\u{310}\u{312}\u{33d}\u{33e}\u{33f}\u{346}\u{34a}\u{34b}\
    \u{34c}\u{350}\u{351}\u{352}\u{357}\u{35b}\u{363}\u{364}\u{365}\u{366}\u{367}\u{368}\u{369}\
    \u{36a}\u{36b}\u{36c}\u{36d}\u{36e}\u{36f}\u{483}\u{484}\u{485}\u{486}\u{487}\u{592}\u{593}\
    \u{594}\u{595}\u{597}\u{598}\u{599}\u{59c}\u{59d}\u{59e}\u{59f}\u{5a0}\u{5a1}\u{5a8}\u{5a9}\
    \u{5ab}\u{5ac}\u{5af}\u{5c4}\u{610}\u{611}\u{612}\u{613}\u{614}\u{615}\u{616}\u{617}\u{657}\
    \u{658}\u{659}\u{65a}\u{65b}\u{65d}\u{65e}\u{6d6}\u{6d7}\u{6d8}\u{6d9}\u{6da}\u{6db}\u{6dc}";
/// The character of a Unicode placeholder.
const PLACEHOLDER: char = '\u{10eeee}';
/// The protocol's limit on the base64 bytes in one command.
const MAX_CHUNK: usize = 4096;
/// An image with a z-index below this is drawn under the cells' background colours.
const Z_UNDER_BACKGROUNDS: i64 = -(1 << 30);

/// A PNG that the terminal has received. It is decoded on first use.
pub struct StoredImage {
    base64: String,
    decoded: OnceLock<RgbaImage>,
    /// The columns and rows that the image fills, if it is meant to be shown by placeholders.
    virtual_size: Option<[u32; 2]>,
}

/// An image, or a part of it, that is shown on the screen.
pub struct Placement {
    /// The column and row of the top-left corner. Scrolling can make the row negative.
    cell: [i64; 2],
    keys: Keys,
}

/// The images and placements that the emulated terminal holds.
#[derive(Default)]
pub struct Images {
    /// The images, by id.
    pub stored: BTreeMap<i64, StoredImage>,
    /// The placements, by image id and placement id.
    pub placements: BTreeMap<[i64; 2], Placement>,
    /// How many images have been stored in all, including those that were deleted since.
    pub received: usize,
    /// Imitates a broken terminal that accepts images but does not store them.
    pub drops_images: bool,
    /// The keys and the payload so far of an image whose last chunk has not arrived.
    unfinished: Option<(Keys, String)>,
}

fn number(keys: &Keys, key: char) -> Option<i64> {
    keys.get(&key).map(|value| value.parse().unwrap())
}

impl StoredImage {
    pub fn png(&self) -> Vec<u8> {
        base64::engine::general_purpose::STANDARD.decode(&self.base64).unwrap()
    }

    pub fn pixels(&self) -> &RgbaImage {
        self.decoded.get_or_init(|| image::load_from_memory(&self.png()).unwrap().into_rgba8())
    }
}

impl Placement {
    /// How many pixels of the image one cell shows, across and down.
    pub fn pixels_per_cell(&self) -> [i64; 2] {
        let value = |key| number(&self.keys, key).unwrap();
        [value('w') / value('c'), value('h') / value('r')]
    }
}

impl Images {
    /// Carries out one command, given without its escape codes. Returns the terminal's reply,
    /// which may be empty.
    pub fn handle_command(&mut self, command: &str, cursor: [u16; 2]) -> String {
        let (key_text, payload) = command.split_once(';').unwrap_or((command, ""));
        assert!(
            payload.len() <= MAX_CHUNK && payload.len() % 4 == 0,
            "a chunk of {}",
            payload.len()
        );
        let parse_pair = |pair: &str| (pair.chars().next().unwrap(), pair[2..].to_owned());
        let chunk_keys: Keys = key_text.split(',').map(parse_pair).collect();

        // A large image comes in chunks. The first has the keys, and all but the last have `m=1`.
        let has_more = number(&chunk_keys, 'm') == Some(1);
        let (keys, mut base64) = match self.unfinished.take() {
            Some(begun) => {
                assert!(
                    chunk_keys.keys().all(|key| "mq".contains(*key)),
                    "{key_text} amid an image"
                );
                begun
            }
            None => (chunk_keys, String::new()),
        };
        base64 += payload;
        if has_more {
            self.unfinished = Some((keys, base64));
            return String::new();
        }

        // An image without an id gets a negative one here, and no reply.
        let id = number(&keys, 'i').unwrap_or(-1 - self.received as i64);
        // `q=1` suppresses the reply "OK", and `q=2` suppresses errors too.
        let quiet = number(&keys, 'q').unwrap_or(0);
        match self.run_action(id, keys, base64, cursor.map(i64::from)) {
            Some("OK") if quiet >= 1 => String::new(),
            Some(answer) if quiet < 2 && id > 0 => format!("\x1b_Gi={id};{answer}\x1b\\"),
            _ => String::new(),
        }
    }

    /// Runs the action of a complete command, and returns the status to reply with, if any.
    ///
    /// The actions are `t` (transmit), `p` (place), `T` (both) and `d` (delete). Any other action,
    /// such as a query, just succeeds.
    fn run_action(
        &mut self,
        id: i64,
        keys: Keys,
        base64: String,
        cell: [i64; 2],
    ) -> Option<&'static str> {
        let action = keys[&'a'].as_str();
        let placement = number(&keys, 'p');
        let is_virtual = keys.contains_key(&'U');
        if matches!(action, "t" | "T") && !self.drops_images {
            let size = || ['c', 'r'].map(|key| number(&keys, key).unwrap() as u32);
            // Replacing an image removes its placements.
            self.placements.retain(|[image, _], _| *image != id);
            let image = StoredImage {
                base64,
                decoded: OnceLock::new(),
                virtual_size: is_virtual.then(size),
            };
            self.stored.insert(id, image);
            self.received += 1;
        }
        match action {
            "p" | "T" if !self.stored.contains_key(&id) => return Some("ENOENT:no such image"),
            "p" | "T" if !is_virtual => {
                self.placements.insert([id, placement.unwrap_or(0)], Placement { cell, keys });
            }
            "d" => {
                let is_deleted = |[image_id, placement_id]: [i64; 2]| {
                    image_id == id && placement.is_none_or(|named| named == placement_id)
                };
                self.placements.retain(|ids, _| !is_deleted(*ids));
                // `d=i` removes only placements, while `d=I` also frees the image.
                self.stored.retain(|image, _| *image != id || keys[&'d'] != "I");
                return None;
            }
            _ => {}
        }
        Some("OK")
    }

    /// Drops every image without telling the program, as a terminal does when it runs out of room.
    pub fn evict_all(&mut self) {
        self.stored.clear();
        self.placements.clear();
    }

    /// Moves every placement down by `rows`, or up if that is negative.
    pub(super) fn scroll(&mut self, rows: i64) {
        for placement in self.placements.values_mut() {
            placement.cell[1] += rows;
        }
    }

    /// Paints every placement onto `picture`, which covers the whole screen. `has_background` says
    /// whether a cell has a background colour other than the default.
    pub(super) fn paint(
        &self,
        picture: &mut RgbaImage,
        [cell_width, cell_height]: [u32; 2],
        has_background: impl Fn([u32; 2]) -> bool,
    ) {
        for ([id, _], Placement { cell, keys }) in &self.placements {
            let image = self.stored[id].pixels();
            let key_or =
                |key, default: u32| number(keys, key).map_or(default, |value| value as u32);
            // This rectangle of the image is stretched over `c` columns and `r` rows.
            let source_left = key_or('x', 0);
            let source_top = key_or('y', 0);
            let source_width = key_or('w', image.width());
            let source_height = key_or('h', image.height());
            let width = key_or('c', 0) * cell_width;
            let height = key_or('r', 0) * cell_height;
            let is_under_backgrounds = number(keys, 'z').is_some_and(|z| z < Z_UNDER_BACKGROUNDS);
            for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
                let from_x = source_left + x * source_width / width;
                let from_y = source_top + y * source_height / height;
                let pixel = *image.get_pixel(from_x, from_y);
                let to_x = (cell[0] * i64::from(cell_width) + i64::from(x)) as u32;
                let to_y = (cell[1] * i64::from(cell_height) + i64::from(y)) as u32;
                if is_under_backgrounds && has_background([to_x / cell_width, to_y / cell_height]) {
                    continue;
                }
                if let Some(target) = picture.get_pixel_mut_checked(to_x, to_y) {
                    *target = pixel;
                }
            }
        }
    }

    /// Paints the part of an image that each placeholder on the screen names.
    ///
    /// A placeholder's three diacritics give the row and the column within the image, and the
    /// highest byte of the image's id. Its foreground colour gives the lowest byte.
    pub(super) fn paint_placeholders(
        &self,
        picture: &mut RgbaImage,
        [cell_width, cell_height]: [u32; 2],
        screen: &Screen,
    ) {
        let (rows, columns) = screen.size();
        for (row, column) in (0..rows.get()).flat_map(|y| (0..columns.get()).map(move |x| (y, x))) {
            let cell = screen.cell(row, column).unwrap();
            let Some(marks) = cell.contents().strip_prefix(PLACEHOLDER) else { continue };
            let Color::Idx(id_low) = cell.fgcolor() else { continue };
            let value = |mark| DIACRITICS.chars().position(|known| known == mark).unwrap() as u32;
            let values: Vec<_> = marks.chars().map(value).collect();
            let [image_row, image_column, id_high] = values[..] else { continue };
            let id = i64::from(id_high << 24 | u32::from(id_low));
            let Some(stored) = self.stored.get(&id) else { continue };

            let image = stored.pixels();
            let [image_columns, image_rows] = stored.virtual_size.unwrap();
            let width = image_columns * cell_width;
            let height = image_rows * cell_height;
            assert_eq!(image.width() * height, image.height() * width, "the image's aspect ratio");
            for (x, y) in (0..cell_height).flat_map(|y| (0..cell_width).map(move |x| (x, y))) {
                let from_x = (image_column * cell_width + x) * image.width() / width;
                let from_y = (image_row * cell_height + y) * image.height() / height;
                let to_x = u32::from(column) * cell_width + x;
                let to_y = u32::from(row) * cell_height + y;
                picture.put_pixel(to_x, to_y, *image.get_pixel(from_x, from_y));
            }
        }
    }
}
