//! Posing one model: its clip, then its arms, gaze, constraints and springs.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::binding::Binding;
use super::clip_file::ClipFile;
use super::constraints;
use super::copies::Copies;
use super::humanoid::{Bone, Side, SkeletonMap};
use super::keys;
use super::look_at::{Gaze, Head};
use super::playlist::{ClipCache, ClipId, PlayableClip, Playlist};
use super::relax::relax_arms;
use super::rig::Rig;
use super::root_motion::RootMotion;
use super::sample::{LocalPose, concatenate};
use super::springs::SpringTrack;
use crate::Result;
use crate::asset::Asset;
use crate::asset::clip::Clip;

/// Its methods must all be given the asset that it was made for. Clones share all that it works out.
#[derive(Clone)]
pub(crate) struct Animator {
    rig: Arc<Rig>,
    playlist: Arc<Playlist>,
    without_clip: Arc<ClipCache>,
}

/// All that decides a pose.
#[derive(Clone, Copy, Default)]
pub(crate) struct PoseRequest {
    pub clip: Option<ClipId>,
    pub time: f64,
    /// Springs then start from rest, even if the clip is a cycle.
    pub plays_once: bool,
    pub relaxed: bool,
    pub springs: bool,
    /// Takes away the clip's travel over the ground.
    pub in_place: bool,
    /// The point to look at, in the model's world space.
    pub look_at: Option<DVec3>,
}

pub(crate) struct Animated {
    pub node_to_file: Vec<DMat4>,
    /// For each node, one for each morph target of its mesh.
    pub morph_weights: Vec<Vec<f32>>,
    /// For each of the avatar's expressions.
    pub expressions: Vec<f32>,
    /// What must be taken away to keep the model in place, in its world space.
    pub travel: DVec3,
}

/// A pose before gaze, constraints and springs.
struct BodyPose {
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

