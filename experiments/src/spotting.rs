//! Myers's methods of word spotting.

use std::io::Cursor;

use anyhow::Result;
use warpline_speech::{Audio, AudioStream, Band, Method, SpotOptions, Spotter};

use crate::corpus::{COMMANDS, Corpus, KEYWORDS, Recording, enrol, joined, only_words};
use crate::measure::{mean, percent_true};
use crate::page::{Table, one_decimal};

/// The default R and ε of `warpline spot`.
const RANGE: usize = 16;

fn stream(audio: &Audio) -> Result<AudioStream> {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: audio.rate_hz(),
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut wav = Vec::new();
    let mut writer = hound::WavWriter::new(Cursor::new(&mut wav), spec)?;
    audio.samples().iter().try_for_each(|&sample| writer.write_sample(sample))?;
    writer.finalize()?;
    Ok(AudioStream::wav(Cursor::new(wav))?)
}

/// The percentages of keywords found and of other words with a hit, and the work in millions.
fn rates(spotter: &mut Spotter, test: &[Recording]) -> Result<[f64; 3]> {
    let spotting = spotter.spot(stream(&joined(test)?.audio)?)?;
    let (mut found, mut false_alarms, mut start) = (Vec::new(), Vec::new(), 0.0);
    for row in test {
        let seconds = start..start + row.audio.seconds();
        start = seconds.end;
        let mut hits =
            spotting.hits.iter().filter(|hit| seconds.contains(&hit.start.midpoint(hit.end)));
        match KEYWORDS.contains(&row.words[0].as_str()) {
            true => found.push(hits.any(|hit| hit.word == row.words[0])),
            false => false_alarms.push(hits.next().is_some()),
        }
    }
    Ok([percent_true(found), percent_true(false_alarms), spotting.stats.cell_updates as f64 / 1e6])
}

/// Each method's hits, false alarms and work.
pub fn methods(corpus: &Corpus) -> Result<Table> {
    let headings = [
        "`--method`",
        "Keywords found",
        "False alarms",
        "Cell updates, millions",
        "Hits in `background`",
    ];
    let background = joined(&corpus.list("background/all")?)?.audio;
    let mut table = Table::new(&headings);
    for (name, method) in [
        ("exact", Method::Exact),
        ("fixed-range", Method::FixedRange { range: RANGE }),
        ("local-minimum", Method::LocalMinimum(Band { epsilon: RANGE, spacing: 2 * RANGE + 1 })),
    ] {
        let each = corpus.each_speaker(&COMMANDS, 3, |enrolment, test| {
            let mut options = SpotOptions::default();
            options.method = method;
            let spotter = &mut Spotter::new(&enrol(&only_words(enrolment, &KEYWORDS))?, options)?;
            Ok((rates(spotter, test)?, spotter.spot(stream(&background)?)?.hits.len()))
        })?;
        let column = |k: usize| one_decimal(mean(each.iter().map(|(rates, _)| rates[k])));
        let in_background: usize = each.iter().map(|(_, hits)| hits).sum();
        table.row(format!("`{name}`"), (0..3).map(column).chain([in_background.to_string()]));
    }
    Ok(table)
}
