// Written by `make record-release`. If a line fails, mend the API, not the line.
const _: u64 = warpline_testbench::CASES_IN_A_BLOCK;
const _: () = { fn f(a: &warpline_testbench::Campaign) { match a { warpline_testbench::Campaign { seed: a0, cases: a1, arrays: a2 } => { let _: &u64 = a0; let _: &std::ops::Range<u64> = a1; let _: &std::vec::Vec<warpline_spec::Config> = a2; } } } };
const _: () = { fn f<'s>(a0: &'s warpline_testbench::Campaign, a1: u64) -> (warpline_spec::Config, warpline_testbench::Case) { <warpline_testbench::Campaign>::case(a0, a1) } };
const _: () = { fn f<'s>(a0: &'s warpline_testbench::Campaign, a1: usize, a2: &warpline_testbench::Open<'_>, a3: &(dyn std::ops::Fn(u64) + std::marker::Sync)) -> std::result::Result<warpline_testbench::Report, warpline_dp::Error> { <warpline_testbench::Campaign>::run(a0, a1, a2, a3) } };
const _: () = { fn f<'s>(a0: &'s warpline_testbench::Campaign, a1: usize, a2: &warpline_testbench::Open<'_>, a3: &(dyn std::ops::Fn(u64) + std::marker::Sync)) -> std::result::Result<warpline_testbench::Report, warpline_dp::Error> { <warpline_testbench::Campaign>::search(a0, a1, a2, a3) } };
const _: () = { fn f(a: warpline_testbench::Campaign) -> impl std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug { a } };
const _: () = { fn f(a: &warpline_testbench::Case) { match a { warpline_testbench::Case { .. } => { } } } };
const _: () = { fn f<'s>(a0: &'s warpline_testbench::Case, a1: &mut (dyn warpline_dp::Engine)) -> std::result::Result<std::vec::Vec<warpline_dp::Outcome>, warpline_dp::Error> { <warpline_testbench::Case>::run(a0, a1) } };
const _: () = { fn f(a0: &warpline_spec::Config, a1: u64) -> warpline_testbench::Case { <warpline_testbench::Case>::random(a0, a1) } };
const _: () = { fn f(a: warpline_testbench::Case) -> impl std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::fmt::Display { a } };
const _: () = { fn f(a: &warpline_testbench::Corner) { match a { warpline_testbench::Corner::Saturation => { } warpline_testbench::Corner::Tie => { } warpline_testbench::Corner::NoPath => { } warpline_testbench::Corner::StripEdge => { } warpline_testbench::Corner::PartStrip => { } warpline_testbench::Corner::OneFrameTemplate => { } warpline_testbench::Corner::FullMemory => { } warpline_testbench::Corner::LinkExpiry => { } warpline_testbench::Corner::Window => { } warpline_testbench::Corner::Trial => { } warpline_testbench::Corner::Offset => { } warpline_testbench::Corner::Summary => { } warpline_testbench::Corner::Grammar => { } warpline_testbench::Corner::Stall => { } warpline_testbench::Corner::Reset => { } _ => { } } } };
const _: &[warpline_testbench::Corner] = <warpline_testbench::Corner>::ALL;
const _: () = { fn f(a0: warpline_testbench::Corner) -> &'static str { <warpline_testbench::Corner>::name(a0) } };
const _: () = { fn f(a: warpline_testbench::Corner) -> impl std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq { a } };
const _: usize = warpline_testbench::FIXED_ARRAYS;
const _: () = { fn f(a: &warpline_testbench::Failure) { match a { warpline_testbench::Failure { config: a0, numbers: a1, cases: a2, difference: a3, .. } => { let _: &warpline_spec::Config = a0; let _: &std::ops::Range<u64> = a1; let _: &std::vec::Vec<warpline_testbench::Case> = a2; let _: &std::string::String = a3; } } } };
const _: () = { fn f(a: warpline_testbench::Failure) -> impl std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug { a } };
const _: () = { fn f<'a>(a: Box<warpline_testbench::Open<'a>>) -> Box<(dyn std::ops::Fn(&warpline_spec::Config) -> std::result::Result<std::boxed::Box<(dyn warpline_testbench::Subject)>, warpline_dp::Error> + std::marker::Sync + 'a)> { a } };
const _: () = { fn f(a: &warpline_testbench::Report) { match a { warpline_testbench::Report { tally: a0, failure: a1, .. } => { let _: &warpline_testbench::Tally = a0; let _: &std::option::Option<warpline_testbench::Failure> = a1; } } } };
const _: () = { fn f(a: warpline_testbench::Report) -> impl std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default { a } };
const _: () = { fn f<'s, T: warpline_testbench::Subject>(a0: &'s mut T) -> std::option::Option<&'s mut warpline_sim::Simulator> { <T as warpline_testbench::Subject>::simulator(a0) } };
const _: () = { fn f(a: &dyn warpline_testbench::Subject) {} };
impl warpline_testbench::Subject for crate::UserType {  }
const _: () = { fn f(a: &warpline_testbench::Tally) { match a { warpline_testbench::Tally { cases: a0, scores: a1, .. } => { let _: &u64 = a0; let _: &u64 = a1; } } } };
const _: () = { fn f<'s>(a0: &'s warpline_testbench::Tally, a1: warpline_testbench::Corner) -> u64 { <warpline_testbench::Tally>::reached(a0, a1) } };
const _: () = { fn f(a: warpline_testbench::Tally) -> impl std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default { a } };
const _: () = { fn f(a0: u64) -> std::vec::Vec<warpline_spec::Config> { warpline_testbench::arrays(a0) } };
const _: () = { fn f(a0: &mut (dyn warpline_testbench::Subject), a1: &warpline_testbench::Case, a2: &mut warpline_testbench::Tally) -> std::result::Result<std::option::Option<std::string::String>, warpline_dp::Error> { warpline_testbench::lock_step(a0, a1, a2) } };
