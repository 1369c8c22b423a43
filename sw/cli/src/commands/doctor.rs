//! `warpline doctor` says which engines and tools this computer can run.

use serde_json::json;
use warpline_boards::Board;
use warpline_sim::{Tool, cache_dir};

use crate::output::{Failure, Output};

/// What was found, or why not and what to do.
type Finding = Result<String, String>;

fn cache() -> Finding {
    let folder = cache_dir();
    match std::fs::create_dir_all(&folder).and_then(|()| tempfile::tempfile_in(&folder)) {
        Ok(_) => Ok(folder.display().to_string()),
        Err(source) => Err(warpline_sim::Error::Cache { path: folder, source }.to_string()),
    }
}

fn programs(tools: &[warpline_boards::Tool]) -> Finding {
    let found: Result<Vec<_>, _> = tools.iter().map(|tool| tool.find()).collect();
    found.map(|programs| programs.join(", ")).map_err(|error| error.to_string())
}

/// Missing tools are findings, not failures: the default engine needs none of them.
pub fn run(output: Output) -> Result<(), Failure> {
    let version = |tool: Tool| tool.version().map_err(|error| error.to_string());
    let mut checks = vec![
        ("warpline", "--engine cpu", Ok(env!("CARGO_PKG_VERSION").into())),
        ("microphone", "listen", crate::live::microphone::names().map_err(Failure::into_message)),
        ("verilator", "--engine sim", version(Tool::Verilator)),
        ("c++", "--engine sim", version(Tool::Compiler)),
        ("model cache", "--engine sim", cache()),
    ];
    for name in Board::names() {
        checks.push((name, "synth", programs(&Board::find(name)?.part.tools())));
    }
    checks.push(("openFPGALoader", "flash", programs(&[warpline_boards::Tool::OpenFpgaLoader])));
    for (check, needed_for, finding) in checks {
        let ok = finding.is_ok();
        let (Ok(detail) | Err(detail)) = finding;
        output.result(
            &json!({ "check": check, "needed_for": needed_for, "ok": ok, "detail": detail }),
            format_args!(
                "{:8} {check:16} for {needed_for:14} {detail}",
                if ok { "ok" } else { "MISSING" }
            ),
        )?;
    }
    Ok(())
}
