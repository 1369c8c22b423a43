//! The programs that build a model.

use std::ffi::OsString;
use std::process::Command;

use crate::Error;

/// A program that the simulator needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tool {
    /// `verilator`, or the program in `$VERILATOR`.
    Verilator,
    /// `c++`, or the program in `$CXX`.
    Compiler,
}

impl Tool {
    /// Its name in messages.
    pub fn name(self) -> &'static str {
        self.facts().0
    }

    /// Its name, its variable, its usual program and its Debian package.
    fn facts(self) -> (&'static str, &'static str, &'static str, &'static str) {
        match self {
            Tool::Verilator => ("Verilator", "VERILATOR", "verilator", "verilator"),
            Tool::Compiler => ("a C++ compiler", "CXX", "c++", "g++"),
        }
    }

    fn program(self) -> OsString {
        let (_, variable, usual, _) = self.facts();
        std::env::var_os(variable).filter(|value| !value.is_empty()).unwrap_or(usual.into())
    }

    /// The first line of its `--version`.
    ///
    /// # Errors
    ///
    /// [`Error::MissingTool`] if it cannot be run, [`Error::Build`] if it fails, and
    /// [`Error::OldVerilator`] for a Verilator before 5.
    pub fn version(self) -> Result<String, Error> {
        let text = self.run(|command| command.arg("--version"))?;
        let line = text.lines().next().unwrap_or_default().to_string();
        let major = line.split([' ', '.']).nth(1).and_then(|major| major.parse::<u32>().ok());
        match self == Tool::Verilator && major.is_some_and(|major| major < 5) {
            true => Err(Error::OldVerilator(line)),
            false => Ok(line),
        }
    }

    /// Runs it, and returns its standard output.
    pub(crate) fn run(
        self,
        arguments: impl FnOnce(&mut Command) -> &mut Command,
    ) -> Result<String, Error> {
        let (name, _, _, package) = self.facts();
        let program = self.program().to_string_lossy().into_owned();
        let output = match arguments(&mut Command::new(self.program())).output() {
            Ok(output) => output,
            Err(cause) => {
                return Err(Error::MissingTool {
                    name,
                    program,
                    package,
                    cause: cause.to_string(),
                });
            }
        };
        if !output.status.success() {
            let errors = String::from_utf8_lossy(&output.stderr);
            return Err(Error::Build {
                program,
                output: errors.lines().take(20).collect::<Vec<_>>().join("\n"),
            });
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }
}
