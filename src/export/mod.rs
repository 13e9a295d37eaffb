//! Images, animations and sprite sheets as files.
