//! The host's half of [`warpline_spec::serial`]: a reliable [`Transport`] over a [`SerialLine`].

use std::time::{Duration, Instant};

use warpline_spec::serial::{
    Ask, BAUD_RATES, Buffers, Packet, PacketDecoder, Request, Response, Status, Unreadable,
    encode_packet,
};

use crate::{Fault, SerialError, SerialLine, Transport};

/// How long a device has to answer `Open`.
const OPEN_TIMEOUT: Duration = Duration::from_millis(250);
/// How often each baud rate is tried.
const OPEN_ROUNDS: usize = 4;
/// How long it has to answer `Run`, beyond the time that full buffers take on the line.
const RUN_TIMEOUT: Duration = Duration::from_millis(500);
/// After damage, how long the line must be quiet before the request is sent again. It exceeds the
/// 16 ms for which a USB bridge holds bytes back.
const SETTLING_TIME: Duration = Duration::from_millis(20);
/// The most times that one request is sent.
const MAX_TRIES: usize = 40;
/// The most tries in a row that may bring no byte at all.
const MAX_SILENT_TRIES: usize = 8;

/// Counts of what has crossed the line since the session began to open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// Bytes to the device, with flags, escapes and CRCs.
    pub bytes_sent: u64,
    /// Bytes from the device, counted in the same way.
    pub bytes_received: u64,
    /// Requests sent, each of which waited for a response.
    pub round_trips: u64,
    /// Requests that had to be sent again.
    pub retries: u64,
}

/// A conversation with a board, as a [`Transport`]. It sends again whatever the line damages.
///
/// After any [`Fault`] the device's state is unknown, so every later exchange fails with
/// [`Fault::Ended`]. Open a new session to go on.
pub struct SerialSession<L> {
    line: L,
    decoder: PacketDecoder,
    baud: u32,
    sequence: u8,
    /// `None` once a fault has left the device's state unknown.
    buffers: Option<Buffers>,
    /// The device's 32-bit count in the last response. `cycles` adds up its differences.
    last_clocks: u32,
    cycles: u64,
    traffic: Traffic,
}

impl<L: SerialLine> SerialSession<L> {
    /// Finds the device's baud rate, and resets its array. Whatever an earlier host left half done
    /// is dropped.
    ///
    /// # Errors
    ///
    /// - [`Fault::Silent`] or [`Fault::Garbled`] if no rate brings an answer, within a few seconds.
    /// - [`Fault::Echo`], [`Fault::Version`] or [`Fault::Malformed`] if something else answers.
    /// - [`Fault::Io`] if the line fails.
    pub fn open(line: L) -> Result<SerialSession<L>, SerialError> {
        let mut session = SerialSession {
            line,
            decoder: PacketDecoder::default(),
            baud: 0,
            sequence: 0,
            buffers: None,
            last_clocks: 0,
            cycles: 0,
            traffic: Traffic::default(),
        };
        let response = session.find_baud_rate().map_err(|fault| session.error(fault))?;
        (session.buffers, session.last_clocks) = (Some(response.buffers), response.clocks);
        Ok(session)
    }

    /// The line beneath the session.
    pub fn line(&mut self) -> &mut L {
        &mut self.line
    }

    /// The baud rate at which the device answered.
    pub fn baud(&self) -> u32 {
        self.baud
    }

    /// What has crossed the line so far.
    pub fn traffic(&self) -> Traffic {
        self.traffic
    }

    fn error(&self, fault: Fault) -> SerialError {
        SerialError { port: self.line.name().into(), fault }
    }

    /// Sends `Open` at each rate in turn, until one is answered. Each try has its own sequence
    /// number, so that a late answer is not credited to the wrong rate.
    fn find_baud_rate(&mut self) -> Result<Response, Fault> {
        let mut tries = 0;
        for &baud in BAUD_RATES.iter().cycle().take(OPEN_ROUNDS * BAUD_RATES.len()) {
            // A bridge may not reach every rate.
            if self.line.set_baud(baud).is_ok() {
                (self.baud, self.sequence, tries) = (baud, self.sequence + 1, tries + 1);
                let open =
                    Request { ask: Ask::Open, sequence: self.sequence, wanted: 0, commands: &[] };
                if let Some(response) = self.try_once(open, OPEN_TIMEOUT)? {
                    return Ok(response);
                }
            }
        }
        Err(if self.traffic.bytes_received == 0 { Fault::Silent } else { Fault::Garbled(tries) })
    }

