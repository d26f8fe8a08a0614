//! Tests of the library through its public API.

mod adapters;
mod choosing;
mod course;
mod damage;
mod descriptions;
mod diagnosis;
mod explain;
mod golden;
mod imports;
mod inputs;
mod layers;
mod layouts;
mod more_courses;
mod mutants;
mod native;
mod planes;
mod prefix_code;
mod reader_model;
mod reference;
mod seeking;
mod side_file;
mod streams;
mod textbook;
mod threads;
mod trees;
