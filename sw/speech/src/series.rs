//! Two things to align, recordings or matrices, as frames of integers.

use std::path::Path;

use warpline_dp::Frames;

use crate::audio::Audio;
use crate::audio::is_audio;
use crate::error::{Error, ErrorKind};
use crate::front_end::{Features, Hop, LANES};
use crate::text::Matrix;

/// Two series of frames that are to be aligned: an input A and a template B.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SeriesPair {
    /// The input: axis i.
    pub a: Frames,
    /// The template: axis j.
    pub b: Frames,
    /// The fewest bits, of 4, 8 and 16, that hold every feature.
    pub feature_bits: usize,
    /// Set if the numbers had to be changed.
    pub scaling: Option<Scaling>,
    /// A and B, if they are audio.
    pub(crate) recordings: Option<[Audio; 2]>,
}

/// How the numbers of two matrices were made into 16-bit integers.
///
/// Each feature is round((number − `offset`) × `factor`).
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Scaling {
    /// The least number in either matrix.
    pub offset: f64,
    /// It makes the greatest number 65,535, unless that would only spread integers apart.
    pub factor: f64,
}

impl SeriesPair {
    /// Reads two recordings, whose frames are then 10 ms apart, or two CSV matrices with one
    /// frame a row.
    ///
    /// # Errors
    ///
    /// If a file cannot be read or is malformed, only one of the two is audio, the matrices
    /// differ in width, or their numbers span too wide a range to be scaled.
    pub fn open(a: impl AsRef<Path>, b: impl AsRef<Path>) -> Result<SeriesPair, Error> {
        let (a, b) = (a.as_ref(), b.as_ref());
        for path in [a, b] {
            path.metadata().map_err(|cause| Error::reading(path, cause))?;
        }
        match (is_audio(a), is_audio(b)) {
            (true, true) => recordings([a, b]),
            (false, false) => matrices([a, b]),
            _ => Err(Error::new(
                ErrorKind::InvalidSeries,
                format!(
                    "one of {} and {} is audio, and the other is not",
                    a.display(),
                    b.display()
                ),
                "give two recordings, or two CSV matrices",
            )),
        }
    }
}

fn recordings(paths: [&Path; 2]) -> Result<SeriesPair, Error> {
    let audio = [Audio::open(paths[0])?, Audio::open(paths[1])?];
    let takes = audio.each_ref().map(Audio::clip);
    let frames = |side: usize| {
        let fit =
            Features::Mfcc.front_end().fit(&takes, &["a", "b"], takes[side].rate_hz, Hop::Ms10);
        let (frames, _) = fit.encoder.recording(takes[side].samples);
        match frames.is_empty() {
            true => Err(Error::new(
                ErrorKind::InvalidAudio,
                "it is shorter than one frame",
                "give at least 25 ms of audio",
            )
            .about(paths[side].display())),
            false => Ok(Frames::new(LANES, frames.iter().flat_map(|frame| frame.lanes).collect())),
        }
    };
    let (a, b) = (frames(0)?, frames(1)?);
    Ok(SeriesPair { a, b, feature_bits: 4, scaling: None, recordings: Some(audio) })
}

fn matrices(paths: [&Path; 2]) -> Result<SeriesPair, Error> {
    let (a, mut b) = (Matrix::open(paths[0])?, Matrix::open(paths[1])?);
    if a.width != b.width {
        let cause = format!(
            "the row has {} numbers, and those of {} have {}",
            b.width,
            paths[0].display(),
            a.width
        );
        let place = format!("{}, row {}", paths[1].display(), b.first_line);
        return Err(Error::new(
            ErrorKind::InvalidSeries,
            cause,
            "put one frame in each row, with the same columns in both files",
        )
        .about(place));
    }
    b.order_as(&a);
    let all = || a.values.iter().chain(&b.values).copied();
    let (least, most, top) =
        (all().fold(f64::MAX, f64::min), all().fold(f64::MIN, f64::max), f64::from(u16::MAX));
    let integers = all().all(|value| value.fract() == 0.0);
    let factor =
        if (integers && most - least <= top) || most == least { 1.0 } else { top / (most - least) };
    if !factor.is_normal() {
        let cause = format!(
            "the numbers of {} and {} cannot be scaled: they run from {least:e} to {most:e}",
            paths[0].display(),
            paths[1].display()
        );
        return Err(Error::new(ErrorKind::InvalidSeries, cause, "rescale them"));
    }
    let scaling =
        (!integers || least < 0.0 || most > top).then_some(Scaling { offset: least, factor });
    let feature =
        |value: f64| scaling.map_or(value, |s| ((value - s.offset) * s.factor).round()) as u16;
    let frames = |matrix: &Matrix| {
        Frames::new(matrix.width, matrix.values.iter().copied().map(feature).collect())
    };
    let feature_bits = [4, 8].into_iter().find(|bits| feature(most) >> bits == 0).unwrap_or(16);
    Ok(SeriesPair { a: frames(&a), b: frames(&b), feature_bits, scaling, recordings: None })
}
