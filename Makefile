# Every target sets up what it needs in a local virtual environment.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCES := $(shell find hydroeos -name '*.py' -o -name '*.txt' -o -name '*.npz' -o -name 'replay.c')
COMPILED := hydroeos/thermo/tape/replay.c hydroeos/lookup/binding.c $(wildcard $(addprefix hydroeos/library/table/,heos.[ch] parts/*.c))
NAMES := $(basename $(notdir $(wildcard configs/*.yaml)))
LARGE := ester mesa mesa-freeeos phantom stars

.PHONY: help small tables ensemble test test-slow lint docs bench validate figures fit clean FORCE $(NAMES)
.DELETE_ON_ERROR:

help:
	@echo "make sun          write tables/sun.h5 and tables/sun.opal; any config's name is a target"
	@echo "make -j small     write the small configs' tables, where they are stale: about a minute, 130 MB"
	@echo "make -j tables    the same with the large ones too ($(LARGE)): 2.4 GB"
	@echo "make test         run the tests, in under three minutes"
	@echo "make test-slow    run the slow ones: compilers, fuzzers, fits and the manual's examples"
	@echo "make -j ensemble  write 20 variants of a config, within the error bars; takes CONFIG=planet and SEEDS=\"1 2 3\""
	@echo "make lint         run ruff and mypy"
	@echo "make docs         build the manual as a site, in site/"
	@echo "make bench        measure speed"
	@echo "make validate     measure accuracy; needs HYDROEOS_REFERENCE"
	@echo "make figures      redraw the figures in docs/; needs HYDROEOS_REFERENCE"
	@echo "make fit          refit dense matter; needs HYDROEOS_REFERENCE"
	@echo "make clean        remove the tables"

$(VENV)/installed: pyproject.toml hatch_build.py hydroeos/native.py $(COMPILED)
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[plot]'
	@touch $@

$(VENV)/installed-dev: $(VENV)/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@

small: $(filter-out $(LARGE),$(NAMES))

tables: $(NAMES)

$(NAMES): %: tables/.%.done

tables/.%.done: configs/%.yaml $(SOURCES) $(VENV)/installed
	$(BIN)/hydroeos table --config $<
	@mkdir -p tables && touch $@

# A config is also stale when one of its outputs under tables/ is gone.
outputs = $(shell sed 's/[\#].*//' configs/$(1).yaml | grep -o 'tables/[^] ,}]*')
missing = $(filter-out $(wildcard $(1)),$(1))
$(foreach name,$(NAMES),$(if $(call missing,$(call outputs,$(name))),$(eval tables/.$(name).done: FORCE)))

CONFIG ?= sun-mixture
SEEDS ?= $(shell seq 20)
ensemble: $(SEEDS:%=tables/ensemble/$(CONFIG)-%.h5)

tables/ensemble/$(CONFIG)-%.h5: configs/$(CONFIG).yaml $(SOURCES) $(VENV)/installed
	$(BIN)/hydroeos table --config $< --set perturb=$* --output $@ --jobs 1 --quiet

# glibc would hand each large array's memory back and ask for it again, which costs the tests up to a fifth of their time.
test test-slow: export MALLOC_TRIM_THRESHOLD_ = 1000000000
test test-slow: export MALLOC_MMAP_THRESHOLD_ = 1000000000
test test-slow: export MALLOC_TOP_PAD_ = 67108864
test: $(VENV)/installed-dev
	$(BIN)/pytest -q -n auto --dist loadgroup -m "not slow"

test-slow: $(VENV)/installed-dev
	$(BIN)/pytest -q -n auto --dist loadgroup -m slow

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs/reasons.md: hydroeos/thermo/reasons.py docs/site/reasons.py | $(VENV)/installed
	$(BIN)/python docs/site/reasons.py > $@

docs: $(VENV)/installed-dev docs/reasons.md
	$(BIN)/sphinx-build -q -E -W --keep-going -c docs/site docs site

clean:
	find tables -mindepth 1 ! -name README.md -delete

bench: $(VENV)/installed
	$(BIN)/python benchmarks/speed.py

validate: $(VENV)/installed
	$(BIN)/python -m validation.report

figures: $(VENV)/installed
	$(BIN)/python -m validation.figures

fit: $(VENV)/installed
	$(BIN)/python -m fits.dense
