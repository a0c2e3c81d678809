//! kitty's graphics protocol, by its `graphics-protocol.rst`.

use std::collections::{BTreeMap, HashMap};
use std::sync::OnceLock;

use base64::Engine;
use image::RgbaImage;
use vt100::{Color, Screen};

type Keys = HashMap<char, String>;

/// The start of `rowcolumn-diacritics.txt`.
const MARKS: &str = "\u{305}\u{30d}\u{30e}\u{310}\u{312}\u{33d}\u{33e}\u{33f}\u{346}\u{34a}\u{34b}\
    \u{34c}\u{350}\u{351}\u{352}\u{357}\u{35b}\u{363}\u{364}\u{365}\u{366}\u{367}\u{368}\u{369}\
    \u{36a}\u{36b}\u{36c}\u{36d}\u{36e}\u{36f}\u{483}\u{484}\u{485}\u{486}\u{487}\u{592}\u{593}\
    \u{594}\u{595}\u{597}\u{598}\u{599}\u{59c}\u{59d}\u{59e}\u{59f}\u{5a0}\u{5a1}\u{5a8}\u{5a9}\
    \u{5ab}\u{5ac}\u{5af}\u{5c4}\u{610}\u{611}\u{612}\u{613}\u{614}\u{615}\u{616}\u{617}\u{657}\
    \u{658}\u{659}\u{65a}\u{65b}\u{65d}\u{65e}\u{6d6}\u{6d7}\u{6d8}\u{6d9}\u{6da}\u{6db}\u{6dc}";

pub struct Stored {
    base64: String,
    decoded: OnceLock<RgbaImage>,
    /// The cells of its placement for placeholders.
    virtual_size: Option<[u32; 2]>,
}

pub struct Placement {
    at: [i64; 2],
    keys: Keys,
}

#[derive(Default)]
pub struct Images {
    pub stored: BTreeMap<i64, Stored>,
    /// By the numbers of the image and of the placement.
    pub placements: BTreeMap<[i64; 2], Placement>,
    pub received: usize,
    /// It accepts images, and never has them.
    pub is_forgetful: bool,
    arriving: Option<(Keys, String)>,
}

fn number(keys: &Keys, key: char) -> Option<i64> {
    keys.get(&key).map(|value| value.parse().unwrap())
}

impl Stored {
    pub fn png(&self) -> Vec<u8> {
        base64::engine::general_purpose::STANDARD.decode(&self.base64).unwrap()
    }

    pub fn pixels(&self) -> &RgbaImage {
        self.decoded.get_or_init(|| image::load_from_memory(&self.png()).unwrap().into_rgba8())
    }
}

impl Images {
    /// Returns the answer.
    pub fn obey(&mut self, command: &str, cursor: [u16; 2]) -> String {
        let (keys, payload) = command.split_once(';').unwrap_or((command, ""));
        assert!(payload.len() <= 4096 && payload.len() % 4 == 0, "a chunk of {}", payload.len());
        let pair = |pair: &str| (pair.chars().next().unwrap(), pair[2..].to_owned());
        let own: Keys = keys.split(',').map(pair).collect();
        let has_more = number(&own, 'm') == Some(1);
        let (keys, mut base64) = match self.arriving.take() {
            Some(begun) => {
                assert!(own.keys().all(|key| "mq".contains(*key)), "{keys} amid an image");
                begun
            }
            None => (own, String::new()),
        };
        base64 += payload;
        if has_more {
            self.arriving = Some((keys, base64));
            return String::new();
        }
        let id = number(&keys, 'i').unwrap_or(-1 - self.received as i64);
        let quiet = number(&keys, 'q').unwrap_or(0);
        let at = cursor.map(i64::from);
        match self.act(id, keys, base64, at) {
            Some("OK") if quiet >= 1 => String::new(),
            Some(answer) if quiet < 2 && id > 0 => format!("\x1b_Gi={id};{answer}\x1b\\"),
            _ => String::new(),
        }
    }

