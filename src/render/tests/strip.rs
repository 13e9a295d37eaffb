//! The strip technique's compute pass, and the barriers around it.

use glam::{DMat3, DVec3};

use super::*;
use crate::Light;
use crate::gpu::{Executor, Recording};

const LIGHT: DVec3 = DVec3::new(2.0, 3.0, 1.0);

fn ran_compute(renderer: &mut Renderer, scene: &Scene, style: &Style, view: &View) -> bool {
    renderer.render(scene, style, view).unwrap();
    renderer.timings().passes.iter().any(|pass| pass.name == "strip-compute")
}

#[test]
fn the_buffer_holds_each_instances_coordinates_by_compute_and_by_the_original_loop() {
    let instances = [
        DMat4::from_scale(DVec3::new(2.0, 0.5, 1.0)),
        DMat4::from_translation(DVec3::X * 4.0) * DMat4::from_rotation_z(1.0),
    ];
    for on_cpu in [false, true] {
        let mut model = shape("torus:20", DMat4::IDENTITY);
        model.nodes[0].instances = instances.into();
        let scene = Scene::new(model);
        with_renderer(|renderer| {
            renderer.set_strips_on_cpu(on_cpu);
            renderer
                .render(&scene, &style("strip"), &View { light: Light::Position(LIGHT.into()), ..View::new(16, 16) })
                .unwrap();
            let torus = &scene.asset().meshes[0].primitives[0];
            let both = renderer.queue.recorder.strips.buffers().remove(0);
            let buffers = [0, both.size / 2].map(|offset| both.slice(offset, 4 * torus.positions.len() as u64));
            for (buffer, matrix) in buffers.iter().zip(instances) {
                let mut recording = Recording::default();
                let copy = recording.read_buffer(buffer);
                renderer.queue.executor.run(recording).unwrap();
                let found: Vec<[u16; 2]> = copy.read(|bytes| bytemuck::cast_slice(bytes).to_vec()).unwrap();
                for ((found, position), normal) in found.iter().zip(&torus.positions).zip(&torus.normals) {
                    let n = (DMat3::from_mat4(matrix).inverse().transpose() * normal.as_dvec3()).normalize();
                    let u = n.dot((LIGHT - matrix.transform_point3(position.as_dvec3())).normalize()).max(0.0);
                    assert!((f64::from(found[0]) / 65535.0 - u).abs() < 2e-4);
                }
            }
        });
    }
}

#[test]
fn the_pass_runs_only_when_something_it_reads_has_changed() {
    let (scene, by_light, by_view) =
        (Scene::new(posing::bendy_strip()), style("strip"), style("strip strip.source=view"));
    let mut view = View { light: Light::Position(LIGHT.into()), ..View::new(16, 16) };
    with_renderer(|renderer| {
        assert!(ran_compute(renderer, &scene, &by_light, &view));
        assert!(!ran_compute(renderer, &scene, &by_light, &view));
        view.camera.azimuth += 10.0;
        assert!(
            !ran_compute(renderer, &scene, &style("strip strip.ramp=red,blue"), &view),
            "neither eye nor ramp matters"
        );
        view.light = Light::Direction([1.0, 0.0, 0.0]);
        assert!(ran_compute(renderer, &scene, &by_light, &view));
        let mut moved = scene.turned(DVec3::ZERO, 5.0);
        assert!(ran_compute(renderer, &moved, &by_light, &view));
        moved.set_morph("wide", 0.5).unwrap();
        assert!(ran_compute(renderer, &moved, &by_light, &view));

        assert!(ran_compute(renderer, &moved, &by_view, &view));
        view.light = Light::Key;
        assert!(!ran_compute(renderer, &moved, &by_view, &view));
        view.camera.azimuth += 10.0;
        assert!(ran_compute(renderer, &moved, &by_view, &view));
    });
}

#[test]
fn validation_catches_a_removed_barrier() {
    let (mut renderer, mut scene) = (open(), Scene::new(posing::bendy_strip()));
    renderer.render(&scene, &style("strip"), &View::new(16, 16)).unwrap();
    // The strip pass will now read what the pose pass writes, with nothing between them.
    scene.set_morph("wide", 1.0).unwrap();
    renderer.queue.executor.omit_buffer_barriers = true;
    let error = renderer.render(&scene, &style("strip"), &View::new(16, 16)).unwrap_err();
    assert!(error.to_string().contains("SYNC-HAZARD"), "{error}");
}

#[test]
fn a_leaked_allocation_fails_the_close() {
    let renderer = open();
    let mut recording = Recording::default();
    let _kept = recording.upload("leak", &[0_u32; 16]);
    Executor::new(renderer.gpu()).run(recording).unwrap();
    assert!(renderer.close().unwrap_err().to_string().contains("leaked"));
}
