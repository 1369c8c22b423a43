//! The reference: each step's recurrence as the papers write it, a point at a time.
//!
//! It reads the step table directly and visits the whole plane in wide integers. It
//! shares no arithmetic and no schedule with the array or the CPU engine.

use std::collections::VecDeque;

use warpline_spec::{Config, Metric, Move, Term};

use crate::{
    Capabilities, Contract, End, Engine, Error, Finish, Frames, Outcome, Plan, Summary, Sweep, Work,
};

/// The golden model: the engine that defines the right answer. It is plain and slow, and the
/// other engines are tested against it.
pub struct Golden {
    contract: Contract,
    /// One plane for each template of each group.
    kept: Vec<Vec<Plane>>,
    cell_updates: u64,
    corners: CornerCounts,
}

/// Rare events that do not show in an outcome. They are counted so that random tests can show
/// that they reached them.
#[derive(Clone, Copy, Default)]
struct CornerCounts {
    ties: u64,
    expiries: u64,
}

/// The best path to one point: its score and the frame at which its word began.
#[derive(Clone, Copy)]
enum Path {
    Exact { score: i64, start: i64 },
    Saturated,
    None,
}

impl Path {
    fn ties_with(self, other: Path) -> bool {
        matches!((self, other), (Path::Exact { score: a, start: s }, Path::Exact { score: b, start: t }) if a == b && s != t)
    }

    fn has_expired(self, config: &Config, i: i64) -> bool {
        matches!(self, Path::Exact { start, .. } if config.link_expired(start as u64, i as u64))
    }

    fn rank(self) -> i64 {
        match self {
            Path::Exact { score, .. } => score,
            Path::Saturated => i64::MAX - 1,
            Path::None => i64::MAX,
        }
    }
}

/// Everything about one input frame i.
#[derive(Clone)]
struct Column {
    /// Subtracted from each path that enters this column.
    offset: i64,
    /// Then it is dropped unless it is exact and scores at most this.
    beam: Option<u64>,
    /// d(i, j), or `None` outside the window.
    d: Vec<Option<i64>>,
    g: Vec<Path>,
    /// The rows at which an exact g came by a move that may not repeat.
    barred: Vec<usize>,
}

impl Column {
    /// What is left of a path as it steps into this column, which is frame `i`.
    fn admit(&self, config: &Config, path: Path, i: i64) -> Option<Path> {
        if path.has_expired(config, i) {
            return None;
        }
        let path = add(config, path, -self.offset);
        let within = |beam| matches!(path, Path::Exact { score, .. } if score as u64 <= beam);
        self.beam.is_none_or(within).then_some(path)
    }
}

/// The (i, j) plane of one template. Columns that no move can reach are forgotten.
#[derive(Clone, Default)]
struct Plane {
    columns: VecDeque<Column>,
    first_i: i64,
}

impl Plane {
    fn column(&self, i: i64) -> Option<&Column> {
        self.columns.get(usize::try_from(i - self.first_i).ok()?)
    }

    fn last_i(&self) -> i64 {
        self.first_i + self.columns.len() as i64 - 1
    }

    /// Follows `terms`, the first points of a move that ends at (i, j), from its origin.
    fn follow(&self, config: &Config, m: &Move, terms: &[Term], i: i64, j: i64) -> Option<Path> {
        let mut at_i = i - m.back_i as i64;
        let mut path = *self.column(at_i)?.g.get(usize::try_from(j - m.back_j as i64).ok()?)?;
        for term in terms {
            let (next_i, next_j) = (i - term.back_i as i64, j - term.back_j as i64);
            let column = self.column(next_i)?;
            if next_i > at_i {
                path = column.admit(config, path, next_i)?;
            }
            path = add(config, path, term.weight as i64 * (*column.d.get(next_j as usize)?)?);
            at_i = next_i;
        }
        Some(path)
    }

    /// Computes the next column, and returns its last point.
    fn extend(
        &mut self,
        config: &Config,
        plan: &Plan,
        mut column: Column,
        entry: Option<u64>,
        corners: &mut CornerCounts,
    ) -> Path {
        let (i, rows) = (self.last_i() + 1, column.d.len());
        if (i as usize).is_multiple_of(config.cells) {
            let left = self.columns.back().into_iter().flat_map(|left| &left.g);
            corners.expiries += left.filter(|path| path.has_expired(config, i)).count() as u64;
        }
        let mut g = vec![Path::None; rows];
        if let (Some(score), Some(d)) = (entry, column.d[0]) {
            let entered = Path::Exact { score: score as i64, start: i };
            g[0] = add(config, entered, config.step.first_weight() as i64 * d);
        }
        let inside: Vec<usize> = (0..rows).filter(|&j| column.d[j].is_some()).collect();
        column.g = g;
        self.columns.push_back(column);
        let newest = self.columns.len() - 1;
        for j in inside {
            let mut best = self.columns[newest].g[j];
            let is_barred = self.column(i - 1).is_some_and(|left| left.barred.contains(&j));
            let allowed = |m: &&Move| (j > 0 || m.on_first_frame) && (m.repeats || !is_barred);
            for m in config.step.moves().iter().filter(allowed) {
                let path = self.follow(config, m, m.terms, i, j as i64).unwrap_or(Path::None);
                let path =
                    add(config, path, plan.penalties.of(m.penalty, config.max_distance()) as i64);
                corners.ties += u64::from(path.ties_with(best));
                if path.rank() < best.rank() {
                    best = path;
                    if !m.repeats && matches!(best, Path::Exact { .. }) {
                        self.columns[newest].barred.push(j);
                    }
                }
            }
            self.columns[newest].g[j] = best;
        }
        let end = self.columns[newest].g[rows - 1];
        if config.step.moves().iter().all(|m| m.back_i <= newest) {
            self.columns.pop_front();
            self.first_i += 1;
        }
        end
    }

