//! Draws the timeline: a title that names the variable, and a bar for each dimension.

use std::cmp::Ordering;

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::bars::inset;
use super::style::{HEADING, PLAIN, QUIET, STRONG, draw_left_right};
use super::surface::{Surface, open_prompt};
use crate::app::{Action, App, Dial, PanelAction, Prompt, Target, TimelineAction};
use crate::cells::Glyphs;
use crate::layers::Layer;
use crate::text::shortened;

const MAX_NAME_WIDTH: usize = 10;
/// The names of the dimensions are left out if the bars would be shorter than this.
const MIN_BAR_WIDTH: usize = 12;

pub(super) fn draw(app: &App, area: Rect, surface: &mut Surface) {
    let timeline = app.timeline();
    let Some((_, layer)) = timeline.subject(app.map().layers()) else { return };
    if area.is_empty() {
        return;
    }
    surface.targets.add(area, Target::Inert);
    let dials = timeline.dials();
    // If there is only one row, a bar is of more use than the title.
    let title_rows = u16::from(area.height > 1 || dials.is_empty());
    if title_rows > 0 {
        draw_title(layer, Rect { height: 1, ..area }, surface);
    }
    let body = inset(Rect { y: area.y + title_rows, height: area.height - title_rows, ..area });
    let widest = |width_of: &dyn Fn(&Dial) -> usize| dials.iter().map(width_of).max().unwrap_or(0);
    let ends = |dial: &Dial| {
        [0, dial.shown, dial.axis.len() / 2, dial.axis.len() - 1]
            .map(|step| dial.axis.label(step).width())
    };
    let label = widest(&|dial| ends(dial).into_iter().max().unwrap_or(0));
    let count = widest(&|dial| 2 * dial.axis.len().to_string().len() + 1);
    let name = widest(&|dial| dial.axis.name.width().min(MAX_NAME_WIDTH));
    let has_room = usize::from(body.width) >= name + label + count + MIN_BAR_WIDTH + 5;
    let widths = Widths { name: if has_room { name } else { 0 }, label, count };
    let first = (timeline.active() + 1).saturating_sub(body.height.into());
    for ((index, dial), row) in dials.iter().enumerate().skip(first).zip(body.rows()) {
        draw_dial(app, index, dial, &widths, row, surface);
    }
}

/// The variable's name and unit, and the coordinates that it has only one of.
fn draw_title(layer: &Layer, row: Rect, surface: &mut Surface) {
    let Some((view, slice)) = layer.content().raster().zip(layer.slice()) else { return };
    let band = &view.raster.bands()[0];
    let is_name = |title: &&String| title.replace(' ', "_") == layer.name();
    let mut words = band
        .title
        .iter()
        .filter(|title| !is_name(title))
        .map(|title| format!("{title} "))
        .collect::<String>();
    words.extend(band.unit.as_ref().map(|unit| format!("({unit}) ")));
    let fixed = slice.caption_of(|axis| axis.len() == 1);
    let fixed = if fixed.is_empty() { fixed } else { format!(" {fixed} ") };
    surface.buffer.set_string(row.x, row.y, "─".repeat(row.width.into()), QUIET);
    let name = Span::styled(format!(" {} ", layer.name()), HEADING.not_dim());
    let title = Line::from(vec![name, Span::styled(words, PLAIN.not_dim())]);
    draw_left_right(title, Span::styled(fixed, STRONG.not_dim()), row, surface.buffer);
    surface.targets.add(row, open_prompt(Prompt::Variable));
}

/// The columns that all rows give to each of their texts.
struct Widths {
    name: usize,
    label: usize,
    count: usize,
}

fn draw_dial(
    app: &App,
    index: usize,
    dial: &Dial,
    widths: &Widths,
    row: Rect,
    surface: &mut Surface,
) {
    let timeline = app.timeline();
    let is_active = index == timeline.active();
    let is_ascii = app.look().glyphs == Glyphs::Ascii;
    let [play, pause, done, knob, rest] =
        if is_ascii { [">", "=", "=", "O", "-"] } else { ["►", "‖", "━", "●", "─"] };
    let activate = Action::Timeline(TimelineAction::Activate(Some(index)));
    let toggle = Action::Timeline(TimelineAction::TogglePlay);
    let mut left = row;
    let mut put = |text: &str, width: usize, style, target: Target| {
        let cells = Rect { width: (width as u16).min(left.width), ..left };
        surface.buffer.set_stringn(
            cells.x,
            cells.y,
            shortened(text, width),
            cells.width.into(),
            style,
        );
        surface.targets.add(cells, target);
        let taken = if width == 0 { 0 } else { (cells.width + 1).min(left.width) };
        left = Rect { x: left.x + taken, width: left.width - taken, ..left };
    };
    let button = if is_active && timeline.is_playing() { pause } else { play };
    let on_click =
        if is_active { toggle } else { Action::Sequence(vec![activate.clone(), toggle]) };
    put(button, 1, if is_active { HEADING } else { QUIET }, Target::Do(on_click));
    put(
        &dial.axis.name,
        widths.name,
        if is_active { PLAIN } else { QUIET },
        Target::Do(activate.clone()),
    );
    let ask =
        Action::Sequence(vec![activate, Action::Panels(PanelAction::OpenPrompt(Prompt::Step))]);
    put(&dial.axis.label(dial.shown), widths.label, STRONG, Target::Do(ask));

    let count = format!("{}/{}", dial.shown + 1, dial.axis.len());
    let bar = Rect { width: left.width.saturating_sub(widths.count as u16 + 1), ..left };
    draw_left_right(Line::default(), Span::styled(count, QUIET), left, surface.buffer);
    let last_step = (dial.axis.len() - 1) as f64;
    let last_column = f64::from(bar.width.max(2) - 1);
    let knob_column = (dial.target as f64 / last_step * last_column).round() as u16;
    for column in 0..bar.width {
        let (symbol, style) = match column.cmp(&knob_column) {
            Ordering::Less => (done, if is_active { HEADING } else { QUIET }),
            Ordering::Equal => (knob, STRONG),
            Ordering::Greater => (rest, QUIET),
        };
        surface.buffer.set_string(bar.x + column, bar.y, symbol, style);
        let step = (f64::from(column) / last_column * last_step).round() as usize;
        let go = Action::Timeline(TimelineAction::GoTo { dial: index, step });
        surface.targets.add(Rect { x: bar.x + column, width: 1, ..bar }, Target::Drag(go));
    }
}
