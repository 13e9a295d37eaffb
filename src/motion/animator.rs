//! Posing one model: its clip, then its arms, gaze, constraints and springs.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::binding::ClipBinding;
use super::clip_file::ClipFile;
use super::constraints;
use super::copies::Copies;
use super::humanoid::{Bone, Side, SkeletonMap};
use super::look_at::{Gaze, PosedHead};
use super::playlist::{ClipCache, ClipId, PlayableClip, Playlist};
use super::relax::relax_arms;
use super::rig::Rig;
use super::root_motion::RootMotion;
use super::sample::{LocalPose, concatenate};
use super::springs::SpringTrack;
use crate::Result;
use crate::asset::Asset;
use crate::asset::clip::Clip;

/// Poses one asset, which every method must be given. Clones share all that has been worked out.
#[derive(Clone)]
pub(crate) struct Animator {
    rig: Arc<Rig>,
    playlist: Arc<Playlist>,
    without_clip: Arc<ClipCache>,
}

/// Everything that decides a pose.
#[derive(Clone, Copy, Default)]
pub(crate) struct PoseOptions {
    pub clip: Option<ClipId>,
    pub time: f64,
    /// Springs start from rest in a clip that plays once, even if it is a cycle.
    pub plays_once: bool,
    pub relaxed: bool,
    pub springs: bool,
    /// This takes away the clip's travel over the ground.
    pub in_place: bool,
    /// The point to look at, in the model's world space.
    pub look_at: Option<DVec3>,
}

pub(crate) struct Animated {
    pub node_to_file: Vec<DMat4>,
    /// Each node has a weight for each morph target of its mesh.
    pub morph_weights: Vec<Vec<f32>>,
    /// Each of the avatar's expressions has a weight here.
    pub expressions: Vec<f32>,
    /// What must be taken away to keep the model in place, in its world space.
    pub travel: DVec3,
}

/// A pose before gaze, constraints and springs.
struct ClipPose {
    nodes: LocalPose,
    expressions: Vec<f32>,
    gaze: Option<Gaze>,
}

impl Animator {
    pub fn new(asset: &Asset) -> Self {
        Self::with_rig(asset, Rig::default())
    }

    fn with_rig(asset: &Asset, rig: Rig) -> Self {
        Self { playlist: Arc::new(Playlist::new(asset, &rig)), rig: Arc::new(rig), without_clip: Arc::default() }
    }

