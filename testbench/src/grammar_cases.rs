//! Cases with a grammar: the sweeps that a one-pass search asks of the golden model,
//! written down so that they can be asked of another engine, and shrunk like any others.

use fastrand::Rng;
use warpline_dp::one_pass::{Syntax, one_pass};
use warpline_dp::phrase::Task;
use warpline_dp::{Engine, Error, Frames, Golden, Outcome, Plan, Sweep, Work};
use warpline_spec::Config;

use crate::case::{Case, OwnedSweep};
use crate::random::penalties;

/// Gives the case the sweeps of a search through its input. Returns false, and leaves the
/// case alone, if this array cannot do that search.
pub fn add_search(case: &mut Case, config: &Config, rng: &mut Rng) -> bool {
    let Ok(golden) = Golden::new(*config) else { return false };
    let syntax = syntax(rng, case.templates.len());
    let pause: Vec<_> = case.input.iter().map(|_| rng.u64(..=config.max_distance())).collect();
    let mut task = Task::new(&case.templates, &case.input, &pause);
    (task.penalties, task.word_cost) = (penalties(rng), rng.u64(..3));
    let mut recorder =
        Recorder { golden, input: Vec::new(), plans: Vec::new(), owned_sweeps: Vec::new() };
    // A search that finds no sentence has still made its sweeps.
    one_pass(&mut recorder, &task, Some(&syntax), None).ok();
    if !recorder.owned_sweeps.is_empty() {
        (case.plans, case.owned_sweeps, case.has_grammar) =
            (recorder.plans, recorder.owned_sweeps, true);
        case.input = Frames::new(config.lanes, recorder.input);
    }
    case.has_grammar
}

/// A chain of words from start to end, with loops, shortcuts and null arcs added.
fn syntax(rng: &mut Rng, templates: usize) -> Syntax {
    let mut syntax = Syntax::default();
    let mut nodes = vec![Syntax::START];
    nodes.extend((0..rng.usize(..3)).map(|_| syntax.add_node()));
    nodes.push(Syntax::END);
    for pair in nodes.windows(2) {
        syntax.add_word(pair[0], pair[1], [rng.usize(..templates)]);
    }
    for _ in 0..rng.usize(..6) {
        let [from, to] = [0; 2].map(|_| nodes[rng.usize(..nodes.len())]);
        match rng.u8(..3) {
            0 => syntax.add_null(from, to, rng.u64(..3), None),
            _ => syntax.add_word(from, to, [rng.usize(..templates)]),
        }
    }
    syntax
}

/// The golden model, with a record of every sweep that it is asked for.
struct Recorder {
    golden: Golden,
    /// The input of each batch, one after another.
    input: Vec<u16>,
    plans: Vec<Plan>,
    owned_sweeps: Vec<OwnedSweep>,
}

impl Engine for Recorder {
    fn name(&self) -> &str {
        self.golden.name()
    }

    fn config(&self) -> &Config {
        self.golden.config()
    }

    fn load(&mut self, templates: &[Frames]) -> Result<(), Error> {
        self.golden.load(templates)
    }

    fn sweep(&mut self, input: &Frames, sweeps: &[Sweep]) -> Result<Vec<Outcome>, Error> {
        let outcomes = self.golden.sweep(input, sweeps)?;
        let base = self.input.len() / input.lanes();
        self.input.extend(input.iter().flatten());
        for (index, sweep) in sweeps.iter().enumerate() {
            if self.plans.last() != Some(sweep.plan) {
                self.plans.push(sweep.plan.clone());
            }
            self.owned_sweeps.push(OwnedSweep {
                plan: self.plans.len() - 1,
                resumes: sweep.position > 0,
                frames: base + sweep.frames.start..base + sweep.frames.end,
                backwards: sweep.backwards,
                offset: sweep.offset,
                beam: sweep.beam,
                entries: sweep.entries.clone(),
                finish: sweep.finish,
                last_frame_only: sweep.last_frame_only,
                quiet: sweep.quiet,
                ends_batch: index + 1 == sweeps.len(),
            });
        }
        Ok(outcomes)
    }

    fn work(&self) -> Work {
        self.golden.work()
    }
}
