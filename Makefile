# Each target first installs what it lacks, and says so.

export PATH := $(PATH):$(HOME)/.cargo/bin:$(CURDIR)/target/fpga-tools/bin

BOARDS := $(sort $(basename $(notdir $(wildcard constraints/boards/*.toml))))
DESCRIPTION := $(wildcard $(filter %.toml,$(BOARD)) constraints/boards/$(BOARD).toml)
VENV := target/venv

PYTHON_SOURCES := experiments released sw/cli/tests sw/python/python sw/python/tests \
	testbench/tests/interfaces
LINTS := lint-format lint-rust lint-features lint-rustdoc lint-web lint-shell lint-cpp lint-python

.PHONY: test-rust test-python wheel check-python-install
.PHONY: demo build test lint $(LINTS) lint-tools check-released record-release
.PHONY: flash boards prove mutate week fuzz experiments whisper bench train
.PHONY: arm throughput litex registers standalone standalone-boards

demo: ## Recognise synthetic speech on the simulated array, and on a simulated board with no PC
	@scripts/install.sh build sim
	cargo build --release --locked --package warpline
	target/release/warpline demo --engine sim
	target/release/warpline demo --standalone

build: ## Build target/release/warpline
	@scripts/install.sh build
	cargo build --release --locked --package warpline

flash: build ## Build a bitstream and load it: make flash BOARD=icebreaker; with IMAGE=words.bin, the standalone design
	@test -n "$(DESCRIPTION)" || { echo "error: give BOARD= a .toml file or one of: $(BOARDS)" >&2; exit 2; }
	@scripts/install.sh loader $$(grep -owE 'ice40|ecp5|gowin' "$(DESCRIPTION)" | sort -u)
	target/release/warpline flash --board "$(BOARD)" $(if $(IMAGE),--standalone --image "$(IMAGE)") \
		$(if $(MICROPHONE),--microphone "$(MICROPHONE)")

boards: build ## Build every bitstream in target/boards, and the table in docs/hardware/boards.md
	@scripts/install.sh ice40 ecp5 gowin tables
	scripts/boards.sh $(BOARDS)

STANDALONE_BUILDS = icebreaker:i2s:3 icebreaker:pdm:3 ulx3s-25f:i2s:1 ulx3s-85f:i2s:1 tang-nano-20k:i2s:1
standalone-boards: build ## Route the standalone design, for the table in docs/hardware/standalone.md
	@scripts/install.sh ice40 ecp5 gowin tables
	scripts/standalone-boards.sh $(STANDALONE_BUILDS)

standalone: ## Run the standalone design's slow simulations too, its netlist's among them
	@scripts/install.sh build sim ice40
	cargo test --workspace --locked --no-fail-fast --test standalone -- --include-ignored

test: ## Run every test; those on recordings need WARPLINE_SHARED
	@$(MAKE) --no-print-directory --keep-going test-rust test-python

test-python: $(VENV)/for-tests $(VENV)/for-package ## Test the Python package alone
	@scripts/install.sh build sim audio
	scripts/test-python.sh

test-rust: $(VENV)/for-tests $(VENV)/for-buses
	@scripts/install.sh build sim ice40 proofs audio mqtt test
	cargo test --workspace --locked --no-fail-fast

wheel: $(VENV)/for-tests ## Build the Python package's wheel in target/wheels
	rm -f target/wheels/warpline-*.whl
	$(VENV)/bin/pip wheel --disable-pip-version-check --no-deps --wheel-dir target/wheels ./sw/python

check-python-install: ## Check that the Python package installs and works away from the checkout
	scripts/check-python-install.sh

lint: ## Check formatting and lints in every language; a failure does not stop the rest
	@$(MAKE) --no-print-directory --keep-going $(LINTS)

$(LINTS): lint-tools

lint-tools:
	@scripts/install.sh build lint

lint-format:
	cargo fmt --all --check

lint-rust:
	cargo clippy --workspace --all-targets --locked --keep-going -- -D warnings

lint-features:
	cargo clippy --package warpline --no-default-features --locked -- -D warnings
	cargo clippy --package warpline-fuzz --features targets --locked -- -D warnings
	PYO3_BUILD_EXTENSION_MODULE=1 PYO3_NO_PYTHON=1 cargo clippy --workspace --all-targets \
		--features warpline-python/extension --locked -- -D warnings

lint-rustdoc:
	RUSTDOCFLAGS="-D warnings" cargo doc --workspace --no-deps --locked --keep-going

lint-web:
	scripts/lint-web.sh

lint-shell:
	shellcheck .ci/run scripts/*.sh sw/cli/demo/*.sh

lint-cpp:
	cppcheck --quiet --error-exitcode=1 --enable=warning,style,portability -DVM_TRACE=1 sim/src/*.cpp
	cppcheck --quiet --error-exitcode=1 --enable=warning,portability --std=c99 -Isw/package/c \
		sw/package/c hw/example/litex testbench/tests/interfaces

lint-python: $(VENV)/installed $(VENV)/for-tests $(VENV)/for-buses $(VENV)/for-package
	$(VENV)/bin/ruff format --no-cache --check --line-length 100 $(PYTHON_SOURCES) training hw/example
	$(VENV)/bin/ruff check --no-cache --line-length 100 $(PYTHON_SOURCES) training hw/example
	$(VENV)/bin/mypy --strict --cache-dir target/mypy $(PYTHON_SOURCES)
	$(VENV)/bin/mypy --config-file training/mypy.ini --cache-dir target/mypy training
	$(VENV)/bin/mypy --config-file hw/example/litex/mypy.ini --cache-dir target/mypy hw/example

check-released: ## Check that code written for the last release's Rust API still compiles
	@scripts/install.sh build
	cargo check --package warpline-released --locked

record-release: ## On a release: make its Rust API the one that check-released guards
	@scripts/install.sh build python
	RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS="-Z unstable-options --output-format json" \
		cargo doc --workspace --lib --no-deps --locked --target-dir target/api
	python3 released/generate.py target/api/doc released/src/api \
		$(basename $(notdir $(wildcard released/src/api/*.rs)))

prove: ## Run every formal proof
	@scripts/install.sh build proofs
	cargo test --workspace --locked --no-fail-fast --test proofs -- --include-ignored --nocapture

mutate: ## Put faults into the design, and count those that the tests catch
	@scripts/install.sh build sim proofs
	cargo test --workspace --locked --test interfaces mutants -- --include-ignored --nocapture

litex: $(VENV)/for-litex ## Run the C driver on a simulated RISC-V system with the Wishbone core
	@scripts/install.sh build sim litex
	cargo run --locked --package warpline -- verilog --bus wishbone -o target/litex
	$(VENV)/bin/python hw/example/litex/soc.py target/litex
	cargo test --workspace --locked --test interfaces litex -- --ignored --nocapture

throughput: ## Simulate the largest array on AXI4-Stream, for the table in docs/hardware/buses.md
	@scripts/install.sh build sim
	cargo test --workspace --locked --test interfaces throughput -- --ignored --nocapture

registers: ## Write the register map's table in docs/hardware/buses.md
	@scripts/install.sh build
	WARPLINE_BLESS=1 cargo test --workspace --locked --test interfaces the_manuals_table

arm: ## Run the CPU engine's and the front end's equivalence tests on an emulated 64-bit Arm
	@scripts/install.sh build arm
	scripts/arm.sh

week: ## Listen to a simulated week of audio, and check the memory and the times
	@scripts/install.sh build
	cargo test --workspace --locked --test cli -- a_week_takes --ignored --nocapture

SECONDS = 600
fuzz: ## Fuzz each parser, or only TARGETS, for SECONDS
	@scripts/install.sh build sim
	scripts/fuzz.sh $(SECONDS) $(TARGETS)

MEASURE = PATH="$(CURDIR)/$(VENV)/bin:$$PATH" cargo run --locked --package warpline-experiments --

experiments: $(VENV)/installed ## Measure the accuracy tables, or only TABLES; needs WARPLINE_SHARED
	@scripts/install.sh build audio dialogue
	$(MEASURE) accuracy $(TABLES)

whisper: $(VENV)/for-whisper ## Measure Whisper's table; downloads PyTorch and two models
	@scripts/install.sh build
	$(MEASURE) whisper

bench: build wheel $(VENV)/installed ## Measure docs/results/performance.md, or only TABLES; needs WARPLINE_SHARED
	@scripts/install.sh sim ice40
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --no-deps --upgrade \
		--target target/bench/python target/wheels/warpline-*.whl
	$(MEASURE) speed $(TABLES)

TRAINING_DATA = $(WARPLINE_SHARED)/data
PROMPTS = /usr/share/asterisk/sounds
SPEECH = 58:$(TRAINING_DATA)/training/sentences 6:$(TRAINING_DATA)/training/words \
	9:$(PROMPTS)/en_US_f_Allison 4:$(PROMPTS)/es_MX_f_Allison 4:$(PROMPTS)/fr_CA_f_June \
	4:$(PROMPTS)/it_IT_m_Carlo 4:$(PROMPTS)/ru_RU_f_IvrvoiceRU \
	11:/usr/share/festival/voices/russian/msu_ru_nsh_clunits/wav
NOISE = $(TRAINING_DATA)/training/noises /usr/share/asterisk/moh
ROOMS = $(TRAINING_DATA)/rooms/other
STEPS = 40000
SEED = 1

train: $(VENV)/for-training ## Train the learned front end and fit its confidence; needs WARPLINE_SHARED
	@scripts/install.sh build audio training
	$(VENV)/bin/python -m training --speech $(SPEECH) --noise $(NOISE) --rooms $(ROOMS) \
		--work target/training --steps $(STEPS) --seed $(SEED) $(if $(START),--start $(START))
	$(MEASURE) confidence

# Each of these files records that one list of Python packages is installed.
$(VENV)/installed: experiments/requirements.txt
$(VENV)/for-tests: sw/cli/tests/requirements.txt
$(VENV)/for-buses: testbench/tests/interfaces/requirements.txt
$(VENV)/for-litex: hw/example/litex/requirements.txt
$(VENV)/for-package: sw/python/tests/requirements.txt
$(VENV)/for-whisper: experiments/whisper-requirements.txt
$(VENV)/for-training: training/requirements.txt
$(addprefix $(VENV)/,installed for-tests for-buses for-litex for-package for-whisper for-training):
	@scripts/install.sh python
	@echo "Installing with pip, into $(VENV):" $$(cat $<) >&2
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --requirement $<
	touch $@
