//! Turns a batch of sweeps into the device's commands, and its replies into outcomes.
//!
//! A sweep becomes one *pass* for each array-full of input frames: a `Strip`, and then a `Segment`
//! for each template. Rows that the window excludes, or that cannot affect a result, are not
//! streamed. Replies carry no labels, so the program notes what each will mean as it writes the
//! commands.

use std::ops::Range;

use warpline_dp::{Band, Contract, End, Error, Finish, Frames, Outcome, Summary, Sweep};
use warpline_spec::Config;
use warpline_spec::command::{CLOSES, ENDS, ENTERS, Encoder, Strip};
use warpline_spec::reply::{Kind, Record};

use crate::mirror::Mirror;

/// What the next records of the reply will mean.
enum Expected {
    /// One record for each of these frames of the sweep. `members` are the templates
    /// whose last row was streamed.
    Ends { sweep: usize, group: usize, frames: Range<usize>, members: Vec<usize> },
    /// One record. If it is for no sweep, it only shows that the device has finished.
    Summary { sweep: Option<usize> },
}

/// The commands for one batch of sweeps, and the means to read their replies.
pub struct Program<'a> {
    config: Config,
    templates: &'a [Frames],
    sweeps: &'a [Sweep<'a>],
    commands: Encoder,
    expected: Vec<Expected>,
    /// The last command so far has a reply, which shows when the device has finished.
    ends_with_reply: bool,
    /// The points (i, j) that the commands will compute.
    cell_updates: u64,
}

