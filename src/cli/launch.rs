//! Being started from the desktop, by a double click or a dropped file, instead of from a shell.

/// Windows gives a program that the desktop starts a console of its own. Other desktops name the command themselves.
#[cfg(windows)]
pub(super) fn is_from_desktop() -> bool {
    use std::io::IsTerminal;
    std::io::stdin().is_terminal() && std::io::stderr().is_terminal() && crate::gpu::console::is_alone()
}

#[cfg(not(windows))]
pub(super) fn is_from_desktop() -> bool {
    false
}

/// Waits for Enter, because a console that Windows opened for the program closes with it.
pub(super) fn keep_error_on_screen() {
    crate::terminal::say("note", "press Enter to close this window");
    // There is nothing left to do about a failure.
    let _ = std::io::stdin().read_line(&mut String::new());
}
