//! Builds a design into a shared library, and caches it.
//!
//! The compiler is called directly, not through Verilator's makefile. That lets all
//! models share one build of Verilator's runtime, and allows spaces in paths.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use sha2::{Digest, Sha256};
use tempfile::TempDir;
use warpline_boards::Design;
use warpline_spec::Config;

use crate::{Error, Tool};

const DEVICE_SHIM: &str = include_str!("shim.cpp");
const BOARD_SHIM: &str = include_str!("board_shim.cpp");
const VERILATOR_FLAGS: &[&str] = &[
    "--cc",
    "-O3",
    "--prefix",
    "Vmodel",
    "--x-assign",
    "fast",
    "--x-initial",
    "unique",
    "--Mdir",
    ".",
];
const COMPILER_FLAGS: &[&str] = &["-std=gnu++17", "-fPIC", "-fvisibility=hidden", "-pthread", "-w"];
const RUNTIME: &str = "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n";
const TRACE_RUNTIME: &str = "#include \"verilated_vcd_c.cpp\"\n";

/// Where models are kept: `$WARPLINE_CACHE`, or `warpline` in the user's cache folder.
/// Anything in it may be deleted.
pub fn cache_dir() -> PathBuf {
    let chosen = std::env::var_os("WARPLINE_CACHE").filter(|path| !path.is_empty());
    let path = chosen
        .map_or_else(|| dirs::cache_dir().unwrap_or_default().join("warpline"), PathBuf::from);
    std::path::absolute(&path).unwrap_or(path)
}

/// One design's place in the cache, built or not.
pub struct Model {
    config: Config,
    verilog: String,
    shim: &'static str,
    traced: bool,
    more_flags: &'static [&'static str],
    /// Everything about the tools that could change what they make.
    tools: String,
    /// Threads that share a model wait for one build.
    building: Mutex<()>,
}

fn digest(parts: &[&str]) -> String {
    let hash =
        parts.iter().fold(Sha256::new(), |hash, part| hash.chain_update(part).chain_update([0]));
    format!("{:x}", hash.finalize())[..24].into()
}

fn in_cache<T>(result: io::Result<T>) -> Result<T, Error> {
    result.map_err(|source| Error::Cache { path: cache_dir(), source })
}

/// A folder to build in. What is finished is renamed out of it, so two builds at once,
/// or one that is killed, never leave half a file in the cache.
fn build_folder() -> Result<TempDir, Error> {
    in_cache(fs::create_dir_all(cache_dir()))?;
    in_cache(tempfile::Builder::new().prefix("building-").tempdir_in(cache_dir()))
}

impl Model {
    /// Generates the device's Verilog. A `traced` model can write waveforms, and is slower.
    pub fn find(config: &Config, traced: bool) -> Result<Model, Error> {
        Model::of(config, warpline_hw::device_verilog(config)?, DEVICE_SHIM, traced)
    }

    /// The same from a file: a `warpline_core` of this configuration, edited or synthesised,
    /// or a whole `warpline_device`.
    pub fn from_file(config: &Config, path: &Path, traced: bool) -> Result<Model, Error> {
        let refuse = |cause: String| Error::Verilog { path: path.into(), cause };
        let text = fs::read(path).map_err(|cause| refuse(cause.to_string()))?;
        let mut text = String::from_utf8_lossy(&text).into_owned();
        let header = text
            .lines()
            .take(3)
            .find_map(|line| line.strip_prefix("// ")?.strip_suffix(" column places."));
        if let Some(made) = header.filter(|made| !config.to_string().starts_with(made)) {
            return Err(refuse(format!(
                "it has {made} column places, and the options say {config}"
            )));
        }
        if !text.contains("module warpline_device") {
            if !text.contains("module warpline_core") {
                return Err(refuse("it has no module warpline_core".into()));
            }
            text = [text, warpline_hw::device_wrapper_verilog(config)?].join("\n");
        }
        let model = Model::of(config, text, DEVICE_SHIM, traced)?;
        Ok(Model { more_flags: &["-Wno-fatal", "--top-module", "warpline_device"], ..model })
    }

