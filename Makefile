PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint soak mpy

demo: .venv/base
	$(BIN)/rohm-backlight demo

test: .venv/dev
	$(BIN)/pytest -n auto

# Both need FIRMWARE=dir, a folder with the Pico's MicroPython and CircuitPython images.
# They take every image in it, or fewer: ARGS="-k 1.27" for the tests, ARGS="--images 1.27" for bench.
.PHONY: test-firmware bench
FIRMWARE ?= $(PICO_FIRMWARE)

test-firmware: .venv/firmware
	PICO_FIRMWARE="$(FIRMWARE)" $(BIN)/pytest tests/firmware -m firmware -n auto --dist loadgroup $(ARGS)

bench: .venv/firmware
	PICO_FIRMWARE="$(FIRMWARE)" $(BIN)/python -m tests.firmware.bench $(ARGS)

.venv/firmware: .venv/dev
	$(BIN)/pip install --quiet --editable '.[firmware]'
	touch $@

# The speed and memory of `verify`, beside sigrok-cli.
.PHONY: bench-verify
bench-verify: .venv/base
	$(BIN)/python tests/tools/verify/bench.py $(ARGS)

# On an emulated Raspberry Pi, as root on an amd64 Debian; see docs/raspberry-pi.md.
.PHONY: test-pi bench-pi
test-pi: .venv/base
	$(BIN)/python -m tests.pi.rig python3 -m pytest -v --color=no tests/pi $(ARGS)

bench-pi: .venv/base
	$(BIN)/python -m tests.pi.rig python3 -m tests.pi.idle

# A million steps of the state machine, and every level in every mode. Prints both counts.
# Each SOAK_SEED plays other programs.
SOAK_STEPS ?= 1000000
soak: .venv/dev
	SOAK_STEPS=$(SOAK_STEPS) $(BIN)/pytest -n auto tests/proof

# MUTATE="--resume monitor hal/pwm.py" keeps the verdicts so far, and takes only those files.
.PHONY: mutate
mutate: .venv/dev
	$(BIN)/python -m tests.proof.mutation $(MUTATE)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# For MicroPython. CircuitPython needs its own compiler: make mpy MPY_CROSS=path/to/it
MPY_CROSS = $(BIN)/mpy-cross
MPY_SOURCES = $(shell cd lib && find rohm_backlight -name '*.py' ! -name protocols.py)

mpy: $(filter $(BIN)/mpy-cross,$(MPY_CROSS))
	rm -rf build/mpy
	@for source in $(MPY_SOURCES); do \
	  mkdir -p build/mpy/$$(dirname $$source) && \
	  "$(MPY_CROSS)" -s $$source -o build/mpy/$${source%.py}.mpy lib/$$source || exit; \
	done
	@echo "Copy build/mpy/rohm_backlight into the board's lib folder. Remove an earlier one first."

$(BIN)/mpy-cross: | .venv/base
	$(BIN)/pip install --quiet mpy-cross

.venv/base: setup.py
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/dev: .venv/base
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
