//! The order in which a primitive's triangles and vertices go to the device.
//!
//! Ordering for the vertex cache leaves a third of a scan's vertex invocations.

use super::clusters;
use super::mesh::Primitive;

/// With fewer triangles than this, a better order saves less than finding it costs.
pub(super) const WORTH_OPTIMISING: usize = 2048;
const VERTEX_CACHE_SIZE: u32 = 24;

/// New indices, and the old number of each new vertex.
pub(super) struct Order {
    pub indices: Vec<u32>,
    pub sources: Vec<u32>,
}

/// Puts the solids' triangles first and orders both groups for speed. `None` if the order is good as it is.
pub(super) fn better_order(primitive: &Primitive, is_solid: &[bool], double_sided: bool) -> Option<Order> {
    let has_solids_first = is_solid.is_sorted_by(|earlier, later| earlier >= later);
    if is_solid.len() < WORTH_OPTIMISING && has_solids_first {
        return None;
    }

    let mut solids = Vec::new();
    let mut others = Vec::new();
    for (triangle, &is_solid) in primitive.triangles().iter().zip(is_solid) {
        if is_solid {
            solids.extend(triangle);
        } else {
            others.extend(triangle);
        }
    }
    let mut indices = optimised(primitive, solids, true);
    indices.append(&mut optimised(primitive, others, !double_sided));
    Some(in_order_of_use(indices, primitive.positions.len()))
}

fn optimised(primitive: &Primitive, indices: Vec<u32>, culls_backs: bool) -> Vec<u32> {
    if indices.len() / 3 < WORTH_OPTIMISING {
        return indices;
    }
    let cached = meshopt::optimize_vertex_cache_fifo(&indices, primitive.positions.len(), VERTEX_CACHE_SIZE);
    if culls_backs { clusters::sorted(primitive, cached.as_chunks().0).into_flattened() } else { cached }
}

/// Numbers the vertices by their first use, so that they are fetched in order.
fn in_order_of_use(mut indices: Vec<u32>, vertex_count: usize) -> Order {
    const UNUSED: u32 = u32::MAX;
    let mut sources = Vec::new();
    let mut numbers = vec![UNUSED; vertex_count];
    for index in &mut indices {
        let number = &mut numbers[*index as usize];
        if *number == UNUSED {
            *number = sources.len() as u32;
            sources.push(*index);
        }
        *index = *number;
    }
    Order { indices, sources }
}
