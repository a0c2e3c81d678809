//! Writes the map as a PNG that is fit for a report.
//!
//! The title, the map, the legend and the footer are stacked from top to bottom. All lengths are in
//! view pixels, and only the `Page` knows how many of the picture's own pixels those are.

mod fonts;
mod footer;
mod ground;
mod labels;
mod legend;
mod legend_card;
mod north_arrow;
mod page;
mod typeset;

use euclid::point2;

use self::fonts::{Fonts, Weight};
use self::footer::Footer;
use self::legend::LegendBlock;
use self::legend_card::LegendCard;
use self::page::{INSET, Page, TEXT_COLOR};
use self::typeset::Paragraph;
use super::{Encoded, Options, Part};
use crate::cells::{Colors, Glyphs};
use crate::graphics::{CellPixels, Image, PixelGrid};
use crate::paint::{Look, Theme};
use crate::widget::MapState;

const MAX_PIXELS: f64 = 64e6;
/// However few pixels a cell has, it takes about as much work as this many.
const MIN_PIXELS_COUNTED_PER_CELL: f64 = 128.0;
/// This many pixels across the text of a page are about 300 to the inch.
const REPORT_WIDTH: f64 = 1800.0;
const MAX_AUTOMATIC_RATIO: f64 = 4.0;
const TITLE_SIZE: f32 = 17.0;
/// The space above and below the title.
const TITLE_PADDING: f32 = 9.0;

#[derive(Debug, thiserror::Error)]
pub(crate) enum PngError {
    #[error("a PNG may have at most 64 million pixels")]
    TooLarge,
    #[error("the map has no room to be drawn in")]
    Empty,
    #[error(transparent)]
    Encoder(#[from] png::EncodingError),
}

/// The look that paints the map in pixels. Fails if there would be too many of them.
pub(super) fn adapt(look: Look, map: &MapState, options: &Options) -> Result<Look, PngError> {
    let size = map.chain().pane().size();
    let automatic_ratio = (REPORT_WIDTH / size.width).ceil().clamp(1.0, MAX_AUTOMATIC_RATIO);
    let pixel_ratio = options.pixel_ratio.unwrap_or(automatic_ratio as u8);
    let ratio = f64::from(pixel_ratio);
    let least_work = f64::from(map.view.area.area()) * MIN_PIXELS_COUNTED_PER_CELL;
    if (size.area() * ratio * ratio).max(least_work) > MAX_PIXELS {
        return Err(PngError::TooLarge);
    }
    let pixels_along = |length: f64| ((length * ratio) as usize).max(1);
    let cell = map.cell_size();
    let cell = CellPixels::new(pixels_along(cell.width()), pixels_along(cell.height()));
    let theme = if options.has_chosen_theme {
        look.theme
    } else if map.layers().shows_users_data() {
        Theme::backdrop()
    } else {
        Theme::light()
    };
    Ok(Look {
        glyphs: Glyphs::Blocks,
        colors: Colors::TrueColor,
        pixels: Some(PixelGrid { cell, may_be_coarser: false }),
        is_for_export: true,
        pixel_ratio,
        theme,
        ..look
    })
}

pub(super) fn encode(
    map: &mut MapState,
    look: &Look,
    options: &Options,
) -> Result<Encoded, PngError> {
    let (page, notes) = draw(map, look, options)?;
    Ok(Encoded { bytes: page.to_png(map.camera().dpi())?, notes })
}

pub(super) fn draw_image(
    map: &mut MapState,
    look: &Look,
    options: &Options,
) -> Result<(Image, Vec<String>), PngError> {
    draw(map, look, options).map(|(page, notes)| (page.to_image(), notes))
}

fn draw(
    map: &mut MapState,
    look: &Look,
    options: &Options,
) -> Result<(Page, Vec<String>), PngError> {
    map.update(look);
    let frame = map.frame(look);
    let chain = map.chain();
    let size = chain.pane().size().to_f32().to_untyped();
    let text_width = size.width - 2.0 * INSET;
    let mut fonts = Fonts::default();

    let title = (options.title())
        .map(|text| Paragraph::new(&mut fonts, text, Weight::Bold, TITLE_SIZE, text_width));
    let sections = if options.has(Part::Legend) { frame.data_legend() } else { Vec::new() };
    let has_arrow = options.has(Part::North) && north_arrow::is_needed(&chain);
    let cell = map.cell_size();
    let card = if options.keeps_size {
        LegendCard::place(&mut fonts, &sections, &frame, cell, has_arrow)
    } else {
        None
    };
    let below = if card.is_some() { &[][..] } else { &sections };
    let legend = LegendBlock::new(&mut fonts, below, text_width, cell.width() as f32);
    let scale_bar =
        if options.has(Part::Scale) { ground::scale_bar(&chain, options.units) } else { None };
    let footer = Footer::new(&mut fonts, options.credit(map), scale_bar, text_width);

    let map_top = title.as_ref().map_or(0.0, |title| (title.height() + 2.0 * TITLE_PADDING).ceil());
    let map_box = euclid::Box2D::from_origin_and_size(point2(0.0, map_top), size);
    let footer_top = map_box.max.y + legend.height();
    // A footer that stands by itself is a mere strip. Under a legend, it needs a margin like the rest.
    let bottom_margin = if below.is_empty() { 0.0 } else { INSET / 2.0 };
    let height = footer_top + footer.height() + bottom_margin;
    let mut page = Page::new(size.width, height, look.pixel_ratio)?;

    page.place_map(frame.image().ok_or(PngError::Empty)?, map_box);
    let mut taken = Vec::new();
    taken.extend(card.map(|card| card.draw(&mut page, map_box.min)));
    if has_arrow {
        taken.extend(north_arrow::draw(&mut page, &mut fonts, &chain, map_box));
    }
    labels::draw(&mut page, &mut fonts, &frame.lettering(), map_box, taken);
    if let Some(title) = &title {
        page.paragraph(title, point2(INSET, TITLE_PADDING), TEXT_COLOR);
    }
    legend.draw(&mut page, point2(INSET, map_box.max.y));
    footer.draw(&mut page, point2(INSET, footer_top));

    Ok((page, fonts.missing_note().into_iter().collect()))
}
