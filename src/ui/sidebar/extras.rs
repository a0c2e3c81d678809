//! Builds the sidebar's optional sections: the layers, the legend and the overview map.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::rows::{Priority, Row, Section, WIDTH};
use crate::app::{Action, App, LayerAction, PanelAction, Target};
use crate::layers::{Layer, LayerId, Role};
use crate::render::{LegendEntry, glyph_of};
use crate::ui::style::{PLAIN, QUIET};
use crate::ui::surface::panel_action;

const MAX_LAYERS: usize = 6;
/// A section needs a blank row, its heading and at least one entry.
const MIN_ROWS: usize = 3;

pub(super) fn sections(app: &App) -> [Section; 3] {
    let overview =
        (0..app.overview().cells().area.height).map(|y| Row { overview: Some(y), ..Row::blank() });
    let rows: Vec<_> = [Row::blank()].into_iter().chain(overview).collect();
    // The overview stands out by itself, so it can do without its blank row.
    let overview = Section { min_rows: rows.len() - 1, rows, priority: Priority::Useful };
    [layers(app), legend(app), overview]
}

fn layers(app: &App) -> Section {
    let stack = app.map().layers();
    let left_out = stack.iter().count().saturating_sub(MAX_LAYERS);
    let heading = Row::heading(
        "LAYERS",
        if left_out > 0 { format!("+{left_out} (o)") } else { String::new() },
    );
    let list = panel_action(PanelAction::ToggleLayers);
    let mut rows = vec![Row::blank(), heading.on_left(list.clone()).on_right(list)];
    rows.extend(stack.iter().rev().take(MAX_LAYERS).map(|(id, layer)| layer_row(app, id, layer)));
    let has_data = stack.iter().any(|(_, layer)| layer.role == Role::Data);
    Section {
        rows,
        min_rows: MIN_ROWS,
        priority: if has_data { Priority::Useful } else { Priority::Optional },
    }
}

/// A click on the layer's name opens the layer list with it selected. A click on its check box
/// hides or shows it.
fn layer_row(app: &App, id: LayerId, layer: &Layer) -> Row {
    let look = app.look();
    let symbol = if layer.feature_set().is_some() {
        glyph_of(layer.appearance.symbol, look.glyphs)
    } else {
        ' '
    };
    let name =
        Span::styled(format!(" {}", layer.name()), if layer.is_visible() { PLAIN } else { QUIET });
    let swatch = Span::styled(
        symbol.to_string(),
        Style::new().fg(look.colors.nearest(layer.appearance.color())),
    );
    let select_and = |action| {
        Target::Do(Action::Sequence(vec![Action::Layers(LayerAction::SelectLayer(id)), action]))
    };
    Row::new(
        Line::from(vec![swatch, name]),
        Span::styled(if layer.is_visible() { "[x]" } else { "[ ]" }, QUIET),
    )
    .on_left(select_and(Action::Panels(PanelAction::ShowLayers)))
    .on_right(select_and(Action::Layers(LayerAction::ToggleVisible)))
}

/// The base map's legend. Two entries share a row if they fit.
fn legend(app: &App) -> Section {
    let mut lines: Vec<Line> = Vec::new();
    for LegendEntry { mut sample, meaning } in app.map().frame(app.look()).legend() {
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
    Section { rows, min_rows: MIN_ROWS, priority: Priority::Optional }
}
