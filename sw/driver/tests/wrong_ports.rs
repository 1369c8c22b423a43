//! Each kind of wrong port is named, within seconds. Pseudo-terminals play the ports.

#![cfg(unix)]

use std::io::{self, Read, Write};
use std::time::Duration;

use serialport::{SerialPort, TTYPort};
use warpline_driver::{Fault, Port, SerialError, SerialLine, SerialSession, Transport};
use warpline_spec::reply::VERSION;
use warpline_spec::serial::encode_packet;

/// Only a test that has hung waits this long.
const HANG_LIMIT: Duration = Duration::from_secs(600);

/// A real port, with a device at its far end that answers before `send` returns. A wait for
/// bytes that will never come is counted and not waited, so the computer's speed does not matter.
struct ScriptedPort<D> {
    port: Port,
    /// `None` once the device is unplugged.
    far_end: Option<TTYPort>,
    device: D,
    unread_bytes: usize,
    waited: Duration,
}

/// What a device answers to a request, or `None` if it is unplugged.
trait Device: FnMut(&[u8]) -> Option<Vec<u8>> {}
impl<D: FnMut(&[u8]) -> Option<Vec<u8>>> Device for D {}

fn port<D: FnMut(&[u8]) -> Option<Vec<u8>>>(device: D) -> ScriptedPort<D> {
    let (mut far_end, near_end) = TTYPort::pair().unwrap();
    let port = Port::open(&near_end.name().unwrap()).unwrap();
    far_end.set_timeout(HANG_LIMIT).unwrap();
    ScriptedPort { port, far_end: Some(far_end), device, unread_bytes: 0, waited: Duration::ZERO }
}

impl<D: Device> SerialLine for ScriptedPort<D> {
    fn name(&self) -> &str {
        self.port.name()
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.port.set_baud(baud)
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.port.send(bytes)?;
        let Some(far_end) = &mut self.far_end else { return Ok(()) };
        let mut request = vec![0; bytes.len()];
        far_end.read_exact(&mut request).unwrap();
        match (self.device)(&request) {
            Some(answer) => {
                far_end.write_all(&answer).unwrap();
                self.unread_bytes += answer.len();
            }
            None => self.far_end = None,
        }
        Ok(())
    }

    fn receive(&mut self, patience: Duration) -> io::Result<Vec<u8>> {
        if self.unread_bytes == 0 {
            self.waited += patience;
            return self.port.receive(Duration::from_millis(1));
        }
        let mut bytes = Vec::new();
        while bytes.len() < self.unread_bytes {
            let more = self.port.receive(HANG_LIMIT)?;
            assert!(!more.is_empty(), "the answer did not come through the port");
            bytes.extend(more);
        }
        self.unread_bytes = 0;
        Ok(bytes)
    }
}

/// Why the driver refuses the port. It must not ask a user to wait long for that.
fn refusal(mut port: ScriptedPort<impl Device>) -> Fault {
    let fault = SerialSession::open(&mut port).err().unwrap().fault;
    assert!(port.waited < Duration::from_secs(10), "{fault}");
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
