//! The clips that the window's bar plays.

use crate::Scene;
use crate::asset::clip::{Channel, Clip, Interpolation, Property};
use crate::asset::{Asset, Node};
use crate::viewer::playback::{ClipChoice, Playhead};

/// Two nodes, each with a clip of its own that lifts it by 1 between the fourth second and the fifth.
fn late_risers() -> Scene {
    let rise = |node: usize| {
        let values = vec![0.0, 0.0, 0.0, 0.0, 1.0, 0.0];
        let interpolation = Interpolation::Linear;
        let keys = Channel { node, property: Property::Translation, interpolation, times: vec![4.0, 5.0], values };
        Clip { name: format!("Rise{node}"), duration: 5.0, channels: vec![keys], ..Clip::default() }
    };
    Scene::new(Asset { nodes: vec![Node::default(); 2], clips: vec![rise(0), rise(1)], ..Asset::default() })
}

#[test]
fn all_clips_play_at_once_and_loop_without_their_lead_in() {
    let scene = late_risers();
    let mut playhead = Playhead::default();
    playhead.choose(ClipChoice::Named("all".to_owned()), &scene);
    assert_eq!(playhead.time, 4.0);
    assert_eq!(playhead.to_request(&scene).time, None);

    playhead.toggle(&scene);
    playhead.advance(1.25, &scene);
    assert_eq!(playhead.to_request(&scene).time, Some(4.25));
    let posed = playhead.pose_at(&scene, playhead.time);
    let heights: Vec<f64> = posed.pose().instances[0].node_to_world.iter().map(|matrix| matrix.w_axis.y).collect();
    assert_eq!(heights, [0.25, 0.25]);
}
