//! Measures the tables of the manual, and writes them in place.
//!
//! Usage: `warpline-experiments GROUP [TABLE]...`, from the project's root. The group is
//! `accuracy`, `whisper` or `speed`. With no table named, it measures all of the group's.
//! `warpline-experiments confidence` fits the confidence's weights instead, for `make train`.
//!
//! To add a table, write a function that returns it, list the function below, and put
//! `<!-- table: NAME -->` and `<!-- end -->` on the page.

mod cell_cost;
mod classes;
mod codings;
mod confidence;
mod corpus;
mod defaults;
mod listening;
mod measure;
mod page;
mod papers;
mod peers;
mod performance;
mod phrases;
mod regression;
mod rejection;
mod scenes;
mod sounds;
mod spotting;
mod stage;

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, bail};

use crate::corpus::Corpus;
use crate::page::Table;

type Experiment = fn(&Corpus) -> Result<Table>;

const ACCURACY: &[(&str, Experiment)] = &[
    ("connected", defaults::connected),
    ("isolated", defaults::isolated),
    ("conditions", defaults::conditions),
    ("codings", codings::connected),
    ("rejection", rejection::other_words),
    ("false-words", rejection::false_words),
    ("steps", papers::steps),
    ("windows", papers::windows),
    ("algorithms", papers::algorithms),
    ("spotting", spotting::methods),
    ("front-ends", papers::front_ends),
    ("pocketsphinx", peers::pocketsphinx),
];

const ROOMS: &[(&str, Experiment)] = &[
    ("scenes", scenes::scenes),
    ("on-the-board", scenes::on_the_board),
    ("talk-and-crowd", scenes::talk_and_crowd),
    ("taught-in-a-scene", scenes::taught_in_a_scene),
];

const LISTENING: &[(&str, Experiment)] =
    &[("wake-word", listening::wake_word), ("non-commands", listening::non_commands)];

/// Apart from the other accuracy tables, because it needs a large download.
const WHISPER: &[(&str, Experiment)] = &[("whisper", peers::whisper)];

const ADAPTATION: &[(&str, Experiment)] = &[
    ("pre-match", classes::pre_matching),
    ("adapt", classes::adaptation),
    ("table-5", classes::table_5),
    ("table-9", classes::table_9),
];

const PERFORMANCE: &[(&str, Experiment)] = &[
    ("boards", performance::boards),
    ("one-more-cell", cell_cost::one_more_cell),
    ("chain-alone", cell_cost::chain_alone),
    ("kernel", performance::kernel),
    ("floats", performance::floats),
    ("first-build", performance::first_build),
    ("engines", performance::engines),
    ("large-vocabulary", performance::large_vocabulary),
    ("cores", performance::cores),
    ("scaling", performance::scaling),
];

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let pages: &[_] = match arguments.next().as_deref() {
        Some("accuracy") => &[
            ("docs/results/accuracy.md", ACCURACY),
            ("docs/results/rooms.md", ROOMS),
            ("docs/results/adaptation.md", ADAPTATION),
            ("docs/results/listening.md", LISTENING),
        ],
        Some("confidence") => return confidence::fit(&Corpus::open()?),
        Some("whisper") => &[("docs/results/accuracy.md", WHISPER)],
        Some("speed") => &[("docs/results/performance.md", PERFORMANCE)],
        _ => bail!("no group of tables is named\n  help: run `make experiments` or `make bench`"),
    };
    let wanted: Vec<_> = arguments.collect();
    let all =
        pages.iter().flat_map(|&(page, all)| all.iter().map(move |one| (Path::new(page), one)));
    let names: Vec<_> = all.clone().map(|(_, &(name, _))| name).collect();
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(&name.as_str())) {
        bail!("there is no table called {unknown}\n  help: use {}", names.join(", "));
    }
    let corpus = Corpus::open()?;
    for (page, (name, experiment)) in all {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            let start = Instant::now();
            let table = experiment(&corpus).with_context(|| format!("measuring {name}"))?;
            page::write(page, name, &table)?;
            eprintln!("{name}, in {:.0} s:\n{table}", start.elapsed().as_secs_f64());
        }
    }
    Ok(())
}