    /// The same for clones, until one of them changes.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.playlist).addr()
    }

    pub fn clips(&self) -> &[PlayableClip] {
        &self.playlist.clips
    }

    pub fn clip(&self, asset: &Asset, clip: ClipId) -> &PlayableClip {
        self.playlist.get(asset, &self.rig, clip)
    }

    /// The clips that answer to something other than their names: the path of their file, or the name that it gave.
    pub fn clips_known_as(&self, asset: &Asset, alias: &str) -> Vec<usize> {
        self.playlist.known_as(asset, alias)
    }

    /// The clips that `all` stands for.
    pub fn all_clips(&self, asset: &Asset) -> Vec<usize> {
        self.playlist.all(asset)
    }

    /// The clip to play when none is named.
    pub fn first_clip(&self, asset: &Asset) -> Option<usize> {
        self.playlist.first(asset)
    }

    /// Whether each of the asset's clips moves something else, as when a tool exports one action for each object.
    pub fn has_clip_for_each_object(asset: &Asset) -> bool {
        keys::are_one_for_each_object(&asset.clips)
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

    fn clip_files(&self) -> impl Iterator<Item = &Arc<ClipFile>> {
        self.playlist.bindings.iter().map(|binding| &binding.file)
    }

    /// Returns the indices of the file's clips. No clip that was there changes its index.
    pub fn add_clips(&mut self, asset: &Asset, file: Arc<ClipFile>) -> Result<Vec<usize>> {
        let binding = Binding::new(asset, &self.rig, file)?;
        Ok(Arc::make_mut(&mut self.playlist).add(asset, &self.rig, Arc::new(binding)))
    }

    /// Of a model that is no humanoid, it may still have the head.
    pub fn skeleton_map(&self, asset: &Asset) -> &SkeletonMap {
        &self.rig.skeleton(asset).map
    }

    pub fn is_humanoid(&self, asset: &Asset) -> bool {
        asset.avatar.is_some() || self.rig.skeleton(asset).file_to_body.is_some()
    }

    /// For each node, whether it is part of an arm.
    pub fn arm_nodes(&self, asset: &Asset) -> Vec<bool> {
        let mut is_arm = vec![false; asset.nodes.len()];
        for side in Side::BOTH {
            for bone in Bone::arm(side) {
                if let Some(node) = self.skeleton_map(asset).node(bone) {
                    is_arm[node] = true;
                }
            }
        }
        asset.with_descendants(is_arm)
    }

    /// Says which node a bone is, or that it has none. The clips that were added are bound again.
    pub fn correct_map(&mut self, asset: &Asset, bone: Bone, node: Option<usize>) -> Result<()> {
        let mut corrections = self.rig.corrections.clone();
        corrections.push((bone, node));
        let mut corrected = Self::with_rig(asset, Rig::new(corrections));
        for file in self.clip_files() {
            corrected.add_clips(asset, file.clone())?;
        }
        *self = corrected;
        Ok(())
    }

    /// The steps come in the order that VRM gives them.
    pub fn pose(&self, asset: &Asset, request: &PoseRequest) -> Animated {
        let BodyPose { mut nodes, mut expressions, gaze } = self.body_pose(asset, request, request.time);
        let mut travel = DVec3::ZERO;
        if request.in_place
            && let Some(root_motion) = self.root_motion(asset, request)
        {
            travel = root_motion.travel(asset, &nodes);
        }

        if (request.look_at.is_some() || gaze.is_some())
            && let Some(head) = Head::of(asset, self.rig.skeleton(asset), &nodes)
        {
            if let Some(point) = request.look_at {
                let point = asset.file_to_world.inverse().transform_point3(point + travel);
                head.look_at(point, &mut nodes, &mut expressions);
            } else if let Some(gaze) = gaze {
                head.turn_eyes(gaze, &mut nodes, &mut expressions);
            }
        }

        self.constrain(asset, request, &mut nodes);
        if request.springs && !asset.secondary.springs.is_empty() {
            let start = request.clip.map_or(0.0, |clip| self.clip(asset, clip).start);
            self.spring_track(asset, request).apply(request.time - start, &mut nodes);
        }

        let node_to_file = concatenate(&asset.nodes, nodes.node_to_parent);
        Animated { node_to_file, morph_weights: nodes.morph_weights, expressions, travel }
    }

    fn body_pose(&self, asset: &Asset, request: &PoseRequest, time: f64) -> BodyPose {
        let mut expressions = vec![0.0; asset.avatar.as_ref().map_or(0, |avatar| avatar.expressions.len())];
        let tracks = request.clip.map_or(&[][..], |clip| &self.clip(asset, clip).tracks);
        let mut poses = tracks.iter().rev().map(|track| track.pose(asset, &self.rig, time, &mut expressions));

        let (mut nodes, mut gaze) = poses.next().unwrap_or_else(|| (LocalPose::rest(asset), None));
        for (winning_nodes, winning_gaze) in poses {
            nodes.overlay(asset, winning_nodes);
            gaze = winning_gaze.or(gaze);
        }

        if request.relaxed {
            relax_arms(asset, self.rig.skeleton(asset), &mut nodes);
        }
        BodyPose { nodes, expressions, gaze }
    }

    /// Moves the nodes that follow others.
    fn constrain(&self, asset: &Asset, request: &PoseRequest, nodes: &mut LocalPose) {
        if let Some(copies) = self.copies_to_move(asset, request) {
            copies.follow(asset, nodes);
        }
        constraints::apply(asset, self.rig.constraints(asset), nodes);
    }

    /// The copies of the skeleton, unless nothing moves it or the model's own clip has keys for them.
    fn copies_to_move(&self, asset: &Asset, request: &PoseRequest) -> Option<&Copies> {
        let is_posed = request.clip.is_some() || request.relaxed || request.look_at.is_some();
        if asset.skins.len() < 2 || !is_posed {
            return None;
        }
        let copies = Some(&self.rig.skeleton(asset).copies).filter(|copies| !copies.is_empty())?;
        let own_clips = request.clip.map_or(Vec::new(), |clip| self.own_clips(asset, clip));
        let mut channels = own_clips.iter().flat_map(|&clip| &asset.clips[clip].channels);
        if channels.any(|channel| copies.has(channel.node)) { None } else { Some(copies) }
    }

    fn root_motion(&self, asset: &Asset, request: &PoseRequest) -> Option<&RootMotion> {
        let clip = self.clip(asset, request.clip?);
        let find = || {
            let clip_alone = PoseRequest { clip: request.clip, ..PoseRequest::default() };
            let [first, last] = [clip.start, clip.end].map(|time| self.body_pose(asset, &clip_alone, time).nodes);
            RootMotion::between(asset, &first, &last)
        };
        clip.cache.root_motion.get_or_init(find).as_ref()
    }

    /// Its time counts from the clip's start.
    fn spring_track(&self, asset: &Asset, request: &PoseRequest) -> &SpringTrack {
        let clip = request.clip.map(|clip| self.clip(asset, clip));
        let cache = clip.map_or(&self.without_clip, |clip| &clip.cache);
        cache.springs[usize::from(request.relaxed)][usize::from(request.plays_once)].get_or_init(|| {
            let pose_at = |elapsed: f64| {
                let mut nodes = self.body_pose(asset, request, clip.map_or(0.0, |clip| clip.start) + elapsed).nodes;
                self.constrain(asset, request, &mut nodes);
                nodes
            };
            match clip {
                Some(clip) => SpringTrack::simulate(asset, clip.seconds(), request.plays_once, pose_at),
                None => SpringTrack::hang(asset, &pose_at(0.0)),
            }
        })
    }
}
