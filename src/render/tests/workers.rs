//! Many light pictures, drawn on several threads.

use super::*;
use crate::{Error, ErrorKind, Result};

const JOBS: usize = 45;

fn jobs(style: &Style) -> impl Iterator<Item = Result<Job<'_>>> {
    let teapot = Scene::load("builtin:teapot:12").unwrap();
    let shot = Shot::of([teapot.clone()].into_iter(), style, &View::new(40, 32)).unwrap();
    (0..JOBS).map(move |turn| Ok(Job::new(teapot.turned(glam::DVec3::ZERO, 8.0 * turn as f64), style, shot)))
}

/// Whatever the machine's own number of cores.
fn on_three_cores(test: impl FnOnce(&mut Renderer) + Send) {
    rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(|| with_renderer(test));
}

#[test]
fn the_pictures_come_in_order_and_as_one_worker_draws_them() {
    let style = style("toon");
    on_three_cores(|renderer| {
        let mut pictures = Vec::new();
        let keep = |picture| {
            pictures.push(picture);
            Ok(())
        };
        renderer.render_each(jobs(&style), JOBS, keep).unwrap();
        assert!(matches!(renderer.other_queues[..], [Some(_)]));

        let alone: Vec<_> = jobs(&style).map(|job| renderer.render_job(job.unwrap()).unwrap()).collect();
        assert!(pictures == alone);
    });
}

#[test]
fn an_error_of_the_caller_or_of_a_job_ends_the_work() {
    let style = style("unlit");
    on_three_cores(|renderer| {
        let refuse = |_| Err(Error::other("full"));
        assert_eq!(renderer.render_each(jobs(&style), JOBS, refuse).unwrap_err().kind(), ErrorKind::Other);

        let broken = jobs(&style).take(40).chain([Err(Error::input("broken"))]);
        assert_eq!(renderer.render_each(broken, JOBS, |_| Ok(())).unwrap_err().kind(), ErrorKind::Input);
    });
}
