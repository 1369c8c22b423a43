//! The `--report` option.

use std::path::{Path, PathBuf};

use warpline::Report;

use crate::output::{Failure, note};

#[derive(clap::Args)]
pub struct ReportArgs {
    /// Also write a web page that shows the sound, the matches and the warping paths
    #[arg(long, value_name = "FILE.html", value_parser = page)]
    report: Option<PathBuf>,
}

/// If the name were left out, the first recording would be taken for it and overwritten.
fn page(name: &str) -> Result<PathBuf, &'static str> {
    let extension = Path::new(name).extension().unwrap_or_default().to_ascii_lowercase();
    let is_page = extension == "html" || extension == "htm";
    is_page.then(|| name.into()).ok_or("give the page a name that ends in .html")
}

fn unwritable(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::new(
        format!("{}: cannot write the report: {cause}", path.display()),
        "check that its folder exists, is yours to write to and has room",
    )
}

impl ReportArgs {
    /// An empty report, if one is wanted. A missing folder is found now, before the work.
    pub fn start(&self) -> Result<Option<Report>, Failure> {
        let Some(path) = &self.report else { return Ok(None) };
        match path.with_file_name(".").is_dir() {
            true => Ok(Some(Report::default())),
            false => Err(unwritable(path, "there is no such folder")),
        }
    }

    pub fn write(&self, report: Option<Report>) -> Result<(), Failure> {
        if let Some((path, report)) = self.report.as_ref().zip(report) {
            std::fs::write(path, report.html()).map_err(|cause| unwritable(path, cause))?;
            note(format_args!("Wrote the report to {}", path.display()));
        }
        Ok(())
    }
}
