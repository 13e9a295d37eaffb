use super::figures::*;
use super::*;

const FRAME: f32 = 0.04;

/// A step of a gesture, in which the left elbow and the right knee are bent.
fn gesture(step: u32) -> Stance {
    let turns = vec![
        ("leftUpperArm", degrees(DVec3::Z, -70.0)),
        ("leftLowerArm", degrees(DVec3::Y, -30.0 - 5.0 * f64::from(step))),
        ("rightLowerLeg", degrees(DVec3::X, 15.0)),
    ];
    Stance { turns, shift: DVec3::Z * f64::from(step) }
}

/// The stances of `opening` and then the gesture, a frame apart from the time `first_key`.
fn capture(opening: &[Stance], first_key: f32) -> Asset {
    let stances: Vec<Stance> = opening.iter().cloned().chain((0..6).map(gesture)).collect();
    let mut asset = Figure::new(&CMU, PLAIN).asset(&stances);
    let clip = &mut asset.clips[0];
    for time in clip.channels.iter_mut().flat_map(|channel| &mut channel.times) {
        *time = first_key + *time * FRAME;
    }
    clip.duration = (*clip.channels[0].times.last().unwrap()).into();
    asset
}

/// The start is the same in the clip's own file and on another model.
fn start(source: Asset) -> f32 {
    let own_start = Animator::new(&source).clips()[0].start;
    let target = Figure::new(&UNREAL, PLAIN).asset(&[]);
    let mut animator = Animator::new(&target);
    animator.add_clips(&target, clip_file("a.bvh", source)).unwrap();
    assert_eq!(animator.clips()[0].start, own_start);
    own_start as f32
}

#[test]
fn a_clip_starts_at_the_first_key_of_what_moves() {
    assert_eq!(start(capture(&[], 0.0)), 0.0);

    let mut late = capture(&[], 4.0);
    let still_spine = &mut late.clips[0].channels[2];
    still_spine.times[0] = 0.0;
    assert_eq!(start(late), 4.0);
}

#[test]
fn a_calibration_pose_is_skipped_however_long_it_is_held() {
    let a_pose = vec![("leftUpperArm", degrees(DVec3::Z, -45.0)), ("rightUpperArm", degrees(DVec3::Z, 45.0))];
    assert_eq!(start(capture(&[Stance::default()], 0.0)), FRAME);
    assert_eq!(start(capture(&[Stance { turns: a_pose, shift: DVec3::ZERO }], 2.0)), 2.0 + FRAME);
    assert_eq!(start(capture(&vec![Stance::default(); 5], 0.0)), 5.0 * FRAME);
}

#[test]
fn a_snap_from_a_stance_and_a_smooth_start_from_the_t_pose_are_kept() {
    assert_eq!(start(capture(&[gesture(20)], 0.0)), 0.0);

    let lowered = |step: u32| Stance {
        turns: vec![("leftUpperArm", degrees(DVec3::Z, -23.0 * f64::from(step)))],
        shift: DVec3::ZERO,
    };
    assert_eq!(start(capture(&[0, 1, 2, 3].map(lowered), 0.0)), 0.0);
}

#[test]
fn travel_is_measured_from_the_end_of_the_lead_in() {
    let far_off = Stance { turns: Vec::new(), shift: DVec3::X * 9.0 };
    let mut asset = capture(&[far_off], 0.0);
    asset.meshes.push(crate::geometry::mesh::Mesh::new("", Vec::new()));
    asset.nodes[0].mesh = Some(0);

    let time = f64::from(3.0 * FRAME);
    let request = PoseOptions { clip: Some(ClipId::Listed(0)), time, in_place: true, ..PoseOptions::default() };
    assert_near(Animator::new(&asset).pose(&asset, &request).travel, DVec3::Z * 2.0);
}