    /// Clones have the same id until one of them changes.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.playlist).addr()
    }

    pub fn playlist(&self) -> &Playlist {
        &self.playlist
    }

    pub fn clips(&self) -> &[PlayableClip] {
        &self.playlist.clips
    }

    pub fn clip(&self, asset: &Asset, clip: ClipId) -> &PlayableClip {
        self.playlist.get(asset, &self.rig, clip)
    }

    /// The indices of the asset's own clips that a clip plays.
    pub fn own_clips(&self, asset: &Asset, clip: ClipId) -> Vec<usize> {
        let own = self.clip(asset, clip).tracks.iter().filter(|track| track.binding.is_none());
        own.flat_map(|track| track.clips.clone()).collect()
    }

    /// A clip's material and visibility keys, as clips of the asset. The later wins.
    pub fn appearance_keys<'a>(&'a self, asset: &'a Asset, clip: ClipId) -> impl Iterator<Item = &'a Clip> {
        self.clip(asset, clip).tracks.iter().rev().map(|track| track.appearance_keys(asset))
    }

    /// Returns the indices of the file's clips. No clip that was there changes its index.
    pub fn add_clips(&mut self, asset: &Asset, file: Arc<ClipFile>) -> Result<Vec<usize>> {
        let binding = ClipBinding::new(asset, &self.rig, file)?;
        Ok(Arc::make_mut(&mut self.playlist).add(asset, &self.rig, Arc::new(binding)))
    }

    /// A model that is no humanoid may still have a head in its map.
    pub fn skeleton_map(&self, asset: &Asset) -> &SkeletonMap {
        &self.rig.skeleton(asset).map
    }

    pub fn is_humanoid(&self, asset: &Asset) -> bool {
        asset.avatar.is_some() || self.rig.skeleton(asset).file_to_body.is_some()
    }

    /// Flags each node that is part of an arm.
    pub fn arm_nodes(&self, asset: &Asset) -> Vec<bool> {
        let mut is_arm = vec![false; asset.nodes.len()];
        for bone in Side::BOTH.into_iter().flat_map(Bone::arm) {
            if let Some(node) = self.skeleton_map(asset).node(bone) {
                is_arm[node] = true;
            }
        }
        asset.with_descendants(is_arm)
    }

    /// Says which node a bone is, or that it has none. The clips that were added are bound again.
    pub fn correct_map(&mut self, asset: &Asset, bone: Bone, node: Option<usize>) -> Result<()> {
        let mut corrected = Self::with_rig(asset, self.rig.corrected((bone, node)));
        for binding in &self.playlist.bindings {
            corrected.add_clips(asset, binding.file.clone())?;
        }
        *self = corrected;
        Ok(())
    }

    /// The steps come in the order that VRM gives them.
    pub fn pose(&self, asset: &Asset, options: &PoseOptions) -> Animated {
        let ClipPose { mut nodes, mut expressions, gaze } = self.clip_pose(asset, options, options.time);
        let mut travel = DVec3::ZERO;
        if options.in_place
            && let Some(root_motion) = self.root_motion(asset, options)
        {
            travel = root_motion.travel(asset, &nodes);
        }

        if (options.look_at.is_some() || gaze.is_some())
            && let Some(head) = PosedHead::of(asset, self.rig.skeleton(asset), &nodes)
        {
            if let Some(point) = options.look_at {
                let point = asset.file_to_world.inverse().transform_point3(point + travel);
                head.look_at(point, &mut nodes, &mut expressions);
            } else if let Some(gaze) = gaze {
                head.turn_eyes(gaze, &mut nodes, &mut expressions);
            }
        }

        self.constrain(asset, options, &mut nodes);
        if options.springs && !asset.secondary.springs.is_empty() {
            let start = options.clip.map_or(0.0, |clip| self.clip(asset, clip).start);
            self.spring_track(asset, options).apply(options.time - start, &mut nodes);
        }

        let node_to_file = concatenate(&asset.nodes, nodes.node_to_parent);
        Animated { node_to_file, morph_weights: nodes.morph_weights, expressions, travel }
    }

    fn clip_pose(&self, asset: &Asset, options: &PoseOptions, time: f64) -> ClipPose {
        let mut expressions = vec![0.0; asset.avatar.as_ref().map_or(0, |avatar| avatar.expressions.len())];
        let tracks = options.clip.map_or(&[][..], |clip| &self.clip(asset, clip).tracks);
        let mut poses = tracks.iter().rev().map(|track| track.pose(asset, &self.rig, time, &mut expressions));

        let (mut nodes, mut gaze) = poses.next().unwrap_or_else(|| (LocalPose::rest(asset), None));
        for (winning_nodes, winning_gaze) in poses {
            nodes.overlay(asset, winning_nodes);
            gaze = winning_gaze.or(gaze);
        }

        if options.relaxed {
            relax_arms(asset, self.rig.skeleton(asset), &mut nodes);
        }
        ClipPose { nodes, expressions, gaze }
    }

    /// Moves the nodes that follow others.
    fn constrain(&self, asset: &Asset, options: &PoseOptions, nodes: &mut LocalPose) {
        if let Some(copies) = self.copies_to_move(asset, options) {
            copies.follow(asset, nodes);
        }
        constraints::apply(asset, self.rig.constraints(asset), nodes);
    }

    /// The copies of the skeleton, unless nothing moves it or the model's own clip has keys for them.
    fn copies_to_move(&self, asset: &Asset, options: &PoseOptions) -> Option<&Copies> {
        let is_posed = options.clip.is_some() || options.relaxed || options.look_at.is_some();
        if asset.skins.len() < 2 || !is_posed {
            return None;
        }
        let copies = &self.rig.skeleton(asset).copies;
        let own_clips = options.clip.map_or(Vec::new(), |clip| self.own_clips(asset, clip));
        let mut channels = own_clips.iter().flat_map(|&clip| &asset.clips[clip].channels);
        if copies.is_empty() || channels.any(|channel| copies.has(channel.node)) { None } else { Some(copies) }
    }

    fn root_motion(&self, asset: &Asset, options: &PoseOptions) -> Option<&RootMotion> {
        let clip = self.clip(asset, options.clip?);
        let find = || {
            let clip_alone = PoseOptions { clip: options.clip, ..PoseOptions::default() };
            let [first, last] = [clip.start, clip.end].map(|time| self.clip_pose(asset, &clip_alone, time).nodes);
            RootMotion::between(asset, &first, &last)
        };
        clip.cache.root_motion.get_or_init(find).as_ref()
    }

    /// The track's time counts from the clip's start.
    fn spring_track(&self, asset: &Asset, options: &PoseOptions) -> &SpringTrack {
        let clip = options.clip.map(|clip| self.clip(asset, clip));
        let cache = clip.map_or(&self.without_clip, |clip| &clip.cache);
        cache.springs[usize::from(options.relaxed)][usize::from(options.plays_once)].get_or_init(|| {
            let pose_at = |elapsed: f64| {
                let mut nodes = self.clip_pose(asset, options, clip.map_or(0.0, |clip| clip.start) + elapsed).nodes;
                self.constrain(asset, options, &mut nodes);
                nodes
            };
            match clip {
                Some(clip) => SpringTrack::simulate(asset, clip.seconds(), options.plays_once, pose_at),
                None => SpringTrack::hang(asset, &pose_at(0.0)),
            }
        })
    }
}
