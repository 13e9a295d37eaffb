//! Finding the vertices that are the same, and the triangles that meet at each.

use std::hash::{BuildHasher, RandomState};

use glam::Vec3;
use rayon::prelude::*;

use super::Bounds;

/// Vertices are one point on a grid of 2 to this power cells across a mesh's radius. That is near single precision's
/// own, and also closes the seams that rounding leaves, as at sin(2 pi).
const GRID_BITS: f64 = 21.0;

/// About how many keys to [`Welder::prefetch`] at a time.
pub(crate) const PREFETCHED_KEYS: usize = 96;

/// Spreads a value's bits over a whole word, by Fibonacci hashing.
pub(crate) fn scramble(value: u64) -> u64 {
    const GOLDEN_RATIO: u128 = 0x9e37_79b9_7f4a_7c15;
    let product = u128::from(value) * GOLDEN_RATIO;
    product as u64 ^ (product >> 64) as u64
}

/// Numbers distinct keys in the order they first come. Each costs its own size and about 12 bytes.
pub(crate) struct Welder<const WORDS: usize> {
    pub keys: Vec<[u32; WORDS]>,
    /// An open-addressed table. A slot holds a key's number plus one under the key's tag, or 0 if it is free.
    slots: Vec<u32>,
    /// Random, so that no file can make all its keys collide. The numbering does not depend on it.
    seed: u64,
}

impl<const WORDS: usize> Welder<WORDS> {
    pub fn with_capacity(keys: usize) -> Self {
        let slots = vec![0; (keys * 2).next_power_of_two().max(16)];
        Self { keys: Vec::with_capacity(keys), slots, seed: RandomState::new().hash_one(0) }
    }

    /// The key's number, or else the free slot where it would go and its tag.
    #[inline]
    fn search(&self, key: &[u32; WORDS]) -> Result<u32, (usize, u32)> {
        let (mut slot, tag) = self.hash(key);
        let mask = self.slots.len() - 1;
        while self.slots[slot] != 0 {
            let entry = (self.slots[slot] ^ tag) as usize;
            if entry <= mask && self.keys[entry - 1] == *key {
                return Ok(entry as u32 - 1);
            }
            slot = (slot + 1) & mask;
        }
        Err((slot, tag))
    }

    /// Brings the slots of the keys that come next into the cache. A large table misses it for every new key, and
    /// these reads overlap, where those of `number` would each wait for the last.
    pub fn prefetch(&self, keys: &[[u32; WORDS]]) {
        let mut entries = 0;
        for key in keys {
            entries |= self.slots[self.hash(key).0];
        }
        std::hint::black_box(entries);
    }

    /// Appends each key's number to `numbers`. For a batch of about [`PREFETCHED_KEYS`], it beats `number`.
    pub fn number_each(&mut self, keys: &[[u32; WORDS]], numbers: &mut Vec<u32>) {
        self.prefetch(keys);
        numbers.extend(keys.iter().map(|&key| self.number(key)));
    }

    pub fn find(&self, key: [u32; WORDS]) -> Option<u32> {
        self.search(&key).ok()
    }

    #[inline]
    pub fn number(&mut self, key: [u32; WORDS]) -> u32 {
        let (slot, tag) = match self.search(&key) {
            Ok(number) => return number,
            Err(free) => free,
        };
        self.keys.push(key);
        self.slots[slot] = self.keys.len() as u32 | tag;
        let is_two_thirds_full = self.keys.len() * 3 > self.slots.len() * 2;
        if is_two_thirds_full {
            self.grow();
        }
        self.keys.len() as u32 - 1
    }

    /// A key's first slot, and a tag for the bits that its number leaves free, which avoids most comparisons of keys.
    fn hash(&self, key: &[u32; WORDS]) -> (usize, u32) {
        let mut hash = self.seed;
        for pair in key.chunks(2) {
            let both = pair.iter().fold(0, |both, &word| both << u32::BITS | u64::from(word));
            hash = scramble(hash ^ both);
        }
        hash = scramble(hash);
        let mask = self.slots.len() - 1;
        let slot = hash as usize & mask;
        let tag = (hash >> 32) as u32 & !(mask as u32);
        (slot, tag)
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![0; self.slots.len() * 2];
        for (key, entry) in self.keys.iter().zip(1..) {
            let (mut slot, tag) = self.hash(key);
            while self.slots[slot] != 0 {
                slot = (slot + 1) & (self.slots.len() - 1);
            }
            self.slots[slot] = entry | tag;
        }
    }
}

