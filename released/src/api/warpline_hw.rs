// Written by `make record-release`. If a line fails, mend the API, not the line.
const _: () = { fn f(a: &warpline_hw::Error) { match a { warpline_hw::Error::Config(a0) => { let _: &warpline_spec::ConfigError = a0; } warpline_hw::Error::Metric(a0) => { let _: &warpline_spec::Metric = a0; } warpline_hw::Error::FrameBits(a0) => { let _: &usize = a0; } warpline_hw::Error::Baud { clock_hz: a0, baud: a1 } => { let _: &u32 = a0; let _: &u32 = a1; } warpline_hw::Error::Buffers(a0) => { let _: &warpline_spec::link::Buffers = a0; } warpline_hw::Error::Design(a0) => { let _: &std::string::String = a0; } _ => { } } } };
const _: () = { fn f(a: warpline_hw::Error) -> impl std::marker::Send + std::marker::Sync + std::fmt::Debug + std::error::Error + std::fmt::Display + std::convert::From<warpline_spec::ConfigError> { a } };
const _: () = { fn f(a: &warpline_hw::Uart) { match a { warpline_hw::Uart { clock_hz: a0, baud: a1 } => { let _: &u32 = a0; let _: &u32 = a1; } } } };
const _: () = { fn f(a: warpline_hw::Uart) -> impl std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq { a } };
const _: () = { fn f(a0: &warpline_spec::Config) -> usize { warpline_hw::column_bits(a0) } };
const _: () = { fn f(a0: &warpline_spec::Config) -> std::result::Result<std::string::String, warpline_hw::Error> { warpline_hw::core_verilog(a0) } };
const _: () = { fn f(a0: &warpline_spec::Config) -> std::result::Result<std::string::String, warpline_hw::Error> { warpline_hw::device_verilog(a0) } };
const _: () = { fn f(a0: &warpline_spec::Config, a1: warpline_hw::Uart, a2: warpline_spec::link::Buffers) -> std::result::Result<std::string::String, warpline_hw::Error> { warpline_hw::link_verilog(a0, a1, a2) } };
