//! Laws of positive random times and sizes.
