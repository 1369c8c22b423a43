//! What comes down the serial line.

use std::io;
use std::time::Duration;

use warpline_driver::{Driver, SerialLine, SerialSession};
use warpline_spec::serial::{Packet, PacketDecoder, encode_packet};

/// A device that answers each request with the next of its replies, and then falls silent.
struct Script {
    replies: std::vec::IntoIter<Vec<u8>>,
    due: Vec<u8>,
}

impl SerialLine for Script {
    fn name(&self) -> &str {
        "the script"
    }

    fn set_baud(&mut self, _baud: u32) -> io::Result<()> {
        Ok(())
    }

    fn send(&mut self, _bytes: &[u8]) -> io::Result<()> {
        self.due = self.replies.next().unwrap_or_default();
        Ok(())
    }

    fn receive(&mut self, _patience: Duration) -> io::Result<Vec<u8>> {
        Ok(std::mem::take(&mut self.due))
    }
}

/// The bytes are noise, after which a packet must still arrive whole. Then they are a device's
/// packets, each after a byte that gives its length, and the driver connects to that device.
pub fn wire(bytes: &[u8]) -> bool {
    let (mut decoder, packet) =
        (PacketDecoder::default(), [&[1], &bytes[..bytes.len().min(1000)]].concat());
    let last =
        bytes.iter().chain(&encode_packet(&packet)).filter_map(|&byte| decoder.push(byte)).last();
    assert_eq!(last, Some(Packet::Intact(packet)));

    let (mut rest, mut replies) = (bytes, Vec::new());
    while let Some((&length, after)) = rest.split_first() {
        let packet;
        (packet, rest) = after.split_at(after.len().min(usize::from(length & 0x7f)));
        replies.push(if length < 0x80 { encode_packet(packet) } else { packet.to_vec() });
    }
    let session = SerialSession::open(Script { replies: replies.into_iter(), due: Vec::new() });
    let driver = session.map_err(Into::into).and_then(Driver::connect);
    driver.inspect_err(|error| assert!(error.to_string().contains("help:"), "{error}")).is_ok()
}
