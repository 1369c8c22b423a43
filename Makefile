# Each target first installs what it lacks, and says so.

export PATH := $(PATH):$(HOME)/.cargo/bin:$(CURDIR)/target/fpga-tools/bin

BOARDS := $(sort $(basename $(notdir $(wildcard constraints/boards/*.toml))))
DESCRIPTION := $(wildcard $(filter %.toml,$(BOARD)) constraints/boards/$(BOARD).toml)
VENV := target/venv

.PHONY: demo build test lint flash boards prove mutate fuzz experiments bench

demo: ## Recognise synthetic speech on the simulated array
	@scripts/install.sh build sim
	cargo build --release --locked --package warpline
	target/release/warpline demo --engine sim

build: ## Build target/release/warpline
	@scripts/install.sh build
	cargo build --release --locked --package warpline

flash: build ## Build a bitstream and load it: make flash BOARD=icebreaker
	@test -n "$(DESCRIPTION)" || { echo "error: give BOARD= a .toml file or one of: $(BOARDS)" >&2; exit 2; }
	@scripts/install.sh loader $$(grep -owE 'ice40|ecp5|gowin' "$(DESCRIPTION)" | sort -u)
	target/release/warpline flash --board "$(BOARD)"

boards: build ## Build every bitstream in target/boards, and the table in docs/hardware/boards.md
	@scripts/install.sh ice40 ecp5 gowin tables
	scripts/boards.sh $(BOARDS)

test: ## Run every test; those on recordings need WARPLINE_SHARED
	@scripts/install.sh build sim ice40 proofs test
	cargo test --workspace --locked

lint: $(VENV)/installed ## Check formatting and lints in every language
	@scripts/install.sh build lint
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- -D warnings
	cargo clippy --package warpline --no-default-features --locked -- -D warnings
	cargo clippy --package warpline-fuzz --features targets --locked -- -D warnings
	scripts/lint-web.sh
	shellcheck .ci/run scripts/*.sh sw/cli/demo/*.sh
	cppcheck --quiet --error-exitcode=1 --enable=warning,style,portability -DVM_TRACE=1 sim/src/*.cpp
	$(VENV)/bin/ruff format --no-cache --check --line-length 100 experiments
	$(VENV)/bin/ruff check --no-cache --line-length 100 experiments
	$(VENV)/bin/mypy --strict --cache-dir target/mypy experiments

prove: ## Run every formal proof
	@scripts/install.sh build proofs
	cargo test --workspace --locked --test proofs -- --include-ignored --nocapture

mutate: ## Put faults into the design, and count those that the random cases catch
	@scripts/install.sh build sim proofs
	cargo test --workspace --locked --test mutants -- --include-ignored --nocapture

SECONDS = 600
fuzz: ## Fuzz each parser, or only TARGETS, for SECONDS
	@scripts/install.sh build sim
	scripts/fuzz.sh $(SECONDS) $(TARGETS)

MEASURE = PATH="$(CURDIR)/$(VENV)/bin:$$PATH" cargo run --locked --package warpline-experiments --

experiments: $(VENV)/installed ## Measure the accuracy tables, or only TABLES; needs WARPLINE_SHARED
	@scripts/install.sh build
	$(MEASURE) accuracy $(TABLES)

bench: build $(VENV)/installed ## Measure docs/results/performance.md, or only TABLES; needs WARPLINE_SHARED
	@scripts/install.sh sim ice40
	$(MEASURE) speed $(TABLES)

$(VENV)/installed: experiments/requirements.txt
	@scripts/install.sh python
	@echo "Installing with pip, into $(VENV):" $$(cat $<) >&2
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --requirement $<
	touch $@
