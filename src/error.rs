//! The one error type.

use std::fmt::{self, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::sync::Arc;

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong. Its text names the file or setting, the cause and, where there is one, the cure.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// A cure that only the command line offers.
    flag_advice: Option<String>,
    source: Option<Arc<dyn std::error::Error + Send + Sync>>,
}

/// Who can mend an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option, name or setting that the caller gave is wrong.
    Usage,
    /// A file could not be read or understood.
    Input,
    /// A file could not be written.
    Output,
    /// There is no usable Vulkan device, or the work is beyond it.
    Device,
    /// The caller's own, from [`Error::other`].
    Other,
    /// The caller stopped the work, by the flag of [`Renderer::set_cancel_flag`](crate::Renderer::set_cancel_flag).
    Cancelled,
}

impl Error {
    /// Wraps an error or a message of your own, for a callback to stop the work with.
    ///
    /// It comes back from the call that ran the callback, with your error as its
    /// [`source`](std::error::Error::source).
    ///
    /// ```
    /// use std::error::Error as _;
    ///
    /// use acetate::{Error, Motion, Progress, Renderer, Scene, Style, View};
    ///
    /// let scene = Scene::load("builtin:cube")?;
    /// let view = View::new(16, 16);
    /// let send = |_, _: Progress| Err(Error::other(std::io::Error::from(std::io::ErrorKind::BrokenPipe)));
    /// let outcome = Renderer::new()?.render_frames(&scene, &Style::default(), &view, &Motion::default(), send);
    /// assert!(outcome.unwrap_err().source().is_some_and(|source| source.is::<std::io::Error>()));
    /// # acetate::Result::Ok(())
    /// ```
    pub fn other(source: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        let source = source.into();
        Self::new(ErrorKind::Other, &source).caused_by(source)
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), flag_advice: None, source: None }
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn output(message: impl Display) -> Self {
        Self::new(ErrorKind::Output, message)
    }

    pub(crate) fn device(message: impl Display) -> Self {
        Self::new(ErrorKind::Device, message)
    }

    /// For a thread that must go on after drawing has panicked.
    pub(crate) fn crashed() -> Self {
        Self::device("drawing crashed, which is a bug in Acetate")
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "the work was cancelled")
    }

    /// Keeps the system's or a library's error, for `source()`.
    pub(crate) fn caused_by(mut self, source: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        self.source = Some(source.into().into());
        self
    }

    /// Adds a cure in terms of flags, which users of the library are not shown.
    pub(crate) fn with_flag_advice(mut self, advice: impl Display) -> Self {
        self.flag_advice = Some(advice.to_string());
        self
    }

    /// The text for a user of the command line.
    pub(crate) fn text_with_flag_advice(&self) -> String {
        match &self.flag_advice {
            Some(advice) => format!("{}; {advice}", self.message),
            None => self.message.clone(),
        }
    }

    /// Changes the text, and keeps the kind, the advice and the source.
    pub(crate) fn reworded(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        self.message = reword(&self.message);
        self
    }

    /// Says what the message is about: `subject: message`.
    pub(crate) fn about(self, subject: impl Display) -> Self {
        self.reworded(|message| format!("{subject}: {message}"))
    }

    /// Blames the contents of a file, whatever the kind was.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.kind = ErrorKind::Input;
        self.about(path.display())
    }
}

impl Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        let source = self.source.as_deref()?;
        Some(source)
    }
}

// The source is only ever read, so a panic cannot leave it half changed.
impl UnwindSafe for Error {}
impl RefUnwindSafe for Error {}

#[cfg(test)]
mod tests {
    use std::error::Error as _;

    use super::*;

    #[test]
    fn the_source_and_the_advice_outlast_added_context() {
        let cause = std::io::Error::from(std::io::ErrorKind::NotFound);
        let error = Error::usage("too large").caused_by(cause).with_flag_advice("use --size");
        let error = error.about("the picture").in_file(Path::new("a.png"));

        assert_eq!(error.to_string(), "a.png: the picture: too large");
        assert_eq!(error.text_with_flag_advice(), "a.png: the picture: too large; use --size");
        assert!(error.source().unwrap().is::<std::io::Error>());
    }
}