impl<'a> Program<'a> {
    /// Writes the commands, and updates `mirror` as if they had been run.
    pub fn new(
        contract: &'a Contract,
        mirror: &mut Mirror,
        input: &Frames,
        sweeps: &'a [Sweep],
    ) -> Program<'a> {
        let (config, templates) = (*contract.config(), contract.templates());
        let mut program = Program {
            config,
            templates,
            sweeps,
            commands: Encoder::new(config),
            expected: Vec::new(),
            ends_with_reply: false,
            cell_updates: 0,
        };
        for &template in sweeps.iter().flat_map(|sweep| sweep.plan.groups.iter().flatten()) {
            mirror.set_template(&mut program.commands, template, &templates[template]);
        }
        let mut summary_due = None;
        for (index, sweep) in sweeps.iter().enumerate() {
            let (band, count) = (Band::of(config.step, sweep), sweep.frames.len());
            for first in (0..count).step_by(config.all_cells()) {
                // A summary waits for the chains to empty. The next frames are written first,
                // so that the wait is not wasted.
                let frames = first..count.min(first + config.all_cells());
                let address =
                    mirror.set_input(&mut program.commands, input, sweep, first, frames.len());
                if summary_due.is_some() {
                    program.summary(summary_due.take());
                }
                mirror.set_penalties(&mut program.commands, sweep.plan.penalties);
                program.pass(mirror, address, index, band, frames);
            }
            summary_due = (sweep.finish == Finish::Keep).then_some(index);
        }
        if summary_due.is_some() || !program.ends_with_reply {
            program.summary(summary_due);
        }
        program
    }

    fn summary(&mut self, sweep: Option<usize>) {
        self.commands.summary();
        self.expected.push(Expected::Summary { sweep });
    }

    /// One pass of the templates over `frames` of sweep `index`, which lie at `address`.
    fn pass(
        &mut self,
        mirror: &mut Mirror,
        address: usize,
        index: usize,
        band: Band,
        frames: Range<usize>,
    ) {
        let sweep = &self.sweeps[index];
        let i = sweep.position + frames.start as u64;
        let is_last = frames.end == sweep.frames.len();
        let keep = !is_last || sweep.finish == Finish::Keep;
        let reports = frames.end > sweep.first_reported();

        // The rows to stream. The first cell reads the column before it, so they run from the
        // lowest row of that column's window to the highest of the last column's.
        let stored = i.checked_sub(1).map_or(0..0, |before| band.rows(before));
        let rows = stored.start..band.rows(i + frames.len() as u64 - 1).end;
        let window = sweep.plan.window_edges();
        let count = |limit: Option<u64>| {
            limit.map_or(usize::MAX, |n| usize::try_from(n).unwrap_or(usize::MAX))
        };
        self.ends_with_reply = false;
        self.commands.strip(Strip {
            address,
            frames: frames.len(),
            keep,
            offset: if frames.start == 0 { sweep.offset } else { 0 },
            resumed: stored.len(),
            reach: count(window.map(|(below, _)| below.saturating_add(rows.start as u64 + 1) - i)),
            rise: count(window.map(|(_, above)| above.saturating_add(i) - rows.start as u64)),
        });

        // If nothing is kept, only the word ends matter, and rows too far below a template's
        // last cannot reach it in these frames. But `resumed` and the window count rows from a
        // segment's start, so rows may be skipped only if every one is stored and inside.
        let all_stored =
            window.is_none() && self.templates.iter().all(|template| template.len() <= stored.end);
        let reachable = self.config.step.most_rise(frames.len() as u64) as usize + 1;
        let rows_of = |template: usize| {
            let length = self.templates[template].len();
            match (keep, all_stored) {
                (true, _) => rows.start..rows.end.min(length),
                (false, _) if rows.end < length => 0..0,
                (false, true) => rows.start.max(length.saturating_sub(reachable))..length,
                (false, false) => rows.start..length,
            }
        };

        // Each use of a template has its own places in the column RAM, the same in every pass.
        let mut next_place = 0;
        for (group, templates) in sweep.plan.groups.iter().enumerate() {
            let entries: Vec<_> = frames.clone().map(|frame| sweep.entry(group, frame)).collect();
            let has_entries = entries.iter().any(Option::is_some);
            let ends = |template: usize| {
                reports && rows_of(template).contains(&(self.templates[template].len() - 1))
            };
            let members: Vec<_> =
                templates.iter().copied().filter(|&template| ends(template)).collect();
            let mut members_left = members.len();
            for &template in templates {
                let (rows, place) = (rows_of(template), next_place);
                next_place += self.templates[template].len();
                if rows.is_empty() {
                    continue;
                }
                let mut flags = 0;
                if has_entries && rows.start == 0 {
                    mirror.set_entries(&mut self.commands, &entries);
                    flags |= ENTERS;
                }
                if ends(template) {
                    members_left -= 1;
                    flags |= if members_left == 0 { ENDS | CLOSES } else { ENDS };
                }
                self.commands.segment(
                    mirror.address(template) + rows.start,
                    place + rows.start,
                    rows.len(),
                    flags,
                );
                self.ends_with_reply = flags & CLOSES != 0;
                self.cell_updates += (rows.len() * frames.len()) as u64;
            }
            if !members.is_empty() {
                self.expected.push(Expected::Ends {
                    sweep: index,
                    group,
                    frames: frames.clone(),
                    members,
                });
            }
        }
    }

    /// The bytes to send.
    pub fn take_commands(&mut self) -> Vec<u8> {
        self.commands.take()
    }

    pub fn cell_updates(&self) -> u64 {
        self.cell_updates
    }

    /// How many bytes the device will reply with.
    pub fn reply_bytes(&self) -> usize {
        let records = |expected: &Expected| match expected {
            Expected::Ends { frames, .. } => frames.len(),
            Expected::Summary { .. } => 1,
        };
        self.expected.iter().map(records).sum::<usize>() * Record::bytes(&self.config)
    }

    /// One outcome for each sweep. It fails if a record is impossible.
    pub fn read(&self, replies: &[u8]) -> Result<Vec<Outcome>, Error> {
        self.outcomes(replies).ok_or_else(|| {
            Error::Device(
                "the device sent a reply that makes no sense\n  help: reset it, and try again"
                    .into(),
            )
        })
    }

    fn outcomes(&self, replies: &[u8]) -> Option<Vec<Outcome>> {
        let mut outcomes: Vec<_> = self.sweeps.iter().map(Outcome::empty).collect();
        let mut records = replies.chunks(Record::bytes(&self.config));
        let mut next = || Record::decode(&self.config, records.next()?);
        // The frame at which a record's word began. Its link counts back from the strip's last
        // cell, used or not. `Some(None)` without links; `None` if the link is impossible.
        let start = |record: Record, sweep: &Sweep, frame: usize| match self.config.link_bits {
            0 => Some(None),
            _ => {
                let strip = frame - frame % self.config.cells;
                let start = (sweep.position + (strip + self.config.cells - 1) as u64)
                    .checked_sub(record.link)?;
                (start <= sweep.position + frame as u64).then_some(Some(start))
            }
        };
        for expected in &self.expected {
            match *expected {
                Expected::Ends { sweep: index, group, ref frames, ref members } => {
                    let sweep = &self.sweeps[index];
                    for frame in frames.clone() {
                        let record = next()?;
                        let end = match record.kind {
                            Kind::Exact => End::Exact {
                                score: record.score,
                                template: *members.get(record.member)?,
                                start: start(record, sweep, frame)?,
                            },
                            Kind::Saturated => End::Saturated,
                            Kind::NoPath => End::NoPath,
                        };
                        if let Some(reported) = frame.checked_sub(sweep.first_reported()) {
                            outcomes[index].ends[group][reported] = end;
                        }
                    }
                }
                Expected::Summary { sweep } => {
                    let record = next().filter(|record| record.member == 0)?;
                    if let (Kind::Exact, Some(index)) = (record.kind, sweep) {
                        let (sweep, count) = (&self.sweeps[index], self.sweeps[index].frames.len());
                        let oldest_start = start(record, sweep, count - 1)?;
                        outcomes[index].summary =
                            Some(Summary { best: record.score, oldest_start });
                    }
                }
            }
        }
        Some(outcomes)
    }
}
