//! The options that `verilog`, `synth`, `flash`, `emulate` and `verify` share.

use warpline_boards::{Board, Design};
use warpline_spec::{Config, Metric, Step};

use super::values::one_of;
use crate::output::Failure;

/// The help for `--board`.
pub fn boards() -> String {
    let names: Vec<_> = Board::names().collect();
    format!("{}, or the .toml file of a board of your own", names.join(", "))
}

/// The board that `--board` names.
pub fn find_board(name: &str) -> Result<Board, Failure> {
    Board::find(name).map_err(|error| match error {
        warpline_boards::Error::UnknownBoard(_) => Failure::usage(error),
        _ => error.into(),
    })
}

#[derive(clap::Args)]
#[command(next_help_heading = "Array (the board sets the defaults)")]
pub struct DesignArgs {
    /// The DP recurrence [default: bridle]
    #[arg(long, value_name = "S", value_parser = one_of(Step::ALL))]
    step: Option<Step>,
    /// The distance between two frames [default: l1]
    #[arg(long, value_name = "M", value_parser = one_of(Metric::ON_ARRAY))]
    metric: Option<Metric>,
    /// Cells in the array
    #[arg(long, value_name = "N")]
    cells: Option<usize>,
    /// Chains that the cells are divided into, each with its own buses [default: 1 with --cells]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    chains: Option<u8>,
    /// Features in a frame; speech needs 16
    #[arg(long, value_name = "N")]
    lanes: Option<usize>,
    /// Bits in a feature: 4, 8 or 16
    #[arg(long, value_name = "N")]
    feature_bits: Option<usize>,
    /// Frames in each of the array's memories
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Hold more template frames, at half the speed: 8,188 on the iCEBreaker
    #[arg(long, requires = "board")]
    deep: bool,
    /// Bits in a score
    #[arg(long, value_name = "N")]
    score_bits: Option<usize>,
    /// Bits in a word link, or 0 for none
    #[arg(long, value_name = "N")]
    link_bits: Option<usize>,
    /// The clock that the board's PLL makes
    #[arg(long, value_name = "MHZ", requires = "board")]
    clock_mhz: Option<f64>,
}

impl DesignArgs {
    /// Overrides `config` with the flags that were given.
    fn change(&self, mut config: Config) -> Result<Config, Failure> {
        config.step = self.step.unwrap_or(config.step);
        config.metric = self.metric.unwrap_or(config.metric);
        let cells = self.cells.unwrap_or(config.all_cells());
        let chains = if self.cells.is_some() { 1 } else { config.chains };
        config.chains = self.chains.map_or(chains, usize::from);
        if !cells.is_multiple_of(config.chains) {
            return Err(Failure::usage(format!(
                "{cells} cells do not make {} equal chains\n  help: give --cells a multiple of --chains",
                config.chains
            )));
        }
        config.cells = cells / config.chains;
        config.lanes = self.lanes.unwrap_or(config.lanes);
        config.feature_bits = self.feature_bits.unwrap_or(config.feature_bits);
        config.depth = self.depth.unwrap_or(config.depth);
        config.column_depth = self.depth.unwrap_or(config.column_depth);
        config.score_bits = self.score_bits.unwrap_or(config.score_bits);
        config.link_bits = self.link_bits.unwrap_or(config.link_bits);
        config.validate().map_err(Failure::usage)?;
        Ok(config)
    }

    /// The array's options that were given, as they are typed.
    pub fn options(&self) -> Vec<String> {
        let sizes = [
            ("cells", self.cells),
            ("chains", self.chains.map(usize::from)),
            ("lanes", self.lanes),
            ("feature-bits", self.feature_bits),
            ("depth", self.depth),
            ("score-bits", self.score_bits),
            ("link-bits", self.link_bits),
        ];
        let sizes = sizes.map(|(name, size)| size.map(|size| format!("--{name} {size}")));
        let step = self.step.map(|step| format!("--step {step}"));
        let metric = self.metric.map(|metric| format!("--metric {metric}"));
        let deep = self.deep.then(|| "--deep".into());
        [step, metric, deep].into_iter().chain(sizes).flatten().collect()
    }

    /// The array with no board.
    pub fn config(&self) -> Result<Config, Failure> {
        self.change(Config::new(Step::Bridle))
    }

    /// The array on the board that `--board` names.
    pub fn design(&self, board: &str) -> Result<Design, Failure> {
        let mut board = find_board(board)?;
        if self.deep {
            board = board.deep().map_err(Failure::usage)?;
        }
        board.clock_mhz = self.clock_mhz.unwrap_or(board.clock_mhz);
        let mut config = self.change(board.config())?;
        if self.depth.is_none() {
            config = board.fit(config)?;
        }
        Ok(Design::new(&board, config)?)
    }
}
