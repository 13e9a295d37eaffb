//! Turns the loose segments of line that a picture shows into a pen's strokes. Nothing here knows of the device.
//!
//! Each step depends only on its input and that input's order, so a frame comes out the same in every run.

mod chain;
mod closing;
mod dash;
mod fragments;
mod grid;
mod joints;
mod links;
mod noise;
pub(crate) mod outline;
mod overlap;
mod pen;
mod prune;
mod segment;
mod shape;
mod stroke;
#[cfg(test)]
mod tests;
pub(crate) mod travel;

pub(crate) use pen::Pen;
pub(crate) use segment::{End, Kind, Segment};
pub(crate) use stroke::{Point, Stroke, Strokes};

/// The most important strokes come first.
pub(crate) fn strokes(segments: &[Segment], pens: &[Pen]) -> Strokes {
    let segments = fragments::merge(segments, pens);
    let joints = joints::Joints::find(&segments, pens);
    let mut chains = chain::chains(&segments, &joints, |pen| pens[pen].step());
    chains.retain_mut(|chain| prune::fade_if_short(chain, &pens[chain.pen]));
    closing::close_outer_gaps(&mut chains, pens);
    overlap::thin_out(&mut chains, pens);

    let mut strokes = Vec::new();
    for chain in &chains {
        shape::add_strokes(chain, &pens[chain.pen], &mut strokes);
    }
    Strokes(strokes)
}
