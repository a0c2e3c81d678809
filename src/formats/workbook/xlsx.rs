//! Finds the cells of an Office Open XML workbook, as ECMA-376 describes it.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use super::error::{Damage, WorkbookError};
use super::number_format::NumberFormat;
use super::package::{Item, Package, Tag, append};
use super::sheets::{Address, Sheets};
use super::shown::{self, Epoch};
use crate::formats::limits::{Limit, MAX_SHEETS, MAX_STYLES};

const USUAL_WORKBOOK_PATH: &str = "xl/workbook.xml";

/// A link from one part of the package to another.
struct Relationship {
    /// The last word of its type, such as "worksheet".
    kind: String,
    path: String,
}

/// What the cells of all sheets refer to.
#[derive(Default)]
struct Shared {
    epoch: Epoch,
    /// All shared strings, one after the other, and the offset at which each ends.
    strings: String,
    string_ends: Vec<u32>,
    /// The number format of each cell style.
    formats: Vec<Rc<NumberFormat>>,
}

pub(super) fn read(package: &mut Package, sheets: &mut Sheets) -> Result<(), WorkbookError> {
    let workbook = path_of_kind(&relationships(package, "")?, "officeDocument");
    let workbook = workbook.unwrap_or(USUAL_WORKBOOK_PATH.into());
    let mut shared = Shared::default();
    let mut names_and_ids = Vec::new();
    package.read(&workbook, |item| {
        let Item::Start(tag) = item else { return Ok(()) };
        match tag.name() {
            "workbookPr" if tag.is_true("date1904") => shared.epoch = Epoch::Year1904,
            "sheet" if names_and_ids.len() == MAX_SHEETS => return Err(Limit::Sheets.into()),
            "sheet" => {
                let texts =
                    ["name", "id"].map(|name| tag.get(name).unwrap_or_default().into_owned());
                sheets.count(0, texts.iter().map(|text| text.len() as u64).sum())?;
                names_and_ids.push(texts);
            }
            _ => {}
        }
        Ok(())
    })?;
    let parts = relationships(package, &workbook)?;
    let part = |kind: &str| path_of_kind(&parts, kind).unwrap_or(format!("xl/{kind}.xml"));
    if package.has(&part("sharedStrings")) {
        shared.read_strings(package, &part("sharedStrings"), sheets)?;
    }
    if package.has(&part("styles")) {
        shared.read_formats(package, &part("styles"))?;
    }
    for [name, id] in names_and_ids {
        let part = parts.get(&id).ok_or(Damage::MissingPart { path: id })?;
        // A chart on a sheet of its own, for example, has no cells.
        if part.kind == "worksheet" {
            sheets.start_sheet(&name)?;
            let mut reader = SheetReader::default();
            package.read(&part.path, |item| reader.visit(item, &shared, sheets))?;
        }
    }
    Ok(())
}

/// The relationships of the part at `source`, by their ids.
fn relationships(
    package: &mut Package,
    source: &str,
) -> Result<HashMap<String, Relationship>, WorkbookError> {
    let (folder, file) = source.split_at(source.rfind('/').map_or(0, |slash| slash + 1));
    let list = format!("{folder}_rels/{file}.rels");
    let mut found = HashMap::new();
    if !package.has(&list) {
        return Ok(found);
    }
    package.read(&list, |item| {
        if let Item::Start(tag) = item
            && let [Some(id), Some(kind), Some(target)] =
                ["Id", "Type", "Target"].map(|name| tag.get(name))
        {
            // A workbook has a few other parts besides its sheets.
            if found.len() > 2 * MAX_SHEETS {
                return Err(Limit::Sheets.into());
            }
            let kind = kind.rsplit('/').next().unwrap_or_default().into();
            found.insert(id.into_owned(), Relationship { kind, path: resolved(folder, &target) });
        }
        Ok(())
    })?;
    Ok(found)
}

/// The path of `target`, which is either absolute or relative to `folder`.
fn resolved(folder: &str, target: &str) -> String {
    let folder = if target.starts_with('/') { "" } else { folder };
    let mut segments = Vec::new();
    for segment in folder.split('/').chain(target.split('/')) {
        match segment {
            "" | "." => {}
            ".." => _ = segments.pop(),
            _ => segments.push(segment),
        }
    }
    segments.join("/")
}

fn path_of_kind(parts: &HashMap<String, Relationship>, kind: &str) -> Option<String> {
    parts.values().find(|part| part.kind == kind).map(|part| part.path.clone())
}

impl Shared {
    fn read_strings(
        &mut self,
        package: &mut Package,
        path: &str,
        sheets: &mut Sheets,
    ) -> Result<(), WorkbookError> {
        let mut content = Content::default();
        package.read(path, |item| {
            if let Item::End("si") = item {
                let text = unescaped(&content.text);
                sheets.count(0, (text.len() + size_of::<u32>()) as u64)?;
                self.strings.push_str(&text);
                self.string_ends.push(self.strings.len() as u32);
                content.text.clear();
            }
            content.visit(&item)
        })
    }