    /// The paths at the last column: those that end a move there, and those in mid-move.
    fn alive(&self, config: &Config) -> Vec<Path> {
        let mut paths = self.columns.back().map_or(Vec::new(), |column| column.g.clone());
        let rows = paths.len() as i64;
        for m in config.step.moves() {
            for ahead in 1..m.back_i {
                let begun = &m.terms[..m.terms.partition_point(|term| term.back_i >= ahead)];
                let targets = 0..rows + m.back_j as i64;
                paths.extend(targets.filter_map(|j| {
                    self.follow(config, m, begun, self.last_i() + ahead as i64, j)
                }));
            }
        }
        paths
    }
}

fn add(config: &Config, path: Path, amount: i64) -> Path {
    let Path::Exact { score, start } = path else { return path };
    match (0..=config.max_score() as i64).contains(&(score + amount)) {
        true => Path::Exact { score: score + amount, start },
        false => Path::Saturated,
    }
}

fn distance(config: &Config, a: &[u16], b: &[u16]) -> i64 {
    let differences = a.iter().zip(b).map(|(&a, &b)| (i64::from(a) - i64::from(b)).abs());
    match config.metric {
        Metric::L1 => differences.sum(),
        Metric::Chebyshev => differences.max().unwrap_or(0),
        // Its definition is in floating point, so every engine must use the same sums.
        _ => crate::distance(config, a, b) as i64,
    }
}

impl Golden {
    /// A golden model that gives the results that the array `config` must give.
    ///
    /// # Errors
    ///
    /// [`Error::Config`] if a size in `config` is out of range.
    pub fn new(config: Config) -> Result<Golden, Error> {
        Ok(Golden {
            contract: Contract::new(config)?.with_beam(),
            kept: Vec::new(),
            cell_updates: 0,
            corners: CornerCounts::default(),
        })
    }

    /// How often two paths from different starts have met with the same exact score.
    pub fn ties(&self) -> u64 {
        self.corners.ties
    }

    /// How many exact paths have expired; see [`Config::link_expired`].
    pub fn expiries(&self) -> u64 {
        self.corners.expiries
    }

    fn sweep_one(&mut self, input: &Frames, sweep: &Sweep) -> Outcome {
        let (config, plan) = (self.contract.config(), sweep.plan);
        let mut planes = match sweep.position {
            0 => plan.groups.iter().map(|group| vec![Plane::default(); group.len()]).collect(),
            _ => self.kept.clone(),
        };
        let mut outcome = Outcome::empty(sweep);
        for (group, templates) in plan.groups.iter().enumerate() {
            for frame in 0..sweep.frames.len() {
                let (i, a) = (sweep.position + frame as u64, input.frame(sweep.input_index(frame)));
                let inside = |j: usize| {
                    plan.window
                        .is_none_or(|r| i.abs_diff((j + plan.window_delay) as u64) <= r as u64)
                };
                let mut best = End::NoPath;
                for (plane, &template) in planes[group].iter_mut().zip(templates) {
                    let rows = self.contract.templates()[template].iter().enumerate();
                    let column = Column {
                        offset: if frame == 0 { sweep.offset as i64 } else { 0 },
                        beam: sweep.beam.filter(|_| frame == 0),
                        d: rows.map(|(j, b)| inside(j).then(|| distance(config, a, b))).collect(),
                        g: Vec::new(),
                        barred: Vec::new(),
                    };
                    self.cell_updates += column.d.len() as u64;
                    let entry = sweep.entry(group, frame);
                    let end = match plane.extend(config, plan, column, entry, &mut self.corners) {
                        Path::Exact { score, start } => {
                            let start = (config.link_bits > 0).then_some(start as u64);
                            End::Exact { score: score as u64, template, start }
                        }
                        Path::Saturated => End::Saturated,
                        Path::None => End::NoPath,
                    };
                    best = std::cmp::min_by_key(best, end, |end| end.rank());
                }
                if let Some(reported) = frame.checked_sub(sweep.first_reported()) {
                    outcome.ends[group][reported] = best;
                }
            }
        }
        if sweep.finish == Finish::Keep {
            let alive = planes.iter().flatten().flat_map(|plane| plane.alive(config));
            let exact = alive.filter_map(|path| match path {
                Path::Exact { score, start } => Some((score as u64, start as u64)),
                _ => None,
            });
            outcome.summary = Summary::of(config, exact);
            self.kept = planes;
        }
        outcome
    }
}

impl Engine for Golden {
    fn name(&self) -> &str {
        "golden"
    }

    fn config(&self) -> &Config {
        self.contract.config()
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities::SOFTWARE
    }

    fn load(&mut self, templates: &[Frames]) -> Result<(), Error> {
        self.contract.load(templates).map(|_| ())
    }

    fn sweep(&mut self, input: &Frames, sweeps: &[Sweep]) -> Result<Vec<Outcome>, Error> {
        self.contract.admit(input, sweeps)?;
        Ok(sweeps.iter().map(|sweep| self.sweep_one(input, sweep)).collect())
    }

    fn work(&self) -> Work {
        Work { cell_updates: self.cell_updates, cycles: None }
    }
}
