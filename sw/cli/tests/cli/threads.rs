//! The library's recognisers, spotters and listeners can move to other threads.

use std::rc::Rc;
use std::thread;

use warpline::{
    Audio, Capabilities, Cpu, Engine, Event, Options, Recognizer, SpotOptions, Spotter, Step,
    Vocabulary,
};
use warpline_dp::{Error, Frames, Outcome, Sweep, Work};
use warpline_spec::Config;

fn vocabulary() -> Vocabulary {
    let mut vocabulary = Vocabulary::default();
    for word in ["fan", "on", "off"] {
        vocabulary.add(word, Audio::open(format!("demo/words/{word}/1.wav")).unwrap()).unwrap();
    }
    vocabulary
}

fn fan_off() -> Audio {
    Audio::open("demo/fan-off.wav").unwrap()
}

#[test]
fn an_owned_listener_on_another_thread_hears_what_a_borrowed_one_does_stream_after_stream() {
    let (vocabulary, audio) = (vocabulary(), fan_off());
    let mut recognizer = Recognizer::new(&vocabulary, Options::default()).unwrap();
    let mut borrowed = recognizer.listen(audio.rate_hz()).unwrap();
    let expected = [borrowed.push(audio.samples()).unwrap(), borrowed.finish().unwrap()].concat();
    assert!(matches!(&expected[..], [Event::Word { .. }, Event::Word { .. }]), "{expected:?}");

    let recognizer = Recognizer::on_cpu(&vocabulary, Options::default()).unwrap();
    let mut owned = recognizer.into_listener(audio.rate_hz()).unwrap();
    let streams = thread::spawn(move || {
        let mut stream =
            || [owned.push(audio.samples()).unwrap(), owned.finish().unwrap()].concat();
        [stream(), stream()]
    });
    assert_eq!(streams.join().unwrap(), [expected.clone(), expected]);
}

#[test]
fn a_recogniser_on_a_boxed_engine_and_a_spotter_move_to_another_thread() {
    let engine: Box<dyn Engine + Send> = Box::new(Cpu::new(Config::new(Step::Bridle)).unwrap());
    let mut recognizer = Recognizer::on(&vocabulary(), Options::default(), engine).unwrap();
    let mut spotter = Spotter::on_cpu(&vocabulary(), SpotOptions::default()).unwrap();
    let found = thread::spawn(move || {
        (recognizer.recognize(&fan_off()).unwrap(), spotter.spot(fan_off().into()).unwrap())
    });
    let (recognition, spotting) = found.join().unwrap();
    assert_eq!(recognition.text, "fan off");
    let mut here = Spotter::new(&vocabulary(), SpotOptions::default()).unwrap();
    assert_eq!(spotting, here.spot(fan_off().into()).unwrap());
}

/// An engine that is not `Send`, and has only the methods that have no default.
struct Local {
    cpu: Cpu,
    cycles: Rc<Option<u64>>,
}

impl Engine for Local {
    fn name(&self) -> &str {
        "local"
    }
    fn config(&self) -> &Config {
        self.cpu.config()
    }
    fn load(&mut self, templates: &[Frames]) -> Result<(), Error> {
        self.cpu.load(templates)
    }
    fn sweep(&mut self, input: &Frames, sweeps: &[Sweep]) -> Result<Vec<Outcome>, Error> {
        self.cpu.sweep(input, sweeps)
    }
    fn work(&self) -> Work {
        Work { cycles: *self.cycles, ..self.cpu.work() }
    }
}

#[test]
fn an_engine_need_not_be_send_nor_state_its_capabilities() {
    for (cycles, capabilities) in [(None, Capabilities::SOFTWARE), (Some(0), Capabilities::ARRAY)] {
        let cpu = Cpu::new(Config::new(Step::Bridle)).unwrap();
        let engine: Box<dyn Engine> = Box::new(Local { cpu, cycles: Rc::new(cycles) });
        assert_eq!(engine.capabilities(), capabilities);
        let mut recognizer =
            Recognizer::with_engine(&vocabulary(), Options::default(), engine).unwrap();
        assert_eq!(recognizer.recognize(&fan_off()).unwrap().text, "fan off");
    }
}
