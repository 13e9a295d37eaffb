//! Orders strokes so that a pen plotter travels little between them.

use glam::{IVec2, Vec2};

use super::stroke::Stroke;

/// Starts at the top left corner, and always goes on to the stroke with the nearest end, reversed if need be.
pub(crate) fn in_plotting_order(strokes: Vec<Stroke>) -> Vec<Stroke> {
    let mut tips = Tips::of(&strokes);
    let mut left: Vec<Option<Stroke>> = strokes.into_iter().map(Some).collect();
    let mut ordered = Vec::with_capacity(left.len());
    let mut pen = Vec2::ZERO;
    while let Some(tip) = tips.nearest(pen) {
        tips.remove(tip);
        tips.remove(tip ^ 1);
        pen = tips.places[tip ^ 1];
        if let Some(mut stroke) = left[tip / 2].take() {
            if tip % 2 == 1 {
                stroke.points.reverse();
            }
            ordered.push(stroke);
        }
    }
    ordered
}

/// The ends of the strokes that are still to be drawn, in square cells. A stroke's are at twice its index, and next.
struct Tips {
    places: Vec<Vec2>,
    cells: Vec<Vec<usize>>,
    /// The grid has this many cells along each axis.
    side: i32,
    cell_size: f32,
}

impl Tips {
    fn of(strokes: &[Stroke]) -> Self {
        let ends = |stroke: &Stroke| [stroke.points[0].position, stroke.points[stroke.points.len() - 1].position];
        let places: Vec<Vec2> = strokes.iter().flat_map(ends).collect();
        let side = (strokes.len() / 2).isqrt() + 1;
        let extent = places.iter().map(|place| place.max_element()).fold(1.0, f32::max);
        let cells = vec![Vec::new(); side * side];
        let mut tips = Self { places, cells, side: side as i32, cell_size: extent / side as f32 };
        for tip in 0..tips.places.len() {
            tips.cell_of(tip).push(tip);
        }
        tips
    }

    fn cell_at(&self, place: Vec2) -> IVec2 {
        (place / self.cell_size).as_ivec2().clamp(IVec2::ZERO, IVec2::splat(self.side - 1))
    }

    fn cell_of(&mut self, tip: usize) -> &mut Vec<usize> {
        let cell = self.cell_at(self.places[tip]);
        &mut self.cells[(cell.y * self.side + cell.x) as usize]
    }

    fn remove(&mut self, tip: usize) {
        self.cell_of(tip).retain(|&other| other != tip);
    }

    /// Searches ever wider rings of cells, until no further ring could hold a nearer tip.
    fn nearest(&self, place: Vec2) -> Option<usize> {
        let centre = self.cell_at(place);
        let mut nearest = None;
        let mut least_distance = f32::INFINITY;
        for radius in 0..self.side {
            for cell in ring(centre, radius) {
                if cell.min_element() < 0 || cell.max_element() >= self.side {
                    continue;
                }
                for &tip in &self.cells[(cell.y * self.side + cell.x) as usize] {
                    let distance = self.places[tip].distance(place);
                    if distance < least_distance {
                        least_distance = distance;
                        nearest = Some(tip);
                    }
                }
            }
            if least_distance <= radius as f32 * self.cell_size {
                break;
            }
        }
        nearest
    }
}

fn ring(centre: IVec2, radius: i32) -> impl Iterator<Item = IVec2> {
    (-radius..=radius).flat_map(move |y| {
        let stride = if y.abs() == radius { 1 } else { 2 * radius as usize };
        (-radius..=radius).step_by(stride).map(move |x| centre + IVec2::new(x, y))
    })
}
