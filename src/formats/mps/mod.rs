//! The MPS format, fixed and free.

mod cards;
mod reader;
mod writer;

pub(super) use reader::read;
pub(super) use writer::write;
