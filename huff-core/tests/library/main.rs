//! Tests of the library through its public API.

mod adapters;
mod course;
mod damage;
mod diagnosis;
mod explain;
mod golden;
mod inputs;
mod native;
mod reference;
mod side_file;
mod streams;
