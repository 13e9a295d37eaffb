//! Removing the pixels that read as noise, and keeping those that read as features.

use glam::IVec2;

use super::grid::{PixelGrid, SIDES, SIDES_AND_CORNERS};
use super::oklab::{self, Rgba};

/// Colours this near are tones of one gradient, and the border between them means nothing.
const NEIGHBOURING_TONES: f32 = 0.125;
/// A lone pixel this far from all that it touches is a feature, such as an eye or a buckle.
const LONE_FEATURE_CONTRAST: f32 = 0.25;
/// Two pixels together are less often an accident, so they need less.
const PAIR_FEATURE_CONTRAST: f32 = 0.15;

/// Evens out the ragged border that a gradient leaves between two tones.
pub(super) fn smooth_tones(grid: &mut PixelGrid) {
    let mut changes = Vec::new();
    for place in grid.places() {
        if grid.is_surface(place)
            && let Some(tone) = surrounding_tone(grid, place)
        {
            changes.push((place, tone));
        }
    }
    for (place, tone) in changes {
        grid.paint(place, tone);
    }
}

/// A near tone that has most of the pixels around one, where that one's own colour has few.
fn surrounding_tone(grid: &PixelGrid, place: IVec2) -> Option<Rgba> {
    const MOST_OF_ITS_OWN: usize = 2;
    const FEWEST_OF_THE_OTHER: usize = 4;

    let own = grid.color(place);
    let around = SIDES_AND_CORNERS.map(|step| grid.color(place + step));
    let count = |color: Rgba| around.iter().filter(|&&other| other == color).count();
    if count(own) > MOST_OF_ITS_OWN {
        return None;
    }
    around.into_iter().find(|&color| {
        color != grid.background
            && count(color) >= FEWEST_OF_THE_OTHER
            && oklab::distance(color, own) < NEIGHBOURING_TONES
    })
}

/// Gives each speck of one or two pixels the most alike of the colours beside it, unless it is a feature.
///
/// A speck touches nothing of its own colour, so taking it away never leaves another.
pub(super) fn merge_specks(grid: &mut PixelGrid) {
    for place in grid.places() {
        let Some(speck) = speck_at(grid, place) else { continue };
        let Some((neighbour, contrast)) = most_alike_neighbour(grid, &speck) else {
            if is_adrift(grid, &speck) {
                grid.erase(place);
            }
            continue;
        };

        let feature_contrast = if speck.len() == 1 { LONE_FEATURE_CONTRAST } else { PAIR_FEATURE_CONTRAST };
        if contrast < feature_contrast {
            for &member in &speck {
                grid.copy(neighbour, member);
            }
        }
    }
}

/// The pixel and the one of its colour that it touches, if those are all that there are.
fn speck_at(grid: &PixelGrid, place: IVec2) -> Option<Vec<IVec2>> {
    let color = grid.color(place);
    if color == grid.background {
        return None;
    }
    let alike = |centre: IVec2| {
        let around = SIDES_AND_CORNERS.into_iter().map(move |step| centre + step);
        around.filter(move |&other| grid.color(other) == color)
    };

    let mut partners = alike(place);
    let Some(partner) = partners.next() else { return Some(vec![place]) };
    if partners.next().is_some() || alike(partner).count() > 1 {
        return None;
    }
    Some(vec![place, partner])
}

/// Its place, and how far its colour is from the speck's. The background does not count.
fn most_alike_neighbour(grid: &PixelGrid, speck: &[IVec2]) -> Option<(IVec2, f32)> {
    let color = grid.color(speck[0]);
    // A line runs on through its pixels' corners, and must not dissolve into the surface that it outlines.
    let is_ink = grid.is_ink(speck[0]);
    let touches_background = SIDES.into_iter().any(|step| grid.is_background(speck[0] + step));
    let steps: &[IVec2] = if is_ink { &SIDES_AND_CORNERS } else { &SIDES };

    let mut most_alike: Option<(IVec2, f32)> = None;
    for &member in speck {
        for &step in steps {
            let neighbour = member + step;
            let would_open_outline = is_ink && touches_background && !grid.is_ink(neighbour);
            if speck.contains(&neighbour) || grid.is_background(neighbour) || would_open_outline {
                continue;
            }
            let contrast = oklab::distance(color, grid.color(neighbour));
            if most_alike.is_none_or(|(_, least)| contrast < least) {
                most_alike = Some((neighbour, contrast));
            }
        }
    }
    most_alike
}

/// Whether it is one pixel with only background around it.
fn is_adrift(grid: &PixelGrid, speck: &[IVec2]) -> bool {
    SIDES_AND_CORNERS.into_iter().all(|step| grid.is_background(speck[0] + step))
}
