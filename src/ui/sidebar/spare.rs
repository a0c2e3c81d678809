//! What fills the sidebar's spare rows: the layers, a legend and the overview map.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::rows::{Need, Row, Section, WIDTH};
use crate::app::{Action, App, LayerAction, PanelAction, Target};
use crate::layers::{Layer, LayerId, Role};
use crate::render::{LegendEntry, glyph_of};
use crate::ui::style::{PLAIN, QUIET};
use crate::ui::surface::panel_action;

const MOST_LAYERS: usize = 6;
/// A blank row, the heading and one more.
const FEWEST_ROWS: usize = 3;

pub(super) fn sections(app: &App) -> [Section; 3] {
    let overview =
        (0..app.overview().cells().area.height).map(|y| Row { overview: Some(y), ..Row::blank() });
    let overview =
        Section::whole(Need::Useful, [Row::blank()].into_iter().chain(overview).collect());
    [layers(app), legend(app), overview]
}

fn layers(app: &App) -> Section {
    let stack = app.map().layers();
    let left_out = stack.iter().count().saturating_sub(MOST_LAYERS);
    let heading = Row::heading(
        "LAYERS",
        if left_out > 0 { format!("+{left_out} (o)") } else { String::new() },
    );
    let list = panel_action(PanelAction::ToggleLayers);
    let mut rows = vec![Row::blank(), heading.on_left(list.clone()).on_right(list)];
    rows.extend(stack.iter().rev().take(MOST_LAYERS).map(|(id, layer)| layer_row(app, id, layer)));
    let has_data = stack.iter().any(|(_, layer)| layer.role == Role::Data);
    Section { rows, fewest: FEWEST_ROWS, need: if has_data { Need::Useful } else { Need::Welcome } }
}

/// A click on its name opens the list at it, and one on its box hides or shows it.
fn layer_row(app: &App, id: LayerId, layer: &Layer) -> Row {
    let look = app.look();
    let symbol =
        if layer.feature_set().is_some() { glyph_of(layer.symbol, look.glyphs) } else { ' ' };
    let name =
        Span::styled(format!(" {}", layer.name()), if layer.is_visible() { PLAIN } else { QUIET });
    let swatch =
        Span::styled(symbol.to_string(), Style::new().fg(look.colors.nearest(layer.color())));
    let then = |action| {
        Target::Do(Action::InTurn(vec![Action::Layers(LayerAction::SelectLayer(id)), action]))
    };
    Row::new(
        Line::from(vec![swatch, name]),
        Span::styled(if layer.is_visible() { "[x]" } else { "[ ]" }, QUIET),
    )
    .on_left(then(Action::Panels(PanelAction::ShowLayers)))
    .on_right(then(Action::Layers(LayerAction::ToggleVisible)))
}

/// Two entries share a row where they fit.
fn legend(app: &App) -> Section {
    let mut lines: Vec<Line> = Vec::new();
    for LegendEntry { mut sample, meaning } in app.map().legend(app.look()) {
        sample.push(Span::styled(format!(" {meaning:7}"), QUIET));
        let entry = Line::from(sample);
        match lines.last_mut().filter(|line| line.width() + entry.width() <= WIDTH) {
            Some(line) => line.extend(entry),
            None => lines.push(entry),
        }
    }
    let mut rows = Vec::new();
    if !lines.is_empty() {
        rows.extend([Row::blank(), Row::heading("LEGEND", String::new())]);
    }
    rows.extend(lines.into_iter().map(|line| Row::new(line, Span::raw(""))));
    Section { rows, fewest: FEWEST_ROWS, need: Need::Welcome }
}
