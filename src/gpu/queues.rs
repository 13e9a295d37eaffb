//! A device's queues. Vulkan lets only one thread use a queue at a time, so each is behind a lock.

use std::sync::{Mutex, MutexGuard};

use ash::vk;

use crate::lock::locked;

pub(super) struct Queues {
    drawing: Mutex<vk::Queue>,
    /// NVIDIA's driver waits for the display inside a present. With a queue of its own, that holds up no other
    /// thread's submissions. It is of the same family, so images pass between the two without a change of owner.
    presenting: Option<Mutex<vk::Queue>>,
}

impl Queues {
    /// How many to create, of a family that offers this many.
    pub fn count(offered: u32, has_window: bool) -> u32 {
        if has_window { offered.min(2) } else { 1 }
    }

    /// `get` gives the queue of each index below `count`.
    pub fn new(count: u32, get: impl Fn(u32) -> vk::Queue) -> Self {
        let presenting = if count > 1 { Some(Mutex::new(get(1))) } else { None };
        Self { drawing: Mutex::new(get(0)), presenting }
    }

    pub fn lock_for_drawing(&self) -> MutexGuard<'_, vk::Queue> {
        locked(&self.drawing)
    }

    pub fn lock_for_presenting(&self) -> MutexGuard<'_, vk::Queue> {
        locked(self.presenting.as_ref().unwrap_or(&self.drawing))
    }
}

#[cfg(test)]
mod tests {
    use ash::vk::Handle;

    use super::*;

    #[test]
    fn a_present_that_blocks_leaves_the_drawing_queue_free_wherever_there_are_two() {
        for (offered, has_window, presents_apart) in [(16, true, true), (1, true, false), (16, false, false)] {
            let queues = Queues::new(Queues::count(offered, has_window), |index| {
                assert!(index < offered);
                vk::Queue::from_raw(100 + u64::from(index))
            });

            let presenting = queues.lock_for_presenting();
            assert_eq!(queues.drawing.try_lock().is_ok(), presents_apart);
            assert_eq!(presenting.as_raw(), if presents_apart { 101 } else { 100 });
        }
    }
}
