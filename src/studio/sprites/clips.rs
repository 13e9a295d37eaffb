//! The poses that a sheet shows, and the names of its tags.

use std::collections::HashSet;

use super::options::SpriteOptions;
use crate::motion::ALL_CLIPS;
use crate::scene::instance::Instance;
use crate::studio::timeline::Timeline;
use crate::{Error, Result, Scene, names};

/// One clip on a sheet, or one still pose.
pub(super) struct SheetClip {
    /// No other clip on the sheet has this name.
    pub name: String,
    pub timeline: Timeline,
}

pub(super) fn choose(scene: &Scene, options: &SpriteOptions) -> Result<Vec<SheetClip>> {
    let chosen = find_all(scene, &options.animations)?;
    if chosen.is_empty() {
        let has_own_clips = scene.is_animated() && scene.clip().is_none();
        let clip = if has_own_clips { own_clips(scene, options)? } else { still(scene, options)? };
        return Ok(vec![clip]);
    }

    let once = find_all(scene, &options.once)?;
    if !once.is_empty() && !once.iter().any(|clip| chosen.contains(clip)) {
        return Err(no_clip_plays_once());
    }

    let mut taken_names = HashSet::new();
    let mut clips = Vec::new();
    for clip in chosen {
        let mut name = clip_name(scene, clip);
        while !taken_names.insert(name.clone()) {
            name += &format!(".{clip}");
        }
        let loops = !once.contains(&clip);
        clips.push(SheetClip { name, timeline: timeline(scene.with_clip(Some(clip)), options, loops)? });
    }
    Ok(clips)
}

/// The clips that the models came into the scene with, played together.
fn own_clips(scene: &Scene, options: &SpriteOptions) -> Result<SheetClip> {
    let playing = scene.instances.iter().filter_map(Instance::chosen_clip);
    let clip_names = names::distinct(playing.map(|clip| clip.name.as_str()));
    let name = match clip_names[..] {
        [only] if !only.is_empty() => only,
        _ => "scene",
    };

    let once = find_all(scene, &options.once)?;
    let plays_once = once.into_iter().any(|clip| clip_names.contains(&clip_name(scene, clip).as_str()));
    if !options.once.is_empty() && !plays_once {
        return Err(no_clip_plays_once());
    }
    Ok(SheetClip { name: name.to_owned(), timeline: timeline(scene.clone(), options, !plays_once)? })
}

fn no_clip_plays_once() -> Error {
    Error::usage("no clip that is to play once is on the sheet; choose it as an animation too")
}

fn still(scene: &Scene, options: &SpriteOptions) -> Result<SheetClip> {
    if options.is_timed() || options.in_place || options.time.is_some() {
        return Err(Error::usage("frames, timing and keeping in place belong to a clip; choose an animation, or all"));
    }
    let name = match scene.clip() {
        Some(clip) => clip_name(scene, clip),
        None => "rest".to_owned(),
    };
    let playback = options.frame_rate().playback(0.0, true)?;
    Ok(SheetClip { name, timeline: Timeline { scene: scene.clone(), playback, clip_seconds: 0.0, repeats: 1 } })
}

fn timeline(mut scene: Scene, options: &SpriteOptions, loops: bool) -> Result<Timeline> {
    scene.in_place = options.in_place;
    scene.set_time(options.time.unwrap_or(0.0))?;

    let clip_seconds = if options.time.is_some() { 0.0 } else { scene.playing_seconds() };
    let playback = options.frame_rate().playback(clip_seconds, loops)?;
    Ok(Timeline { scene, playback, clip_seconds, repeats: 1 })
}

fn clip_name(scene: &Scene, clip: usize) -> String {
    match scene.animations().nth(clip) {
        Some((name, _)) if !name.is_empty() => name.to_owned(),
        _ => format!("clip{clip}"),
    }
}

/// The clips that names, indices, patterns or `all` stand for, each once, in the order asked for.
fn find_all(scene: &Scene, wanted: &[String]) -> Result<Vec<usize>> {
    let mut clips = Vec::new();
    for text in wanted {
        for clip in find(scene, text)? {
            if !clips.contains(&clip) {
                clips.push(clip);
            }
        }
    }
    Ok(clips)
}

fn find(scene: &Scene, wanted: &str) -> Result<Vec<usize>> {
    let known: Vec<&str> = scene.animations().map(|(name, _)| name).collect();
    let unknown = match names::find("animation", wanted, known.iter().copied()) {
        Ok(clip) => return Ok(vec![clip]),
        Err(error) => error,
    };

    let mut matching =
        if wanted.eq_ignore_ascii_case(ALL_CLIPS) { scene.all_clips() } else { scene.clips_known_as(wanted) };
    if matching.is_empty() {
        matching = (0..known.len()).filter(|&clip| names::matches(wanted, known[clip])).collect();
    }
    if matching.is_empty() { Err(unknown) } else { Ok(matching) }
}

/// Where the model faces in each direction: points of the compass with south towards the viewer, if all fall on
/// one, and otherwise the directions' numbers.
pub(super) fn direction_names(options: &SpriteOptions) -> Vec<String> {
    let mut names = Vec::new();
    for turn in options.turns() {
        let Some(point) = compass_point(options.azimuth() + turn) else {
            return (0..options.directions).map(|direction| direction.to_string()).collect();
        };
        names.push(point.to_owned());
    }
    names
}

fn compass_point(degrees: f64) -> Option<&'static str> {
    const POINTS: [&str; 16] =
        ["S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW", "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE"];
    const DEGREES_PER_POINT: f64 = 360.0 / POINTS.len() as f64;
    const TOLERANCE: f64 = 1e-6;

    let steps = degrees.rem_euclid(360.0) / DEGREES_PER_POINT;
    if (steps - steps.round()).abs() >= TOLERANCE {
        return None;
    }
    Some(POINTS[steps.round() as usize % POINTS.len()])
}
