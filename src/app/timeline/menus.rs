//! The list of a dataset's variables, and the prompt for a date or a level.

use std::cmp::Reverse;

use super::{NO_GRID_NOTICE, Timeline, TimelineAction};
use crate::app::prompt::Choices;
use crate::app::word_search::Query;
use crate::formats::VariableInfo;
use crate::layers::Stack;
use crate::raster::Expression;

/// A dimension with up to this many steps has them all listed.
const MAX_LISTED_STEPS: usize = 200;

fn detail_of(variable: &VariableInfo) -> String {
    let title = variable.title.clone().unwrap_or_default();
    variable.unit.as_ref().map_or(title.clone(), |unit| format!("{title} ({unit})"))
}

impl Timeline {
    pub(in crate::app) fn variable_choices(
        &self,
        typed: &str,
        stack: &Stack,
    ) -> Choices<TimelineAction> {
        let Some((_, layer)) = self.subject(stack) else { return Choices::none(NO_GRID_NOTICE) };
        let Some(grids) = &layer.origin.grids else {
            return Choices::none("This layer is computed from several files.");
        };
        let drawable = grids.list().iter().filter(|own| own.obstacle.is_none());
        let mut rows: Vec<_> = drawable.map(|own| (own.name.clone(), detail_of(own))).collect();
        for pair in grids.vector_names() {
            let speed = format!("hypot({pair})");
            rows.push((pair, "as arrows".into()));
            rows.extend(speed.parse::<Expression>().is_ok().then(|| (speed, "speed".into())));
        }
        let query = Query::new(typed);
        let scored = |(name, detail): (String, String)| {
            let is_named = name.to_lowercase().starts_with(&typed.to_lowercase());
            let score = query.score(&name, &detail);
            (is_named || score.is_some())
                .then(|| ((name.eq_ignore_ascii_case(typed), is_named, score), name, detail))
        };
        let mut found: Vec<_> = rows.into_iter().filter_map(scored).collect();
        found.sort_by_key(|(rank, ..)| Reverse(*rank));
        let mut choices = Choices::default();
        for (_, name, detail) in found {
            if typed.is_empty() && name == layer.name() {
                choices.selected = choices.rows.len();
            }
            choices.offer(&name, detail, TimelineAction::OpenVariable(name.clone()));
        }
        let open_typed = TimelineAction::OpenVariable(typed.into());
        let is_computable =
            |expression: Expression| expression.variables.iter().all(|own| grids.has(&own.name));
        if !choices.rows.is_empty() && !typed.contains(['+', '-', '*', '/', '^', '['])
            || grids.has(typed)
        {
            return choices;
        }
        if typed.parse().is_ok_and(is_computable) {
            choices = Choices::default();
            choices.offer(typed, "computed", open_typed);
        } else if typed.split(',').count() == 2 && typed.split(',').all(|own| grids.has(own)) {
            choices.offer(typed, "as arrows", open_typed);
        } else if choices.rows.is_empty() {
            choices.message = "No variable on a map has that name.".into();
        }
        choices
    }

    /// The steps that the text can mean, along any dimension.
    pub(in crate::app) fn step_choices(&self, typed: &str) -> Choices<TimelineAction> {
        let Some(active) = self.dials.get(self.active) else {
            return Choices::none("No layer has several steps.");
        };
        let mut choices =
            Choices::none(format!("{} runs from {}.", active.axis.name, active.axis.extent()));
        let mut offer = |dial: usize, step: usize| {
            let axis = &self.dials[dial].axis;
            let detail = format!("{} {}/{}", axis.name, step + 1, axis.len());
            choices.offer(axis.label(step), detail, TimelineAction::GoTo { dial, step });
        };
        if typed.is_empty() {
            if active.axis.len() <= MAX_LISTED_STEPS {
                for step in 0..active.axis.len() {
                    offer(self.active, step);
                }
                choices.selected = active.target;
            }
            return choices;
        }
        let mut found: Vec<_> = (self.dials.iter().enumerate())
            .filter_map(|(index, dial)| Some((index, dial.axis.choose(typed).ok()?)))
            .collect();
        found.sort_by_key(|(index, chosen)| (chosen.is_nearest, *index != self.active));
        for (dial, chosen) in found {
            offer(dial, chosen.steps.start);
        }
        choices
    }
}
