//! Draws a map in character cells, for printing it or for saving it as text or as a web page.

use ratatui::buffer::Buffer;
use unicode_segmentation::UnicodeSegmentation;

use super::options::Options;
use super::parts::Part;
use crate::paint::Look;
use crate::render::LegendPlace;
use crate::text::bidi::{Bidi, for_cells};
use crate::widget::MapState;

/// Draws the map with its mark and its legend, from the tiles that have arrived. The buffer's
/// corner is at 0,0, wherever the map lies on the screen.
pub(crate) fn draw_cells(map: &mut MapState, look: &Look, options: &Options) -> Buffer {
    map.update(look);
    let mut cells = Buffer::empty(map.view.area);
    let frame = map.frame(look);
    frame.draw(&mut cells);
    if let Some(position) = map.mark {
        frame.text_overlay(&mut cells).mark(position);
    }
    if options.has(Part::Legend) {
        frame.draw_data_legend(LegendPlace::EmptiestCorner, &mut cells);
    }
    cells.area = cells.area.as_size().into();
    cells
}

/// Puts a line with the title above the printed rows of a map, and one with the credit below them.
pub(crate) fn with_title_and_credit(
    rows: &str,
    map: &MapState,
    options: &Options,
    bidi: Bidi,
) -> String {
    let line = |text: Option<&str>| text.map_or(String::new(), |text| reordered(text, bidi) + "\n");
    line(options.title()) + rows + &line(options.credit(map).as_deref())
}

fn reordered(text: &str, bidi: Bidi) -> String {
    if bidi == Bidi::Off {
        return text.into();
    }
    let graphemes: Vec<_> = text.graphemes(true).collect();
    for_cells(&graphemes, bidi).into_iter().map(|(_, symbol)| symbol).collect()
}