    pub(crate) fn of_board(design: &Design) -> Result<Model, Error> {
        Model::of(design.config(), design.bench_verilog(), BOARD_SHIM, false)
    }

    fn of(
        config: &Config,
        verilog: String,
        shim: &'static str,
        traced: bool,
    ) -> Result<Model, Error> {
        let flags = [VERILATOR_FLAGS, COMPILER_FLAGS].concat().join(" ");
        let tools =
            [Tool::Verilator.version()?, Tool::Compiler.version()?, flags, traced.to_string()]
                .join("\n");
        Ok(Model {
            config: *config,
            verilog,
            shim,
            traced,
            more_flags: &[],
            tools,
            building: Mutex::default(),
        })
    }

    /// Whether the cache holds it. If not, the first simulator takes some seconds to start.
    pub fn is_built(&self) -> bool {
        self.path().exists()
    }

    pub(crate) fn config(&self) -> &Config {
        &self.config
    }

    pub(crate) fn is_traced(&self) -> bool {
        self.traced
    }

    fn path(&self) -> PathBuf {
        let name = digest(&[&self.tools, self.shim, &self.verilog]);
        cache_dir().join(format!("model-{name}{}", std::env::consts::DLL_SUFFIX))
    }

    /// The library, built now if need be.
    pub(crate) fn build(&self) -> Result<PathBuf, Error> {
        let path = self.path();
        let _lock = self.building.lock();
        if path.exists() {
            return Ok(path);
        }
        let root = Tool::Verilator.run(|command| command.args(["--getenv", "VERILATOR_ROOT"]))?;
        let include = Path::new(root.trim()).join("include");
        let folder = build_folder()?;
        let (runtime, design) = std::thread::scope(|scope| {
            let runtime = scope.spawn(|| self.compile_runtime(&include));
            let design = self.compile_design(&include, folder.path());
            (runtime.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), design)
        });
        let objects = [design?, runtime?];
        let library = folder.path().join("library");
        Tool::Compiler.run(|command| {
            command.args(["-shared", "-pthread"]).args(objects).arg("-o").arg(&library)
        })?;
        in_cache(fs::rename(library, &path))?;
        Ok(path)
    }

    fn compile_design(&self, include: &Path, folder: &Path) -> Result<PathBuf, Error> {
        in_cache(fs::write(folder.join("design.v"), &self.verilog))?;
        let trace = self.traced.then_some("--trace");
        Tool::Verilator.run(|command| {
            command.current_dir(folder).args(VERILATOR_FLAGS).args(self.more_flags);
            command.args(trace).arg("design.v")
        })?;
        let mut source = self.shim.to_string();
        for file in in_cache(fs::read_dir(folder))? {
            let name = in_cache(file)?.file_name().to_string_lossy().into_owned();
            if name.ends_with(".cpp") {
                source += &format!("#include \"{name}\"\n");
            }
        }
        self.compile(include, folder, &source, "-O2")
    }

    fn compile_runtime(&self, include: &Path) -> Result<PathBuf, Error> {
        let source = format!("{RUNTIME}{}", if self.traced { TRACE_RUNTIME } else { "" });
        let path = cache_dir().join(format!("runtime-{}.o", digest(&[&self.tools, &source])));
        if !path.exists() {
            let folder = build_folder()?;
            in_cache(fs::rename(self.compile(include, folder.path(), &source, "-O1")?, &path))?;
        }
        Ok(path)
    }

    fn compile(
        &self,
        include: &Path,
        folder: &Path,
        source: &str,
        optimise: &str,
    ) -> Result<PathBuf, Error> {
        in_cache(fs::write(folder.join("all.cc"), source))?;
        Tool::Compiler.run(|command| {
            command.current_dir(folder).args(COMPILER_FLAGS).arg(optimise);
            command.arg(format!("-DVM_TRACE={}", u8::from(self.traced)));
            command.arg("-I").arg(include).arg("-I").arg(include.join("vltstd"));
            command.args(["-c", "all.cc", "-o", "all.o"])
        })?;
        Ok(folder.join("all.o"))
    }
}