    /// Sends a request until it is answered. The device runs it once, however often it comes.
    fn run(&mut self, buffers: Buffers, commands: &[u8], wanted: usize) -> Result<Response, Fault> {
        self.sequence = self.sequence.wrapping_add(1);
        let request =
            Request { ask: Ask::Run, sequence: self.sequence, wanted: wanted as u16, commands };
        let bits = 10 * (buffers.request_bytes + buffers.reply_bytes) as u32;
        let timeout = RUN_TIMEOUT + Duration::from_secs(1) * bits / self.baud;
        let mut silent_tries = 0;
        for _ in 0..MAX_TRIES {
            let before = self.traffic.bytes_received;
            match self.try_once(request, timeout)? {
                Some(response) if response.status == Status::Done => return Ok(response),
                Some(_) => return Err(Fault::Reset),
                None if self.traffic.bytes_received > before => silent_tries = 0,
                None if silent_tries + 1 < MAX_SILENT_TRIES => silent_tries += 1,
                None => return Err(Fault::Silent),
            }
            self.traffic.retries += 1;
        }
        Err(Fault::Garbled(MAX_TRIES))
    }

    /// Sends a request and waits for its response, passing over any to earlier requests. `None` if
    /// either was lost.
    fn try_once(&mut self, request: Request, timeout: Duration) -> Result<Option<Response>, Fault> {
        let sent = request.encode();
        self.line.send(&sent)?;
        self.traffic.bytes_sent += sent.len() as u64;
        self.traffic.round_trips += 1;
        let (start, mut damaged, mut answer) = (Instant::now(), false, None);
        loop {
            let left = timeout.saturating_sub(start.elapsed());
            let bytes = self.line.receive(if damaged { left.min(SETTLING_TIME) } else { left })?;
            self.traffic.bytes_received += bytes.len() as u64;
            for packet in bytes.iter().filter_map(|&byte| self.decoder.push(byte)) {
                match response_in(packet, &sent)? {
                    Some(response) if answers(&response, request) => answer = Some(response),
                    Some(_stale) => {}
                    None => damaged = true,
                }
            }
            if answer.is_some() || bytes.is_empty() || left.is_zero() {
                return Ok(answer);
            }
        }
    }

    /// Cuts the commands to fit the device's buffer. Only the last piece waits for replies.
    fn transfer(&mut self, mut commands: &[u8], reply_bytes: usize) -> Result<Vec<u8>, Fault> {
        let buffers = self.buffers.take().ok_or(Fault::Ended)?;
        let mut replies = Vec::with_capacity(reply_bytes);
        while !commands.is_empty() || replies.len() < reply_bytes {
            let piece = &commands[..commands.len().min(buffers.command_bytes())];
            let owed = reply_bytes - replies.len();
            let wanted = if piece.len() < commands.len() { 0 } else { owed };
            let response = self.run(buffers, piece, wanted.min(buffers.reply_bytes))?;
            let (taken, given) = (response.taken, response.replies.len());
            if taken > piece.len() || given > owed || taken + given == 0 {
                return Err(Fault::Malformed);
            }
            commands = &commands[taken..];
            replies.extend(response.replies);
            self.cycles += u64::from(response.clocks.wrapping_sub(self.last_clocks));
            self.last_clocks = response.clocks;
        }
        self.buffers = Some(buffers);
        Ok(replies)
    }
}

/// The response in a packet. `None` if the packet is damaged, or says that the request was.
fn response_in(packet: Packet, sent: &[u8]) -> Result<Option<Response>, Fault> {
    let Packet::Intact(packet) = packet else { return Ok(None) };
    match Response::decode(&packet) {
        Ok(response) => Ok((response.status != Status::Damaged).then_some(response)),
        Err(_) if encode_packet(&packet) == sent => Err(Fault::Echo),
        Err(Unreadable::Version(version)) => Err(Fault::Version(version)),
        Err(Unreadable::Malformed) => Err(Fault::Malformed),
    }
}

/// Whether the response is to this request, and not to an earlier one.
fn answers(response: &Response, request: Request) -> bool {
    response.sequence == request.sequence
        && (response.status == Status::Opened) == (request.ask == Ask::Open)
}

impl<L: SerialLine> Transport for SerialSession<L> {
    fn name(&self) -> &str {
        "serial"
    }

    fn exchange(
        &mut self,
        commands: &[u8],
        reply_bytes: usize,
    ) -> Result<Vec<u8>, warpline_dp::Error> {
        Ok(self.transfer(commands, reply_bytes).map_err(|fault| self.error(fault))?)
    }

    fn cycles(&self) -> u64 {
        self.cycles
    }
}
