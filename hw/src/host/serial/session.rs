//! Decides what each packet leads to, so that no request is run twice or out of turn.
//!
//! It keeps the sequence number of the last request. The next number is run; the same number again
//! means that the host lost the response, which is repeated; any other ends the session.
//! `docs/hardware/protocol.md` has the whole table.

use rust_hdl::prelude::*;
use warpline_spec::serial::{Ask, Status};

use crate::parts::{Bus, Param, Reg, Title, comment};

/// The state of the conversation with the host.
#[derive(LogicBlock)]
pub struct Session {
    title: Title,
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,

    // From the inbox, valid with `arrived`.
    pub arrived: Signal<In, Bit>,
    pub intact: Signal<In, Bit>,
    pub stored: Signal<In, Bit>,
    pub ask: Bus<In>,
    /// The packet's sequence number.
    pub offered: Bus<In>,

    /// Resets the runner and the device.
    pub clear: Signal<Out, Bit>,
    /// High for one clock, to start the runner. `running` and `finished` are its answer.
    pub start: Signal<Out, Bit>,
    pub running: Signal<In, Bit>,
    pub finished: Signal<In, Bit>,

    /// High for one clock, to start the responder. `status` and `last` hold while it sends.
    pub respond: Signal<Out, Bit>,
    pub status: Bus<Out>,
    /// The sequence number of the last request that was acted on.
    pub last: Bus<Out>,
    pub responding: Signal<In, Bit>,

    /// A session is open.
    open: DFF<Bit>,
    number: Reg,
    following: Bus<Local>,
    // What the packet is: an intact `Open`; an intact `Run` that was stored whole; numbered one
    // after the last request; numbered the same.
    is_open: DFF<Bit>,
    is_run: DFF<Bit>,
    is_next: DFF<Bit>,
    is_again: DFF<Bit>,
    /// A run or a response is under way.
    occupied: DFF<Bit>,
    heard: Signal<Local, Bit>,
    clearing: DFF<Bit>,
    starting: DFF<Bit>,
    answering: DFF<Bit>,
    answer: Reg,
    ask_open: Param,
    ask_run: Param,
    opened: Param,
    done: Param,
    damaged: Param,
    closed: Param,
}

impl Session {
    pub fn new() -> Session {
        Session {
            title: Title::new("session", "Runs each request once, and in turn."),
            clock: Signal::default(),
            reset: Signal::default(),
            arrived: Signal::default(),
            intact: Signal::default(),
            stored: Signal::default(),
            ask: Bus::new(8),
            offered: Bus::new(8),
            clear: Signal::default(),
            start: Signal::default(),
            running: Signal::default(),
            finished: Signal::default(),
            respond: Signal::default(),
            status: Bus::new(2),
            last: Bus::new(8),
            responding: Signal::default(),
            open: DFF::default(),
            number: Reg::new(8),
            following: Bus::new(8),
            is_open: DFF::default(),
            is_run: DFF::default(),
            is_next: DFF::default(),
            is_again: DFF::default(),
            occupied: DFF::default(),
            heard: Signal::default(),
            clearing: DFF::default(),
            starting: DFF::default(),
            answering: DFF::default(),
            answer: Reg::new(2),
            ask_open: Param::new(Ask::Open as usize),
            ask_run: Param::new(Ask::Run as usize),
            opened: Param::new(Status::Opened as usize),
            done: Param::new(Status::Done as usize),
            damaged: Param::new(Status::Damaged as usize),
            closed: Param::new(Status::Closed as usize),
        }
    }
}

impl Logic for Session {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, open, number, is_open, is_run, is_next, is_again);
        dff_setup!(self, clock, occupied, clearing, starting, answering, answer);

        comment!("The header is complete long before its packet ends.");
        self.following.next = self.number.q.val() + 1;
        self.is_open.d.next = self.intact.val() && self.ask.val() == self.ask_open.val();
        self.is_run.d.next =
            self.intact.val() && self.stored.val() && self.ask.val() == self.ask_run.val();
        self.is_next.d.next = self.open.q.val() && self.offered.val() == self.following.val();
        self.is_again.d.next = self.open.q.val() && self.offered.val() == self.number.q.val();

        comment!("Open cuts short a run or a response. Nothing else is heard during one.");
        self.occupied.d.next =
            self.running.val() || self.answering.q.val() || self.responding.val();
        self.heard.next = self.arrived.val() && (self.is_open.q.val() || !self.occupied.q.val());
        self.clearing.d.next = self.reset.val();
        self.starting.d.next = false;
        self.answering.d.next = false;
        if self.reset.val() {
            self.open.d.next = false;
        } else if self.heard.val() {
            self.answering.d.next = true;
            if self.is_open.q.val() || self.is_run.q.val() {
                self.number.d.next = self.offered.val();
            }
            if self.is_open.q.val() {
                self.open.d.next = true;
                self.clearing.d.next = true;
                self.answer.d.next = self.opened.val().into();
            } else if !self.is_run.q.val() {
                self.answering.d.next = !self.intact.val();
                self.answer.d.next = self.damaged.val().into();
            } else if self.is_next.q.val() {
                self.starting.d.next = true;
                self.answering.d.next = false;
            } else if self.is_again.q.val() {
                self.answer.d.next = self.done.val().into();
            } else {
                self.open.d.next = false;
                self.answer.d.next = self.closed.val().into();
            }
        } else if self.finished.val() {
            self.answering.d.next = true;
            self.answer.d.next = self.done.val().into();
        }
        self.clear.next = self.clearing.q.val();
        self.start.next = self.starting.q.val();
        self.respond.next = self.answering.q.val();
        self.status.next = self.answer.q.val();
        self.last.next = self.number.q.val();
    }
}