    fn act(&mut self, id: i64, keys: Keys, base64: String, at: [i64; 2]) -> Option<&'static str> {
        let action = keys[&'a'].as_str();
        let placement = number(&keys, 'p');
        let is_virtual = keys.contains_key(&'U');
        if matches!(action, "t" | "T") && !self.is_forgetful {
            let size = || ['c', 'r'].map(|key| number(&keys, key).unwrap() as u32);
            self.placements.retain(|[image, _], _| *image != id);
            let image =
                Stored { base64, decoded: OnceLock::new(), virtual_size: is_virtual.then(size) };
            self.stored.insert(id, image);
            self.received += 1;
        }
        match action {
            "p" | "T" if !self.stored.contains_key(&id) => return Some("ENOENT:no such image"),
            "p" | "T" if !is_virtual => {
                self.placements.insert([id, placement.unwrap_or(0)], Placement { at, keys });
            }
            "d" => {
                let goes =
                    |[image, own]: [i64; 2]| image == id && placement.is_none_or(|it| it == own);
                self.placements.retain(|numbers, _| !goes(*numbers));
                self.stored.retain(|image, _| *image != id || keys[&'d'] != "I");
                return None;
            }
            _ => {}
        }
        Some("OK")
    }

    /// As a terminal does that has run out of room.
    pub fn evict_all(&mut self) {
        (self.stored, self.placements) = Default::default();
    }

    pub(super) fn scroll(&mut self, rows: i64) {
        self.placements.values_mut().for_each(|placement| placement.at[1] += rows);
    }

    pub(super) fn paint(
        &self,
        picture: &mut RgbaImage,
        [width, height]: [u32; 2],
        has_background: impl Fn([u32; 2]) -> bool,
    ) {
        for ([id, _], Placement { at, keys }) in &self.placements {
            let image = self.stored[id].pixels();
            let or = |key, usual: u32| number(keys, key).map_or(usual, |value| value as u32);
            let [x, y, w, h] =
                [or('x', 0), or('y', 0), or('w', image.width()), or('h', image.height())];
            let across = or('c', 0) * width;
            let down = or('r', 0) * height;
            let is_deep = number(keys, 'z').is_some_and(|z| z < -(1 << 30));
            for (right, below) in (0..down).flat_map(|y| (0..across).map(move |x| (x, y))) {
                let to_x = (at[0] * i64::from(width) + i64::from(right)) as u32;
                let to_y = (at[1] * i64::from(height) + i64::from(below)) as u32;
                let pixel = *image.get_pixel(x + right * w / across, y + below * h / down);
                let is_covered = is_deep && has_background([to_x / width, to_y / height]);
                if let Some(to) = picture.get_pixel_mut_checked(to_x, to_y).filter(|_| !is_covered)
                {
                    *to = pixel;
                }
            }
        }
    }

    pub(super) fn paint_placeholders(
        &self,
        picture: &mut RgbaImage,
        [width, height]: [u32; 2],
        screen: &Screen,
    ) {
        let (rows, columns) = screen.size();
        for (row, column) in (0..rows.get()).flat_map(|y| (0..columns.get()).map(move |x| (y, x))) {
            let cell = screen.cell(row, column).unwrap();
            let (Some(marks), Color::Idx(low)) =
                (cell.contents().strip_prefix('\u{10eeee}'), cell.fgcolor())
            else {
                continue;
            };
            let value = |mark| MARKS.chars().position(|known| known == mark).unwrap() as u32;
            let [y, x, high] = Vec::from_iter(marks.chars().map(value))[..] else { continue };
            let Some(stored) = self.stored.get(&i64::from(high << 24 | u32::from(low))) else {
                continue;
            };
            let image = stored.pixels();
            let [across, down] = stored.virtual_size.unwrap();
            assert_eq!(image.width() * down * height, image.height() * across * width, "its shape");
            for (right, below) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
                let from_x = (x * width + right) * image.width() / (across * width);
                let from_y = (y * height + below) * image.height() / (down * height);
                let [to_x, to_y] =
                    [u32::from(column) * width + right, u32::from(row) * height + below];
                picture.put_pixel(to_x, to_y, *image.get_pixel(from_x, from_y));
            }
        }
    }
}
