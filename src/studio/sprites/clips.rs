//! The poses that a sheet shows, and the names of its tags.

use std::collections::HashSet;

use super::SpriteOptions;
use crate::export::Playback;
use crate::studio::motion::phase;
use crate::{Error, Result, Scene, names};

/// One clip, or one still pose.
pub(super) struct Action {
    /// No other action has it.
    pub name: String,
    pub playback: Playback,
    first: Scene,
    seconds: f64,
}

impl Action {
    pub fn poses(&self) -> impl Iterator<Item = Scene> {
        let time = |frame| self.first.time + self.seconds * phase(self.playback, frame, 1);
        (0..self.playback.frames).map(move |frame| Scene { time: time(frame), ..self.first.clone() })
    }
}

pub(super) fn actions(scene: &Scene, options: &SpriteOptions) -> Result<Vec<Action>> {
    let (clips, once) = (pick(scene, &options.animations)?, pick(scene, &options.once)?);
    let name_of = |clip: usize| match scene.asset().clips[clip].name.as_str() {
        "" => format!("clip{clip}"),
        name => name.to_owned(),
    };
    if clips.is_empty() {
        let (name, playback) = (scene.clip().map_or("rest".to_owned(), name_of), options.pace().over(0.0, true)?);
        return Ok(vec![Action { name, playback, first: scene.clone(), seconds: 0.0 }]);
    }
    if !once.is_empty() && !once.iter().any(|clip| clips.contains(clip)) {
        return Err(Error::usage("no clip that is to play once is on the sheet; choose it as an animation too"));
    }
    let mut taken = HashSet::new();
    let action = |clip: usize| {
        let mut name = name_of(clip);
        while !taken.insert(name.clone()) {
            name += &format!(".{clip}");
        }
        let mut first = Scene { in_place: options.in_place, ..scene.with_clip(Some(clip)) };
        first.set_time(options.time.unwrap_or(0.0))?;
        let seconds = if options.time.is_some() { 0.0 } else { scene.asset().clips[clip].duration };
        Ok(Action { name, playback: options.pace().over(seconds, !once.contains(&clip))?, first, seconds })
    };
    clips.into_iter().map(action).collect()
}

/// The clips that names, indices, patterns or `all` stand for, each once, in the order asked for.
fn pick(scene: &Scene, wanted: &[String]) -> Result<Vec<usize>> {
    let known = || scene.animations().map(|(name, _)| name);
    let mut picked = Vec::new();
    for wanted in wanted {
        let pattern = if wanted.eq_ignore_ascii_case("all") { "*" } else { wanted };
        let clips = names::find("animation", wanted, known()).map(|clip| vec![clip]).or_else(|unknown| {
            let matching = known().enumerate().filter(|(_, name)| names::matches(pattern, name));
            Some(matching.map(|(clip, _)| clip).collect::<Vec<_>>()).filter(|clips| !clips.is_empty()).ok_or(unknown)
        })?;
        for clip in clips {
            if !picked.contains(&clip) {
                picked.push(clip);
            }
        }
    }
    Ok(picked)
}

/// Where the model faces in each direction: points of the compass with south towards the viewer, if all fall on
/// one, and otherwise the directions' numbers.
pub(super) fn direction_names(options: &SpriteOptions) -> Vec<String> {
    const POINTS: [&str; 16] =
        ["S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW", "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE"];
    let point = |turn: f64| {
        let steps = (options.angles().0 + turn).rem_euclid(360.0) / 22.5;
        ((steps - steps.round()).abs() < 1e-6).then(|| POINTS[steps.round() as usize % 16].to_owned())
    };
    let points: Option<_> = options.turns().map(point).collect();
    points.unwrap_or_else(|| (0..options.directions).map(|direction| direction.to_string()).collect())
}
