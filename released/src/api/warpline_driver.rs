// Written by `make record-release`. If a line fails, mend the API, not the line.
const _: () = { fn f<T>(a: &warpline_driver::Driver<T>) { match a { warpline_driver::Driver { .. } => { } } } };
const _: () = { fn f<T: warpline_driver::Transport>(a0: T) -> std::result::Result<warpline_driver::Driver<T>, warpline_dp::Error> { <warpline_driver::Driver<T>>::connect(a0) } };
const _: () = { fn f<'s, T: warpline_driver::Transport>(a0: &'s mut warpline_driver::Driver<T>) -> &'s mut T { <warpline_driver::Driver<T>>::transport(a0) } };
const _: () = { fn f<T>(a: warpline_driver::Driver<T>) -> impl std::marker::Send where T: std::marker::Send { a } };
const _: () = { fn f<T>(a: warpline_driver::Driver<T>) -> impl std::marker::Sync where T: std::marker::Sync { a } };
const _: () = { fn f<T: warpline_driver::Transport>(a: warpline_driver::Driver<T>) -> impl warpline_dp::Engine { a } };
const _: () = { fn f(a: &warpline_driver::Fault) { match a { warpline_driver::Fault::NoPort(a0) => { let _: &std::string::String = a0; } warpline_driver::Fault::Forbidden => { } warpline_driver::Fault::Busy => { } warpline_driver::Fault::Io(a0) => { let _: &std::io::Error = a0; } warpline_driver::Fault::Silent => { } warpline_driver::Fault::Garbled(a0) => { let _: &usize = a0; } warpline_driver::Fault::Echo => { } warpline_driver::Fault::Version(a0) => { let _: &u8 = a0; } warpline_driver::Fault::Reset => { } warpline_driver::Fault::Malformed => { } warpline_driver::Fault::Ended => { } _ => { } } } };
const _: () = { fn f(a: warpline_driver::Fault) -> impl std::marker::Send + std::marker::Sync + std::fmt::Debug + std::error::Error + std::fmt::Display + std::convert::From<std::io::Error> { a } };
const _: () = { fn f<'s, T: warpline_driver::Line>(a0: &'s T) -> &'s str { <T as warpline_driver::Line>::name(a0) } };
const _: () = { fn f<'s, T: warpline_driver::Line>(a0: &'s mut T, a1: u32) -> std::io::Result<()> { <T as warpline_driver::Line>::set_baud(a0, a1) } };
const _: () = { fn f<'s, T: warpline_driver::Line>(a0: &'s mut T, a1: &[u8]) -> std::io::Result<()> { <T as warpline_driver::Line>::send(a0, a1) } };
const _: () = { fn f<'s, T: warpline_driver::Line>(a0: &'s mut T, a1: std::time::Duration) -> std::io::Result<std::vec::Vec<u8>> { <T as warpline_driver::Line>::receive(a0, a1) } };
const _: () = { fn f(a: &dyn warpline_driver::Line) {} };
impl warpline_driver::Line for crate::UserType { fn name(self: &Self) -> &str { unreachable!() } fn set_baud(self: &mut Self, baud: u32) -> std::io::Result<()> { unreachable!() } fn send(self: &mut Self, bytes: &[u8]) -> std::io::Result<()> { unreachable!() } fn receive(self: &mut Self, patience: std::time::Duration) -> std::io::Result<std::vec::Vec<u8>> { unreachable!() } }
const _: () = { fn f<L>(a: &warpline_driver::Link<L>) { match a { warpline_driver::Link { .. } => { } } } };
const _: () = { fn f<L: warpline_driver::Line>(a0: L) -> std::result::Result<warpline_driver::Link<L>, warpline_driver::LinkError> { <warpline_driver::Link<L>>::open(a0) } };
const _: () = { fn f<'s, L: warpline_driver::Line>(a0: &'s mut warpline_driver::Link<L>) -> &'s mut L { <warpline_driver::Link<L>>::line(a0) } };
const _: () = { fn f<'s, L: warpline_driver::Line>(a0: &'s warpline_driver::Link<L>) -> u32 { <warpline_driver::Link<L>>::baud(a0) } };
const _: () = { fn f<'s, L: warpline_driver::Line>(a0: &'s warpline_driver::Link<L>) -> warpline_driver::Traffic { <warpline_driver::Link<L>>::traffic(a0) } };
const _: () = { fn f<L>(a: warpline_driver::Link<L>) -> impl std::marker::Send where L: std::marker::Send { a } };
const _: () = { fn f<L>(a: warpline_driver::Link<L>) -> impl std::marker::Sync where L: std::marker::Sync { a } };
const _: () = { fn f<L: warpline_driver::Line>(a: warpline_driver::Link<L>) -> impl warpline_driver::Transport { a } };
const _: () = { fn f(a: &warpline_driver::LinkError) { match a { warpline_driver::LinkError { port: a0, fault: a1 } => { let _: &std::string::String = a0; let _: &warpline_driver::Fault = a1; } } } };
const _: () = { fn f(a: warpline_driver::LinkError) -> impl std::marker::Send + std::marker::Sync + std::fmt::Debug + std::error::Error + std::fmt::Display { a } };
const _: () = { fn f(a: warpline_dp::Error) -> impl std::convert::From<warpline_driver::LinkError> { a } };
const _: () = { fn f(a: &warpline_driver::Port) { match a { warpline_driver::Port { .. } => { } } } };
const _: () = { fn f(a0: &str) -> std::result::Result<warpline_driver::Port, warpline_driver::LinkError> { <warpline_driver::Port>::open(a0) } };
const _: () = { fn f(a: warpline_driver::Port) -> impl std::marker::Send + warpline_driver::Line { a } };
const _: () = { fn f(a: &warpline_driver::Traffic) { match a { warpline_driver::Traffic { bytes_sent: a0, bytes_received: a1, round_trips: a2, retries: a3, .. } => { let _: &u64 = a0; let _: &u64 = a1; let _: &u64 = a2; let _: &u64 = a3; } } } };
const _: () = { fn f(a: warpline_driver::Traffic) -> impl std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq { a } };
const _: () = { fn f<'s, T: warpline_driver::Transport>(a0: &'s T) -> &'s str { <T as warpline_driver::Transport>::name(a0) } };
const _: () = { fn f<'s, T: warpline_driver::Transport>(a0: &'s mut T, a1: &[u8], a2: usize) -> std::result::Result<std::vec::Vec<u8>, warpline_dp::Error> { <T as warpline_driver::Transport>::exchange(a0, a1, a2) } };
const _: () = { fn f<'s, T: warpline_driver::Transport>(a0: &'s T) -> u64 { <T as warpline_driver::Transport>::cycles(a0) } };
const _: () = { fn f(a: &dyn warpline_driver::Transport) {} };
impl warpline_driver::Transport for crate::UserType { fn name(self: &Self) -> &str { unreachable!() } fn exchange(self: &mut Self, commands: &[u8], reply_bytes: usize) -> std::result::Result<std::vec::Vec<u8>, warpline_dp::Error> { unreachable!() } fn cycles(self: &Self) -> u64 { unreachable!() } }
