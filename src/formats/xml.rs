//! XML as a tree of elements, without namespaces. Declared entities are never expanded.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::limits::{self, MAX_DEPTH, MAX_ELEMENTS};
use super::numbers;
use crate::coords::LatLon;
use crate::features::Builder;

#[derive(Default)]
pub(super) struct Element<'a> {
    /// Without its prefix.
    pub name: &'a str,
    pub line: u64,
    pub children: Vec<Element<'a>>,
    /// As written between `<` and `>`.
    tag: &'a str,
    text: Cow<'a, str>,
}

impl<'a> Element<'a> {
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.is(name))
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.is(name))
    }

    pub fn text_of(&self, name: &str) -> Option<&str> {
        self.child(name).map(Self::text).filter(|text| !text.is_empty())
    }

    /// The first of this name at any depth.
    pub fn find(&self, name: &str) -> Option<&Self> {
        self.children
            .iter()
            .find_map(|child| if child.is(name) { Some(child) } else { child.find(name) })
    }

    pub fn attribute(&self, name: &str) -> Option<String> {
        let name_end = self.tag.find(char::is_whitespace)?;
        let tag = BytesStart::from_content(self.tag, name_end);
        let value = tag.try_get_attribute(name).ok()??.value;
        Some(unescape(&value).as_deref().unwrap_or(&value).to_owned())
    }

    fn push_text(&mut self, text: Cow<'a, str>) {
        if self.text.is_empty() {
            self.text = text;
        } else if self.children.is_empty() || !text.trim().is_empty() {
            self.text.to_mut().push_str(&text);
        }
    }
}

/// The name of the first element in the start of a document, without its prefix.
pub(super) fn root_name(start: &str) -> Option<String> {
    let mut reader = Reader::from_str(Some(start).filter(|text| text.starts_with('<'))?);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                return Some(tag.split_whitespace().next()?.rsplit(':').next()?.to_owned());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// A nameless element around the whole document. What comes before a fault is kept: a
/// recorder whose battery dies leaves half a file.
pub(super) fn parse<'a>(text: &'a str, builder: &mut Builder) -> Result<Element<'a>, String> {
    let text = text.trim_start_matches('\u{feff}');
    let mut reader = Reader::from_str(text);
    reader.config_mut().allow_dangling_amp = true;
    let (mut current, mut parents) = (Element::default(), Vec::new());
    let (mut line, mut start, mut count) = (1, 0, 0);
    loop {
        let event = reader.read_event();
        let end = reader.buffer_position() as usize;
        let written = text.get(start..end).unwrap_or_default();
        match event {
            Ok(event @ (Event::Start(_) | Event::Empty(_))) => {
                count += 1;
                if count > MAX_ELEMENTS {
                    return Err(limits::too_many_elements());
                }
                if parents.len() >= MAX_DEPTH {
                    return Err(limits::too_deep());
                }
                let tag = written.trim_matches(['<', '/', '>']);
                let name = tag.split_whitespace().next().unwrap_or_default();
                let name = name.rsplit(':').next().unwrap_or(name);
                let element = Element { name, line, tag, ..Element::default() };
                match event {
                    Event::Start(_) => parents.push(std::mem::replace(&mut current, element)),
                    _ => current.children.push(element),
                }
            }
            Ok(Event::End(_)) => close(&mut current, &mut parents),
            Ok(Event::Text(text)) => current.push_text(text.into_inner()),
            Ok(Event::CData(text)) => current.push_text(text.into_inner()),
            Ok(Event::GeneralRef(_)) => {
                current.push_text(unescape(written).unwrap_or(written.into()));
            }
            Ok(Event::Eof) if parents.is_empty() => return Ok(current),
            Ok(Event::Eof) => {
                builder.problem(line, format_args!("the file ends inside <{}>", current.name));
                // A number that was cut short would be a wrong position.
                let text = current.text.to_mut();
                text.truncate(
                    text.rfind(char::is_whitespace).filter(|_| text.contains(',')).unwrap_or(0),
                );
                break;
            }
            Ok(_) => {}
            Err(error) => {
                builder.problem(line, format_args!("the XML cannot be read from here on: {error}"));
                break;
            }
        }
        line += written.bytes().filter(|&byte| byte == b'\n').count() as u64;
        start = end;
    }
    while !parents.is_empty() {
        close(&mut current, &mut parents);
    }
    Ok(current)
}

fn close<'a>(current: &mut Element<'a>, parents: &mut Vec<Element<'a>>) {
    if let Some(parent) = parents.pop() {
        let mut child = std::mem::replace(current, parent);
        child.children.shrink_to_fit();
        current.children.push(child);
    }
}

pub(super) fn position(lat: &str, lon: &str) -> Result<LatLon, String> {
    let number = |text: &str, axis: &str| match text.trim() {
        "" => Err(format!("a point has no {axis}")),
        text => text.parse().map_err(|_| format!("the {axis} \"{text}\" is not a number")),
    };
    numbers::position(number(lat, "latitude")?, number(lon, "longitude")?)
}

/// The words of a description that may be HTML.
pub(super) fn without_tags(html: &str) -> String {
    let mut pieces = html.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_tag = piece.starts_with(|c: char| c.is_ascii_alphabetic() || c == '/' || c == '!');
        match piece.split_once('>').filter(|_| is_tag) {
            Some((tag, _)) if tag.starts_with("script") || tag.starts_with("style") => {}
            Some((_, words)) => text.extend([" ", words]),
            None => text.extend(["<", piece]),
        }
    }
    let text = text.replace("&nbsp;", " ");
    unescape(&text).as_deref().unwrap_or(&text).to_owned()
}
