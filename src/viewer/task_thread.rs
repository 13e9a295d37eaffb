//! A thread that works for the window, so that the controls never wait for it.

use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::thread::JoinHandle;

use super::waker::Waker;
use crate::{Error, Result};

/// It does its tasks in order. Dropping it waits for those that were sent.
pub(super) struct TaskThread<Task, Reply> {
    /// Dropping the sender ends the thread.
    tasks: Option<Sender<Task>>,
    replies: Receiver<Reply>,
    thread: Option<JoinHandle<()>>,
}

impl<Task: Send + 'static, Reply: Send + 'static> TaskThread<Task, Reply> {
    /// `work` gets each task, and a function that sends the window a reply and wakes it.
    pub fn start(waker: &Waker, mut work: impl FnMut(Task, &dyn Fn(Reply)) + Send + 'static) -> Self {
        let (tasks, task_receiver) = mpsc::channel();
        let (reply_sender, replies) = mpsc::channel();
        let waker = waker.clone();
        let thread = std::thread::spawn(move || {
            let reply = |reply: Reply| {
                // Nobody listens once the window is closing.
                let _ = reply_sender.send(reply);
                waker.wake();
            };
            for task in task_receiver {
                work(task, &reply);
            }
        });
        Self { tasks: Some(tasks), replies, thread: Some(thread) }
    }

    pub fn send(&self, task: Task) {
        if let Some(tasks) = &self.tasks {
            // If the thread has crashed, `receive` says so.
            let _ = tasks.send(task);
        }
    }

    /// The next reply, if one has come. It fails if the thread has crashed.
    pub fn receive(&self) -> Result<Option<Reply>> {
        match self.replies.try_recv() {
            Ok(reply) => Ok(Some(reply)),
            Err(TryRecvError::Empty) => Ok(None),
            Err(TryRecvError::Disconnected) => Err(Error::crashed()),
        }
    }
}

impl<Task, Reply> Drop for TaskThread<Task, Reply> {
    fn drop(&mut self) {
        self.tasks = None;
        if let Some(thread) = self.thread.take() {
            // A panic has printed its own message.
            let _ = thread.join();
        }
    }
}
