//! Builds `interpolate` expressions that the crate evaluates as MapLibre does.

use maplibre_expr::{Expr, InterpKind, InterpSpace};

use super::types::{call, number, text};

/// Makes the input of a curve fail if it is not a number. The crate would pick a stop for it.
pub(super) fn checked_input(input: Expr) -> Box<Expr> {
    let is_zoom = matches!(&input, Expr::Call { op, .. } if op == "zoom");
    Box::new(if is_zoom { input } else { call("not-nan", vec![input]) })
}

/// `space` names the colour space, if colours are to be mixed in another than RGB.
pub(super) fn interpolation(
    kind: InterpKind,
    space: Option<&str>,
    input: Expr,
    mut stops: Vec<(f64, Expr)>,
) -> Expr {
    if stops.len() == 1 {
        return stops.remove(0).1;
    }
    let input = checked_input(input);
    let Some(space) = space else { return plain(kind, input, stops) };

    // A `step` picks the two stops around the input, and `mix` then gets their colours.
    let variable = || Box::new(Expr::Var("input".into()));
    let mut steps = Vec::new();
    for [(low, from), (high, to)] in stops.array_windows() {
        let share = plain(kind, variable(), vec![(*low, number(0.0)), (*high, number(1.0))]);
        // Exactly at the first stop, the second colour must not be evaluated.
        let start = if steps.is_empty() { low.next_up() } else { *low };
        steps.push((start, call("mix", vec![text(space), from.clone(), to.clone(), share])));
    }
    steps.extend(stops.pop());
    let body = Expr::Step { input: variable(), output0: Box::new(stops.remove(0).1), stops: steps };
    Expr::Let { bindings: vec![("input".into(), *input)], body: Box::new(body) }
}

fn plain(kind: InterpKind, input: Box<Expr>, stops: Vec<(f64, Expr)>) -> Expr {
    Expr::Interpolate { kind, space: InterpSpace::Rgb, input, stops, projection: false }
}
