//! Tidying one-pixel lines. In the drawings, `#` is ink, `o` is a surface and `.` is the background.

use glam::IVec2;

use super::grid::{PixelGrid, SIDES, SIDES_AND_CORNERS};
use super::oklab;

/// A curve that only just reaches a row leaves one pixel standing on a straight edge.
///
/// ```text
/// . . # . .      . . . . .
/// # # o # #  ->  # # # # #
/// o o o o o      o o o o o
/// ```
pub(super) fn flatten_bumps(grid: &mut PixelGrid) {
    for tip in grid.places() {
        if !grid.is_ink(tip) {
            continue;
        }
        if let Some(inwards) = SIDES.into_iter().find(|&inwards| is_bump(grid, tip, inwards)) {
            grid.copy(tip, tip + inwards);
            grid.erase(tip);
        }
    }
}

fn is_bump(grid: &PixelGrid, tip: IVec2, inwards: IVec2) -> bool {
    let along = inwards.perp();
    let bump = tip + inwards;
    let stands_out = [-inwards, along, -along].into_iter().all(|step| grid.is_background(tip + step));
    let is_on_a_line = [-2, -1, 1, 2].into_iter().all(|step| grid.is_ink(bump + step * along));
    let has_surface_below = [-1, 0, 1].into_iter().all(|step| grid.is_surface(bump + inwards + step * along));
    stands_out && is_on_a_line && has_surface_below && grid.is_surface(bump)
}

/// A line that turns by its corners is whole without the pixel in the bend, and looks thicker with it.
///
/// ```text
/// # # # o      # # o o
/// o o # o  ->  o o # o
/// o o # o      o o # o
/// ```
pub(super) fn thin_corners(grid: &mut PixelGrid) {
    for corner in grid.places() {
        if !grid.is_ink(corner) {
            continue;
        }
        let Some(arm) = SIDES.into_iter().find(|&arm| is_doubled_corner(grid, corner, arm, arm.perp())) else {
            continue;
        };

        let outside = [corner - arm, corner - arm.perp()];
        // The corner is all that closes the outline here.
        if grid.is_background(outside[0]) != grid.is_background(outside[1]) {
            continue;
        }
        let [first, second] = outside.map(|place| oklab::point(grid.color(place)).x);
        let darker = if first <= second { outside[0] } else { outside[1] };
        grid.copy(darker, corner);
    }
}

fn is_doubled_corner(grid: &PixelGrid, corner: IVec2, arm: IVec2, other_arm: IVec2) -> bool {
    if !grid.is_ink(corner + arm) || !grid.is_ink(corner + other_arm) {
        return false;
    }
    // With ink in any of these, it is a junction or a dark patch.
    let must_be_free = [-arm, -other_arm, -arm - other_arm, arm + other_arm];
    if must_be_free.into_iter().any(|step| grid.is_ink(corner + step)) {
        return false;
    }

    // Three pixels that lead nowhere are a mark, such as an eye under its brow.
    let bend = [corner, corner + arm, corner + other_arm];
    let goes_on = |end: IVec2| {
        let mut around = SIDES_AND_CORNERS.into_iter().map(|step| end + step);
        around.any(|place| grid.is_ink(place) && !bend.contains(&place))
    };
    goes_on(corner + arm) || goes_on(corner + other_arm)
}
