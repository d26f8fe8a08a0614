//! Tests of the library through its public API.

mod adapters;
mod course;
mod damage;
mod diagnosis;
mod explain;
mod golden;
mod inputs;
mod layers;
mod native;
mod prefix_code;
mod reference;
mod side_file;
mod streams;
mod trees;
