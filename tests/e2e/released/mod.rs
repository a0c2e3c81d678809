//! What release 0.1.0 offered to programs, scripts and stored files. Every test here passes against
//! that release. Add to them; change one only where it pins a wrong result.

mod api;
mod flags;
mod outputs;
mod settings;
mod stored;
