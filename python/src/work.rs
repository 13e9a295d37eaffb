//! Runs the library's work on other threads, so that the caller lets go of the GIL and still hears Ctrl-C.
//!
//! A fork copies no threads. Work that needs no device has a pool that is made anew in each process. Drawing cannot
//! start again, as the driver's own threads are gone too, and so is refused in a child of a process that has drawn.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
const NO_PROCESS: u32 = 0;

static DRAWING_PROCESS: AtomicU32 = AtomicU32::new(NO_PROCESS);
/// Both are locked only under the GIL, so a fork never finds one locked.
static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);
static DRAWING_THREADS: Mutex<Vec<(Arc<AtomicBool>, JoinHandle<()>)>> = Mutex::new(Vec::new());

/// What a piece of work gave, or `None` if it panicked.
type Outcome<T> = Option<acetate::Result<T>>;

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Does work that needs no device.
pub fn run<T: Send + 'static>(py: Python, work: impl FnOnce() -> acetate::Result<T> + Send + 'static) -> PyResult<T> {
    let (sender, receiver) = mpsc::sync_channel(1);
    pool()?.spawn(move || {
        // Nobody listens after Ctrl-C.
        let _ = sender.send(panic::catch_unwind(AssertUnwindSafe(work)).ok());
    });
    receive(py, &Mutex::new(receiver))?.ok_or_else(errors::crashed)
}

fn pool() -> PyResult<&'static ThreadPool> {
    let mut slot = locked(&POOL);
    if let Some((process, pool)) = *slot
        && process == std::process::id()
    {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().build().map_err(|error| errors::Error::new_err(error.to_string()))?;
    let pool = &*Box::leak(Box::new(pool));
    *slot = Some((std::process::id(), pool));
    Ok(pool)
}

/// Whether this process was forked from one that had drawn.
pub fn has_lost_driver() -> bool {
    ![NO_PROCESS, std::process::id()].contains(&DRAWING_PROCESS.load(SeqCst))
}

/// Drawing that is under way, and gives any number of results. Dropping it stops it after the picture at hand.
pub struct DeviceWork<T> {
    results: Mutex<Receiver<Outcome<T>>>,
    is_cancelled: Arc<AtomicBool>,
}

/// What the drawing thread sends its results through.
pub struct Results<T> {
    sender: SyncSender<Outcome<T>>,
    pub is_cancelled: Arc<AtomicBool>,
}

impl<T> Results<T> {
    /// Waits for room, unless the drawing is cancelled meanwhile.
    pub fn send(&self, value: T) {
        self.send_outcome(Some(Ok(value)));
    }

    fn send_outcome(&self, mut outcome: Outcome<T>) {
        const RETRY_INTERVAL: Duration = Duration::from_millis(2);
        while let Err(mpsc::TrySendError::Full(unsent)) = self.sender.try_send(outcome) {
            if self.is_cancelled.load(SeqCst) {
                return;
            }
            outcome = unsent;
            std::thread::sleep(RETRY_INTERVAL);
        }
    }
}

impl<T: Send + 'static> DeviceWork<T> {
    pub fn start(_: Python, work: impl FnOnce(&Results<T>) -> acetate::Result<()> + Send + 'static) -> PyResult<Self> {
        const MOST_WAITING: usize = 2;
        if has_lost_driver() {
            return Err(errors::forked());
        }
        DRAWING_PROCESS.store(std::process::id(), SeqCst);

        let (sender, receiver) = mpsc::sync_channel(MOST_WAITING);
        let is_cancelled = Arc::new(AtomicBool::new(false));
        let results = Results { sender, is_cancelled: is_cancelled.clone() };
        let thread = std::thread::Builder::new().spawn(move || {
            match panic::catch_unwind(AssertUnwindSafe(|| work(&results))) {
                Ok(Ok(())) => {}
                Ok(Err(error)) => results.send_outcome(Some(Err(error))),
                Err(_) => results.send_outcome(None),
            }
        })?;

        let mut threads = locked(&DRAWING_THREADS);
        threads.retain(|(_, thread)| !thread.is_finished());
        threads.push((is_cancelled.clone(), thread));
        Ok(Self { results: Mutex::new(receiver), is_cancelled })
    }

    /// `None` once the work has ended.
    pub fn next(&self, py: Python) -> PyResult<Option<T>> {
        if has_lost_driver() {
            return Err(errors::forked());
        }
        receive(py, &self.results).inspect_err(|_| self.is_cancelled.store(true, SeqCst))
    }
}

impl<T> Drop for DeviceWork<T> {
    fn drop(&mut self) {
        self.is_cancelled.store(true, SeqCst);
    }
}

fn receive<T: Send>(py: Python, results: &Mutex<Receiver<Outcome<T>>>) -> PyResult<Option<T>> {
    loop {
        match py.detach(|| locked(results).recv_timeout(SIGNAL_INTERVAL)) {
            Ok(Some(result)) => return result.map(Some).map_err(errors::exception),
            Ok(None) => return Err(errors::crashed()),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
        }
    }
}

/// Cancels all drawing and waits for it. A driver that is still at work may crash as the process exits.
#[pyfunction]
pub fn stop_drawing(py: Python) {
    if has_lost_driver() {
        return;
    }
    let threads = std::mem::take(&mut *locked(&DRAWING_THREADS));
    for (is_cancelled, _) in &threads {
        is_cancelled.store(true, SeqCst);
    }
    py.detach(|| {
        for (_, thread) in threads {
            // Its work catches any panic.
            let _ = thread.join();
        }
    });
}