/// Numbers the distinct corners of triangles in the order they first come. Returns each corner's number, and the keys.
///
/// Stretches of triangles are welded side by side, in tables that fit the cache. Only their distinct keys then go
/// into the large table.
pub(crate) fn weld_corners<Triangle: Sync, const WORDS: usize>(
    triangles: &[Triangle],
    keys_of: impl Fn(&Triangle) -> [[u32; WORDS]; 3] + Sync,
) -> (Vec<u32>, Vec<[u32; WORDS]>) {
    const STRETCH: usize = 1 << 14;
    /// Bounds the memory of the small tables.
    const AT_ONCE: usize = 16 * STRETCH;
    let weld_stretch = |(stretch, numbers): (&[Triangle], &mut [u32])| {
        let mut own = Welder::with_capacity(stretch.len());
        for (triangle, numbers) in stretch.iter().zip(numbers.as_chunks_mut::<3>().0) {
            for (key, number) in keys_of(triangle).into_iter().zip(numbers) {
                *number = own.number(key);
            }
        }
        own.keys
    };

    // A closed surface has about half as many vertices as triangles.
    let mut all = Welder::with_capacity(triangles.len() / 2 + 2);
    let mut numbers = vec![0; 3 * triangles.len()];
    let mut renumbered = Vec::new();
    for (triangles, numbers) in triangles.chunks(AT_ONCE).zip(numbers.chunks_mut(3 * AT_ONCE)) {
        let stretches = triangles.par_chunks(STRETCH).zip(numbers.par_chunks_mut(3 * STRETCH));
        let own_keys: Vec<Vec<[u32; WORDS]>> = stretches.map(weld_stretch).collect();
        for (keys, numbers) in own_keys.iter().zip(numbers.chunks_mut(3 * STRETCH)) {
            renumbered.clear();
            for batch in keys.chunks(PREFETCHED_KEYS) {
                all.number_each(batch, &mut renumbered);
            }
            for number in numbers {
                *number = renumbered[*number as usize];
            }
        }
    }
    (numbers, all.keys)
}

/// The triangles around each point, where a point is all the vertices in one place. Flipping a triangle keeps it valid.
pub(crate) struct Fans {
    point_of_vertex: Vec<u32>,
    /// Where each point's stretch of `triangles` starts, and then where the last one's ends.
    starts: Vec<u32>,
    triangles: Vec<u32>,
}

impl Fans {
    pub fn of(positions: &[Vec3], triangles: &[[u32; 3]]) -> Self {
        let (point_of_vertex, point_count) = weld_positions(positions);
        Self::over(point_of_vertex, point_count, triangles)
    }

    /// Builds the fans of points that are known already.
    pub fn over(point_of_vertex: Vec<u32>, point_count: usize, triangles: &[[u32; 3]]) -> Self {
        // A counting sort: count each point's triangles, sum to where its stretch ends, and fill that backwards.
        let mut starts = vec![0; point_count + 1];
        for triangle in triangles {
            let Some(points) = distinct(&point_of_vertex, triangle) else { continue };
            for &point in &points {
                starts[point as usize] += 1;
            }
        }
        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let mut sorted = vec![0; end as usize];
        for (index, triangle) in triangles.iter().enumerate().rev() {
            let Some(points) = distinct(&point_of_vertex, triangle) else { continue };
            for &point in &points {
                let start = &mut starts[point as usize];
                *start -= 1;
                sorted[*start as usize] = index as u32;
            }
        }
        Self { point_of_vertex, starts, triangles: sorted }
    }

    pub fn point_count(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    /// `None` for a triangle that has collapsed to a line or a point: it is in no fan.
    #[inline]
    pub fn points(&self, triangle: &[u32; 3]) -> Option<[u32; 3]> {
        distinct(&self.point_of_vertex, triangle)
    }

    /// The triangles at a point, in ascending order.
    #[inline]
    pub fn around(&self, point: u32) -> &[u32] {
        &self.triangles[self.starts[point as usize] as usize..self.starts[point as usize + 1] as usize]
    }
}

/// Each vertex's point, and how many points there are.
fn weld_positions(positions: &[Vec3]) -> (Vec<u32>, usize) {
    let bounds = Bounds::of_positions(positions).or_unit();
    let cells_per_unit = (GRID_BITS - bounds.radius().log2().ceil()).exp2();
    let nearest_cell = |coordinate: f32| {
        let in_cells = f64::from(coordinate) * cells_per_unit;
        // Rounds without the library call that `round` is on baseline x86-64.
        (in_cells + 0.5_f64.copysign(in_cells)) as i64 as u32
    };

    let mut points = Welder::with_capacity(positions.len());
    let mut point_of_vertex = Vec::with_capacity(positions.len());
    let mut cells = Vec::new();
    for batch in positions.chunks(PREFETCHED_KEYS) {
        cells.clear();
        cells.extend(batch.iter().map(|position| position.to_array().map(nearest_cell)));
        points.number_each(&cells, &mut point_of_vertex);
    }
    (point_of_vertex, points.keys.len())
}

/// A triangle's three points, unless two of them are one.
#[inline]
fn distinct(point_of_vertex: &[u32], &[a, b, c]: &[u32; 3]) -> Option<[u32; 3]> {
    let [a, b, c] = [point_of_vertex[a as usize], point_of_vertex[b as usize], point_of_vertex[c as usize]];
    (a != b && b != c && c != a).then_some([a, b, c])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn welding_in_stretches_numbers_as_one_table_does() {
        let triangles: Vec<u32> = (0..300_000).collect();
        let keys_of = |&triangle: &u32| [[triangle / 2], [triangle % 1000], [triangle + 7]];
        let mut one_table = Welder::with_capacity(0);
        let expected: Vec<u32> = triangles.iter().flat_map(keys_of).map(|key| one_table.number(key)).collect();
        assert!(weld_corners(&triangles, keys_of) == (expected, one_table.keys));
    }

    #[test]
    fn numbers_stay_as_the_table_grows() {
        let mut welder = Welder::with_capacity(0);
        for _ in 0..2 {
            assert!((0..5000).all(|number| welder.number([number / 7, number % 7]) == number));
        }
    }
}
