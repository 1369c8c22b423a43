//! The microphone, through cpal.

use std::fmt::Display;
use std::time::Duration;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    Device, FromSample, SampleFormat, SampleRate, SizedSample, Stream, StreamConfig,
    SupportedStreamConfig,
};

use super::audio::{Block, LiveAudio, Sender};
use crate::output::Failure;

/// The front end needs no more than this.
const PREFERRED_RATE: SampleRate = SampleRate(16_000);
/// A microphone that sends nothing for this long has gone.
const SILENT_LIMIT: Duration = Duration::from_secs(3);
/// Some seconds of audio, so that a slow moment in the engine loses none.
const QUEUED_BLOCKS: usize = 512;

fn unavailable(cause: impl Display) -> Failure {
    let help =
        "plug one in, choose one with --device (`warpline doctor` lists them), or use recordings";
    Failure::new(format!("no microphone could be opened: {cause}"), help)
}

fn lost(cause: impl Display) -> Failure {
    Failure::new(
        format!("the microphone stopped: {cause}"),
        "check that it is still plugged in, and run this again",
    )
}

fn inputs() -> Result<Vec<Device>, Failure> {
    Ok(cpal::default_host().input_devices().map_err(unavailable)?.collect())
}

/// The names that `--device` takes.
pub fn names() -> Result<String, Failure> {
    let names: Vec<_> = inputs()?
        .iter()
        .filter_map(|device| device.name().ok())
        .filter(|name| name != "null")
        .collect();
    if names.is_empty() { Err(unavailable("the system has none")) } else { Ok(names.join(", ")) }
}

/// Starts recording from the named microphone, or the system's.
pub fn open(name: Option<&str>) -> Result<LiveAudio, Failure> {
    let device = match name {
        None => cpal::default_host()
            .default_input_device()
            .ok_or_else(|| unavailable("the system has none"))?,
        Some(name) => {
            let named =
                inputs()?.into_iter().find(|device| device.name().is_ok_and(|own| own == name));
            named.ok_or_else(|| unavailable(format!("there is none called `{name}`")))?
        }
    };
    let config = choose(&device)?;
    let (sender, mut live) = LiveAudio::channel(QUEUED_BLOCKS);
    let stream = match config.sample_format() {
        SampleFormat::I16 => start::<i16>(&device, &config.config(), sender),
        SampleFormat::I32 => start::<i32>(&device, &config.config(), sender),
        SampleFormat::F32 => start::<f32>(&device, &config.config(), sender),
        other => Err(unavailable(format!("its samples are {other}"))),
    }?;
    live.source = Some(Box::new(stream));
    live.timeout = Some((SILENT_LIMIT, lost("no sound is arriving").into_message()));
    Ok(live)
}

/// 16-bit mono at the preferred rate, or the nearest that the device offers.
fn choose(device: &Device) -> Result<SupportedStreamConfig, Failure> {
    let formats = [SampleFormat::I16, SampleFormat::F32, SampleFormat::I32];
    let offered = device.supported_input_configs().map_err(unavailable)?.filter_map(|range| {
        let format = formats.iter().position(|&format| format == range.sample_format())?;
        let rate = PREFERRED_RATE.clamp(range.min_sample_rate(), range.max_sample_rate());
        let rank =
            (rate < PREFERRED_RATE, rate.0.abs_diff(PREFERRED_RATE.0), range.channels(), format);
        Some((rank, range.with_sample_rate(rate)))
    });
    match offered.min_by_key(|(rank, _)| *rank) {
        Some((_, config)) => Ok(config),
        None => device.default_input_config().map_err(unavailable),
    }
}

fn start<T: SizedSample>(
    device: &Device,
    config: &StreamConfig,
    sender: Sender,
) -> Result<Stream, Failure>
where
    f32: FromSample<T>,
{
    let (rate_hz, channels, errors) =
        (config.sample_rate.0, usize::from(config.channels), sender.clone());
    let mix = move |frame: &[T]| {
        frame.iter().map(|&sample| f32::from_sample_(sample)).sum::<f32>() / channels as f32
    };
    // A send fails only when the listener has gone, and the stream is about to stop.
    let on_audio = move |data: &[T], _: &_| {
        drop(sender.send(Ok(Block { rate_hz, samples: data.chunks(channels).map(mix).collect() })))
    };
    let on_error = move |error| drop(errors.send(Err(lost(error))));
    let stream =
        device.build_input_stream(config, on_audio, on_error, None).map_err(unavailable)?;
    stream.play().map_err(unavailable)?;
    Ok(stream)
}
