//! Which clip each model plays, and when.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::instance::Instance;
use super::qualified_name::QualifiedName;
use super::{Scene, check};
use crate::motion::{ALL_CLIPS, ClipId, PlayableClip, has_clip_for_each_object};
use crate::{Result, names};

/// A clip as the whole scene lists it. The clips of one name in several models are one entry.
struct ListedClip<'a> {
    name: &'a str,
    /// This is the length of the longest clip of the name.
    seconds: f64,
    /// The clips of the first model that has it, and its index there.
    first_in: &'a [PlayableClip],
    index: usize,
}

impl ListedClip<'_> {
    fn index_in(&self, instance: &Instance) -> Option<usize> {
        // One file may hold several clips of one name, or of none.
        if std::ptr::eq(instance.clips(), self.first_in) {
            return Some(self.index);
        }
        instance.clips().iter().position(|clip| clip.name == self.name)
    }
}

impl Scene {
    /// The name of each clip and its length in seconds. A name that several models share is listed once.
    pub fn animations(&self) -> impl Iterator<Item = (&str, f64)> {
        self.listed_clips().into_iter().map(|clip| (clip.name, clip.seconds))
    }

    /// Chooses a clip, by name or index, for each model that has it.
    ///
    /// The other models play the clip that they came into the scene with, or that `MODEL/NAME` gave them.
    ///
    /// `all` plays all of each model's clips at once, unless a clip has that name. That suits a file with one clip for
    /// each of its objects. Where two clips move the same thing, the earlier wins.
    pub fn set_animation(&mut self, name: &str) -> Result<()> {
        let listed: Vec<&str> = self.animations().map(|(name, _)| name).collect();
        if let Some(clip) = names::position(name, &listed).or_else(|| self.clips_known_as(name).first().copied()) {
            self.choose_clip(Some(clip));
            return Ok(());
        }

        if !QualifiedName::change_each(name, &mut self.instances, choose_own_clip) {
            return Err(QualifiedName::unknown("animation", name, &self.instances, clip_names));
        }
        self.settle_clips();
        Ok(())
    }

    /// Sets the time in seconds.
    ///
    /// The scene lasts as long as its longest chosen clip, and holds its first and last poses beyond its ends.
    /// Shorter clips repeat meanwhile.
    pub fn set_time(&mut self, seconds: f64) -> Result<()> {
        check::finite("the time", seconds)?;
        self.time = seconds;
        for instance in &mut self.instances {
            instance.own_time = None;
        }
        Ok(())
    }

    /// The clips of an added file by its path, or one clip by the name that its file gave it. As `clip()` counts them.
    pub(crate) fn clips_known_as(&self, alias: &str) -> Vec<usize> {
        self.listed_indices(|instance| instance.animator.playlist().known_as(&instance.asset, alias))
    }

    /// The indices of the clips that `all` stands for.
    pub(crate) fn all_clips(&self) -> Vec<usize> {
        self.listed_indices(|instance| instance.animator.playlist().all(&instance.asset))
    }

    /// The clip to play when none is named: the first that was added, or else the first.
    pub(crate) fn first_clip(&self) -> Option<usize> {
        self.listed_indices(|instance| instance.animator.playlist().first(&instance.asset).into_iter().collect())
            .first()
            .copied()
    }

    /// The clip that was chosen for the whole scene, as an index into `animations()`.
    pub(crate) fn clip(&self) -> Option<usize> {
        self.chosen_clip
    }

    /// With `None`, each model plays its default clip or rests.
    pub(crate) fn with_clip(&self, clip: Option<usize>) -> Self {
        let mut scene = self.clone();
        scene.choose_clip(clip);
        scene
    }

    /// Whether any model plays a clip.
    pub fn is_animated(&self) -> bool {
        self.instances.iter().any(|instance| instance.clip.is_some())
    }

    /// The time at which the last of the clips that the models play ends; 0 if there is none.
    pub(crate) fn clip_seconds(&self) -> f64 {
        self.chosen_clips().map(|clip| clip.end).fold(0.0, f64::max)
    }

    /// The time at which the first of those clips has passed its lead-in.
    pub(crate) fn clip_start(&self) -> f64 {
        self.chosen_clips().map(|clip| clip.start).reduce(f64::min).unwrap_or(0.0)
    }

    /// How long the longest of those clips takes to play, without its lead-in.
    pub(crate) fn playing_seconds(&self) -> f64 {
        self.chosen_clips().map(PlayableClip::seconds).fold(0.0, f64::max)
    }

    /// Whether a model has one clip for each of its objects, and does not play them all.
    pub(crate) fn leaves_objects_still(&self) -> bool {
        let mut seen = HashSet::new();
        self.instances.iter().any(|instance| {
            instance.clip != Some(ClipId::All)
                && seen.insert(Arc::as_ptr(&instance.asset))
                && has_clip_for_each_object(&instance.asset)
        })
    }