    fn string(&self, index: usize) -> Option<&str> {
        let end = *self.string_ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |previous| self.string_ends[previous]);
        Some(&self.strings[start as usize..end as usize])
    }

    fn read_formats(&mut self, package: &mut Package, path: &str) -> Result<(), WorkbookError> {
        let mut by_id = HashMap::new();
        // Conditional and named styles have elements of the same names, in lists of their own.
        let mut is_in_list = false;
        package.read(path, |item| {
            match item {
                Item::Start(tag) if matches!(tag.name(), "numFmts" | "cellXfs") => {
                    is_in_list = true;
                }
                Item::End("numFmts" | "cellXfs") => is_in_list = false,
                Item::Start(tag) if is_in_list => {
                    let id = tag.number("numFmtId").unwrap_or(0);
                    if let Some(code) = tag.get("formatCode") {
                        by_id.insert(id, Rc::new(NumberFormat::parse(&code)));
                    } else if tag.name() == "xf" {
                        let format =
                            by_id.entry(id).or_insert_with(|| NumberFormat::built_in(id).into());
                        self.formats.push(format.clone());
                    }
                }
                _ => {}
            }
            if by_id.len().max(self.formats.len()) > MAX_STYLES {
                Err(Limit::Styles.into())
            } else {
                Ok(())
            }
        })
    }
}

/// Collects the text of a cell or of a shared string, without formulas and phonetic guides.
#[derive(Default)]
struct Content {
    text: String,
    is_in_text: bool,
    is_in_guide: bool,
}

impl Content {
    fn visit(&mut self, item: &Item) -> Result<(), WorkbookError> {
        match *item {
            Item::Start(tag) => {
                self.is_in_text = matches!(tag.name(), "t" | "v");
                self.is_in_guide |= tag.name() == "rPh";
                // An inline string replaces any value before it.
                if tag.name() == "is" {
                    self.text.clear();
                }
            }
            Item::End(name) => {
                self.is_in_text = false;
                self.is_in_guide &= name != "rPh";
            }
            Item::Text(text) if self.is_in_text && !self.is_in_guide => {
                append(&mut self.text, text)?;
            }
            Item::Text(_) => {}
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Default)]
enum CellType {
    #[default]
    Number,
    SharedString,
    Boolean,
    /// An inline string, a formula's text, an error such as `#N/A`, or an ISO 8601 date.
    Text,
}

#[derive(Default)]
struct SheetReader {
    /// The current cell. A row or a cell without an address follows the previous one.
    address: Address,
    cell_type: CellType,
    style: usize,
    content: Content,
}

impl SheetReader {
    fn visit(
        &mut self,
        item: Item,
        shared: &Shared,
        sheets: &mut Sheets,
    ) -> Result<(), WorkbookError> {
        match item {
            Item::Start(tag) if tag.name() == "row" => {
                let stated = tag.number("r").and_then(|number| number.checked_sub(1));
                self.address = Address { row: stated.unwrap_or(self.address.row), column: 0 };
            }
            Item::End("row") => self.address.row = self.address.row.saturating_add(1),
            Item::Start(tag) if tag.name() == "c" => self.start_cell(tag)?,
            Item::End("c") => {
                sheets.put(
                    self.address,
                    &self.text(shared, sheets.holds_coordinates(self.address.column))?,
                )?;
                self.address.column = self.address.column.saturating_add(1);
            }
            _ => self.content.visit(&item)?,
        }
        Ok(())
    }

    fn start_cell(&mut self, tag: &Tag) -> Result<(), Damage> {
        if let Some(reference) = tag.get("r") {
            let row = self.address.row.saturating_add(1);
            self.address = parse_address(&reference).ok_or(Damage::MisplacedCell { row })?;
        }
        self.cell_type = match tag.get("t").as_deref() {
            None | Some("n") => CellType::Number,
            Some("s") => CellType::SharedString,
            Some("b") => CellType::Boolean,
            Some(_) => CellType::Text,
        };
        self.style = tag.number("s").unwrap_or(0) as usize;
        self.content.text.clear();
        Ok(())
    }

    fn text<'a>(&'a self, shared: &'a Shared, is_coordinate: bool) -> Result<Cow<'a, str>, Damage> {
        let stored = self.content.text.trim();
        Ok(match self.cell_type {
            _ if stored.is_empty() => "".into(),
            CellType::Text => unescaped(&self.content.text),
            CellType::Boolean => {
                if matches!(stored, "0" | "false") { "false" } else { "true" }.into()
            }
            CellType::SharedString => {
                let text = stored.parse().ok().and_then(|index| shared.string(index));
                text.ok_or(Damage::MissingText { row: self.address.row.saturating_add(1) })?.into()
            }
            CellType::Number if shown::is_long_integer(stored) => stored.into(),
            CellType::Number => match (stored.parse::<f64>(), shared.formats.get(self.style)) {
                (Ok(value), Some(format)) => {
                    shown::number(value, format, shared.epoch, is_coordinate).into()
                }
                (Ok(value), None) => shown::plain(value).into(),
                (Err(_), _) => stored.into(),
            },
        })
    }
}

/// Parses a reference such as `AB12`.
fn parse_address(reference: &str) -> Option<Address> {
    const LETTERS: u64 = 26;
    let (letters, digits) = reference.split_at(reference.find(|c: char| !c.is_ascii_alphabetic())?);
    let column = letters.bytes().try_fold(0_u64, |column, letter| {
        column.checked_mul(LETTERS)?.checked_add(u64::from(letter.to_ascii_uppercase() - b'A') + 1)
    })?;
    Some(Address {
        row: digits.parse::<u64>().ok()?.checked_sub(1)?,
        column: column.checked_sub(1)?,
    })
}

/// Replaces escapes such as `_x000D_`, which stand for characters that XML cannot hold.
fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains("_x") {
        return text.into();
    }
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once("_x") {
        plain.push_str(before);
        let escape = after.split_at_checked(4).and_then(|(hex, tail)| {
            Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, tail.strip_prefix('_')?))
        });
        if let Some((character, tail)) = escape {
            plain.push(character);
            rest = tail;
        } else {
            plain.push_str("_x");
            rest = after;
        }
    }
    (plain + rest).into()
}
