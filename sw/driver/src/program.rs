//! A batch of sweeps as the device's commands, and its replies as outcomes.

use std::ops::Range;

use warpline_dp::{Band, Contract, End, Error, Finish, Frames, Outcome, Summary, Sweep};
use warpline_spec::Config;
use warpline_spec::command::{CLOSES, ENDS, ENTERS, Encoder, Strip};
use warpline_spec::reply::{Kind, Record};

use crate::mirror::Mirror;

/// What some records of the reply will mean.
enum Expected {
    /// One record for each of these frames of the sweep. `members` are the templates
    /// whose last row was streamed.
    Ends { sweep: usize, group: usize, frames: Range<usize>, members: Vec<usize> },
    /// One record. If it is for no sweep, it only shows that the device has finished.
    Summary { sweep: Option<usize> },
}

pub struct Program<'a> {
    config: Config,
    templates: &'a [Frames],
    sweeps: &'a [Sweep<'a>],
    commands: Encoder,
    expected: Vec<Expected>,
    /// The last command so far has a reply, which shows when the device has finished.
    ends_with_reply: bool,
    cell_updates: u64,
}

impl<'a> Program<'a> {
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
                // Frames are stored while the chains empty, which a summary has to wait for.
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

    /// One pass of the templates over `frames` of sweep `index`: a strip for each chain.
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

        // The first cell reads the column before, so start at that column's lowest row.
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

        // If only the ends matter, rows too far below a template's last cannot reach it.
        // Rows are counted from a segment's start, so this needs every row to be stored.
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

    pub fn take_commands(&mut self) -> Vec<u8> {
        self.commands.take()
    }

    pub fn cell_updates(&self) -> u64 {
        self.cell_updates
    }

    pub fn reply_bytes(&self) -> usize {
        let records = |expected: &Expected| match expected {
            Expected::Ends { frames, .. } => frames.len(),
            Expected::Summary { .. } => 1,
        };
        self.expected.iter().map(records).sum::<usize>() * Record::bytes(&self.config)
    }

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
        // A link counts back from the strip's last cell, used or not. The outer `None`
        // is a link that points outside the frames so far.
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
