//! Ctrl-C and `kill` end the process at once, but take its unfinished files with it.

use crate::export;

/// If the handler cannot be set up, the worst outcome is a hidden temporary file, so that is no error.
#[cfg(unix)]
pub(super) fn leave_no_drafts() {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else { return };
    std::thread::spawn(move || {
        // Once SIGXFSZ is caught, a write past `ulimit -f` fails as one to a full disk does.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            export::discard_drafts();
            // Dying by the signal is what stops a shell loop around us.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    });
}

#[cfg(windows)]
pub(super) fn leave_no_drafts() {
    let _ = ctrlc::set_handler(|| {
        export::discard_drafts();
        std::process::exit(130);
    });
}
