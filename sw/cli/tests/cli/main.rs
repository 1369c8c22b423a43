//! The binary, as a user runs it. These are one program, so that the slow tests overlap.

mod accuracy;
mod align;
mod cache;
mod classes;
mod common;
mod emulated_board;
mod enrolment;
mod fpga_flow;
mod learned;
mod listen;
mod manual;
mod real_files;
mod recognize;
mod recordings;
mod released;
mod report;
mod spot;
mod standalone;
mod threads;
mod verify;
