//! Rows with their new cells.

use super::addition::{Addition, Style};
use crate::coords::LatLon;
use crate::formats::table::{Content, Layout, Row};

pub(super) struct Converter<'a> {
    layout: &'a Layout,
    additions: &'a [Addition],
    headers: Vec<String>,
    style: Style,
}

/// What a run of rows came to. Messages go with their line numbers.
#[derive(Default)]
pub(super) struct Converted<'a> {
    pub text: String,
    pub problems: Vec<(u64, String)>,
    pub doubts: Vec<(u64, String)>,
    pub caveats: Vec<&'a str>,
}

impl<'a> Converter<'a> {
    pub fn new(layout: &'a Layout, additions: &'a [Addition]) -> Self {
        // Plain lines may hold commas and spaces, so a tab follows them.
        let delimiter = layout.delimiter.map_or('\t', char::from);
        let decimal_mark = if layout.has_decimal_commas { ',' } else { '.' };
        let headers = additions.iter().flat_map(Addition::headers).collect();
        Self { layout, additions, headers, style: Style { delimiter, decimal_mark } }
    }

    pub fn convert(&self, rows: &[Row]) -> Converted<'a> {
        let mut done = Converted::default();
        let mut cells = Vec::new();
        for &row in rows {
            let content = self.layout.read(row, &mut cells);
            done.text.push_str(row.text);
            if !matches!(content, Content::Nothing) {
                // A short row is filled up, so that the new cells stand under their headers.
                self.push_empty(self.layout.width.saturating_sub(cells.len()), &mut done.text);
            }
            let start = done.text.len();
            let result = match content {
                Content::Nothing => Ok(()),
                Content::Header => {
                    self.headers.iter().for_each(|name| self.style.push(name, &mut done.text));
                    Ok(())
                }
                Content::Units => {
                    self.push_empty(self.headers.len(), &mut done.text);
                    Ok(())
                }
                Content::Point(position, doubt) => {
                    done.doubts.extend(doubt.map(|doubt| (row.line, doubt)));
                    self.push_position(position, &mut done)
                }
                Content::Shape(_) => Err("a shape has no single position; give a POINT".into()),
                Content::Bad(cause) => Err(cause),
            };
            if let Err(cause) = result {
                done.text.truncate(start);
                self.push_empty(self.headers.len(), &mut done.text);
                done.problems.push((row.line, cause));
            }
            done.text.push_str(row.line_ending);
        }
        done
    }

    fn push_position(&self, position: LatLon, done: &mut Converted<'a>) -> Result<(), String> {
        for addition in self.additions {
            addition.write(position, self.style, &mut done.text)?;
        }
        let of_source = self.layout.system.as_ref().and_then(|system| system.caveat(position));
        for caveat in self.additions.iter().filter_map(|one| one.caveat(position)).chain(of_source)
        {
            if !done.caveats.contains(&caveat) {
                done.caveats.push(caveat);
            }
        }
        Ok(())
    }

    fn push_empty(&self, count: usize, text: &mut String) {
        text.extend(std::iter::repeat_n(self.style.delimiter, count));
    }
}
