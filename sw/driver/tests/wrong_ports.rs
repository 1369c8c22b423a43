//! Each kind of wrong port is named, within seconds. Pseudo-terminals play the ports.

#![cfg(unix)]

use std::io::{Read, Write};
use std::time::{Duration, Instant};

use serialport::{SerialPort, TTYPort};
use warpline_driver::{Fault, Port, SerialError, SerialSession, Transport};
use warpline_spec::reply::VERSION;
use warpline_spec::serial::encode_packet;

/// A port on which `device` gives the answer to whatever is sent. It ends with the port.
fn port(mut device: impl FnMut(&[u8]) -> Option<Vec<u8>> + Send + 'static) -> Port {
    let (mut far_end, near_end) = TTYPort::pair().unwrap();
    let port = Port::open(&near_end.name().unwrap()).unwrap();
    far_end.set_timeout(Duration::from_secs(10)).unwrap();
    std::thread::spawn(move || {
        let mut bytes = [0; 256];
        while let Some(answer) = far_end.read(&mut bytes).ok().and_then(|n| device(&bytes[..n])) {
            far_end.write_all(&answer).ok();
        }
    });
    port
}

fn refusal(port: Port) -> Fault {
    let start = Instant::now();
    let fault = SerialSession::open(port).err().unwrap().fault;
    assert!(start.elapsed() < Duration::from_secs(10), "{fault}");
    fault
}

#[test]
fn a_missing_port_and_a_plain_file_are_named() {
    for path in ["/no/such/port", "/dev/null"] {
        let error = Port::open(path).err().unwrap();
        assert!(matches!(error.fault, Fault::NoPort(_)), "{error}");
        assert!(error.to_string().starts_with(path), "{error}");
    }
}

#[test]
fn a_port_in_use_is_busy() {
    let (_far_end, near_end) = TTYPort::pair().unwrap();
    let path = near_end.name().unwrap();
    let _first = Port::open(&path).unwrap();
    assert!(matches!(Port::open(&path), Err(SerialError { fault: Fault::Busy, .. })));
}

#[test]
fn a_silent_device_is_given_up_on() {
    assert!(matches!(refusal(port(|_| Some(Vec::new()))), Fault::Silent));
}

#[test]
fn another_kind_of_device_is_given_up_on() {
    assert!(matches!(refusal(port(|_| Some(b"login: ".to_vec()))), Fault::Garbled(_)));
}

#[test]
fn a_loopback_is_not_taken_for_a_device() {
    assert!(matches!(refusal(port(|sent| Some(sent.to_vec()))), Fault::Echo));
}

#[test]
fn another_version_is_named() {
    let fault = refusal(port(|_| Some(encode_packet(&[VERSION + 1, 0, 0]))));
    assert!(matches!(fault, Fault::Version(version) if version == VERSION + 1), "{fault}");
}

#[test]
fn a_device_that_is_unplugged_or_falls_silent_in_mid_session_is_an_error() {
    for (afterwards, expected) in [(None, "the port failed"), (Some(vec![]), "does not answer")] {
        let mut opened = Some(encode_packet(&[VERSION, 0, 1, 0x44, 0, 0, 0, 0, 0, 0]));
        let mut session =
            SerialSession::open(port(move |_| opened.take().or(afterwards.clone()))).unwrap();
        let error = session.exchange(&[0], 0).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
