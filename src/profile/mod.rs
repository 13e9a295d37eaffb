//! Statistics and reports of timings.