    fn chosen_clips(&self) -> impl Iterator<Item = &PlayableClip> {
        self.instances.iter().filter_map(Instance::chosen_clip)
    }

    /// Frees the keys of the clips that no model plays, or would play as the first. A character may have dozens.
    pub(crate) fn forget_other_clips(&mut self) {
        let played = self.instances.iter().map(|instance| instance.clip).collect();
        let kept = if self.is_animated() { played } else { self.clips_for(self.first_clip()) };
        for (instance, kept) in self.instances.iter_mut().zip(kept) {
            let kept = kept.map_or(Vec::new(), |clip| instance.animator.own_clips(&instance.asset, clip));
            // An asset that is shared may play other clips elsewhere.
            let Some(asset) = Arc::get_mut(&mut instance.asset) else { continue };
            for (index, clip) in asset.clips.iter_mut().enumerate() {
                if !kept.contains(&index) {
                    clip.channels = Vec::new();
                }
            }
        }
    }

    /// Makes the clip that each model plays now its default, as it must be in a scene whose list of clips changes.
    pub(super) fn settle_clips(&mut self) {
        self.chosen_clip = None;
        for instance in &mut self.instances {
            instance.default_clip = instance.clip;
        }
    }

    /// Adding clips to one model shifts the next model's in the scene's list, which makes `chosen_clip` stale.
    pub(super) fn relist_clips(&mut self) {
        if self.chosen_clip.is_some() && self.instances.len() > 1 {
            self.settle_clips();
        }
    }

    /// Where the clips that `pick` chooses from each model are in the scene's list, in its order.
    fn listed_indices(&self, pick: impl Fn(&Instance) -> Vec<usize>) -> Vec<usize> {
        let listed = self.listed_clips();
        let mut is_picked = vec![false; listed.len()];
        let mut seen = HashSet::new();
        for instance in self.instances.iter().filter(|instance| seen.insert(instance.animator.id())) {
            let picked: HashSet<usize> = pick(instance).into_iter().collect();
            for (is_picked, clip) in is_picked.iter_mut().zip(&listed) {
                *is_picked |= clip.index_in(instance).is_some_and(|index| picked.contains(&index));
            }
        }
        (0..listed.len()).filter(|&index| is_picked[index]).collect()
    }

    fn choose_clip(&mut self, chosen: Option<usize>) {
        let clips = self.clips_for(chosen);
        for (instance, clip) in self.instances.iter_mut().zip(clips) {
            instance.clip = clip;
        }
        self.chosen_clip = chosen;
    }

    /// What each instance would play if this were chosen for the whole scene.
    fn clips_for(&self, chosen: Option<usize>) -> Vec<Option<ClipId>> {
        let listed = self.listed_clips();
        let chosen = chosen.and_then(|index| listed.get(index));
        let clip_of = |instance: &Instance| match chosen.and_then(|clip| clip.index_in(instance)) {
            Some(index) => Some(ClipId::Listed(index)),
            None => instance.default_clip,
        };
        self.instances.iter().map(clip_of).collect()
    }

    fn listed_clips(&self) -> Vec<ListedClip<'_>> {
        let mut listed: Vec<ListedClip> = Vec::new();
        let mut by_name: HashMap<&str, usize> = HashMap::new();
        let mut seen = HashSet::new();
        for clips in self.instances.iter().map(Instance::clips) {
            if clips.is_empty() || !seen.insert(clips.as_ptr()) {
                continue;
            }
            let of_earlier_models = listed.len();
            for (index, clip) in clips.iter().enumerate() {
                let entry = *by_name.entry(&clip.name).or_insert(listed.len());
                if entry < of_earlier_models {
                    listed[entry].seconds = listed[entry].seconds.max(clip.end);
                } else {
                    listed.push(ListedClip { name: &clip.name, seconds: clip.end, first_in: clips, index });
                }
            }
        }
        listed
    }
}

fn clip_names(instance: &Instance) -> impl Iterator<Item = &str> {
    instance.clips().iter().map(|clip| clip.name.as_str())
}

/// Returns false if the model has no clip of that name.
fn choose_own_clip(instance: &mut Instance, name: &str) -> bool {
    let own: Vec<&str> = clip_names(instance).collect();
    if let Some(index) = names::position(name, &own) {
        instance.clip = Some(ClipId::Listed(index));
    } else if name.eq_ignore_ascii_case(ALL_CLIPS) && !own.is_empty() {
        instance.clip = Some(ClipId::All);
    } else {
        return false;
    }
    true
}
