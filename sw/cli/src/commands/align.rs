//! `warpline align` warps one recording or matrix onto another.

use std::path::PathBuf;

use serde::Serialize;
use warpline::{Penalties, Scaling, SeriesPair, Stats, Step, Window};
use warpline_dp::align::align;
use warpline_spec::{Config, Metric, Normalization, bits_to_count};

use crate::options::{EngineArgs, ReportArgs, one_of, penalties};
use crate::output::{Failure, Output, note};

#[derive(clap::Args)]
pub struct Args {
    /// The input, on axis i: a recording, or a CSV matrix with one frame a row
    a: PathBuf,
    /// The template, on axis j, of the same kind
    b: PathBuf,
    /// The distance between two frames
    #[arg(long, value_name = "M", value_parser = one_of(Metric::ON_ARRAY), default_value_t = Metric::L1)]
    metric: Metric,
    /// Keep the path to |i - j| <= R, or `none`
    #[arg(long, value_name = "R", default_value = "none")]
    window: Window,
    /// What the `bridle` step pays to repeat a frame of B, and to skip one, in the units of the
    /// frames after any scaling
    #[arg(long, value_name = "REPEAT,SKIP", value_parser = penalties, default_value = "0,0")]
    penalties: Penalties,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    engine: EngineArgs,
}

#[derive(Serialize)]
struct AlignResult {
    distance: Option<f64>,
    normalized: Option<f64>,
    path: Option<Vec<[usize; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    scaling: Option<Scaling>,
    stats: Stats,
}

/// An array that fits the data. Scores are rounded up to whole bytes, to reuse models.
fn config(args: &Args, series: &SeriesPair) -> Config {
    let mut config = Config::new(args.engine.step_for(Step::SymmetricP1));
    (config.metric, config.lanes, config.feature_bits) =
        (args.metric, series.a.lanes(), series.feature_bits);
    let worst = (config.max_distance() + u64::from(u8::MAX))
        * config.step.scale()
        * (series.a.len() + series.b.len()) as u64;
    config.score_bits = bits_to_count(worst).next_multiple_of(8).clamp(24, Config::MAX_SCORE_BITS);
    config.link_bits = 0;
    config
}

pub fn run(args: Args, output: Output) -> Result<(), Failure> {
    let mut page = args.report.start()?;
    let series = SeriesPair::open(&args.a, &args.b)?;
    let config = config(&args, &series);
    config.validate().map_err(|error| Failure::Error(format!("{}: {error}", args.a.display())))?;
    let mut engine = args.engine.open(config, || Ok(series.b.len()))?;
    let window = if let Window::Frames(frames) = args.window { Some(frames) } else { None };
    let before = engine.work();
    let found = align(engine.as_mut(), &series.a, &series.b, window, args.penalties)?;

    // A similarity has no unit, so scaling leaves it as it is.
    let is_similarity = engine.config().step.normalization() == Normalization::Similarity;
    let factor = series.scaling.filter(|_| !is_similarity).map_or(1.0, |scaling| scaling.factor);
    if let Some(Scaling { offset, factor, .. }) = series.scaling {
        note(format_args!(
            "The numbers were matched as round((x - {offset}) * {factor}). Distances are in their own units."
        ));
    }
    let stats = Stats::of(engine.as_ref(), before, window);
    let mut result = AlignResult {
        distance: None,
        normalized: None,
        path: None,
        reason: None,
        scaling: series.scaling,
        stats,
    };
    let name = if is_similarity { "similarity" } else { "distance" };
    let text = match found {
        Ok(found) => {
            let (distance, normalized) = (found.distance / factor, found.normalized / factor);
            let points: Vec<_> = found.path.iter().map(|[i, j]| format!("{i},{j}")).collect();
            (result.distance, result.normalized, result.path) =
                (Some(distance), Some(normalized), Some(found.path));
            format!(
                "{name:10}  {distance}\nnormalized  {normalized}\npath        {}",
                points.join(" ")
            )
        }
        Err(reason) => format!("There is no path. {}.", result.reason.insert(reason)),
    };
    if let Some(page) = &mut page {
        let summary = result
            .distance
            .zip(result.normalized)
            .map_or(text.clone(), |(sum, mean)| format!("{name} {sum:.3}, normalized {mean:.3}"));
        let (a, b) = (args.a.to_string_lossy(), args.b.to_string_lossy());
        let path = result.path.as_deref().unwrap_or_default();
        page.add_alignment([&a, &b], &series, engine.config(), &summary, path, &result.stats);
    }
    let printed = output.result(&result, text);
    args.report.write(page).and(printed)
}
