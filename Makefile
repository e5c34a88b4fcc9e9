CARGO ?= cargo
CFLAGS ?= -O2 -g
TARGET := $(or $(CARGO_TARGET_DIR),target)
RELEASE := $(TARGET)/release
# Where cbindings/install-hosts puts what it installs.
TOOLS := $(abspath $(TARGET)/tools)
C_BUILD := $(TARGET)/c
C_STRICT := -std=c99 -Wall -Wextra -Wpedantic -Werror -Iinclude
C_PROGRAMS := $(patsubst %.c,$(C_BUILD)/%,$(wildcard examples-c/*.c tests/c/*.c)) $(C_BUILD)/static/callback
# The folder of real graphs and their right answers. Tests that need it are skipped if it is not set.
export KPLEX_DATA ?= $(realpath ../shared/data)

include tools/platform.mk

.PHONY: all demo test test-rust test-c test-valgrind test-builds test-long test-arm test-platforms test-expected bench bench-real generate lint clean

all:
	$(CARGO) build --release --locked
	@ln -sf libkplex.$(SO) $(RELEASE)/$(SONAME)

demo: all
	@echo "The first groups of Les Misérables. In each, every character meets all the others but at most one:"
	@$(RELEASE)/kplex groups data/les-miserables.txt -k 2 --fringe 0.5 --top 5

test: test-rust test-c

# The unit tests check the invariants of every node, which would be too slow for the real graphs.
test-rust:
	$(CARGO) test --locked --lib --config profile.test.package.kplex.debug-assertions=true
	$(CARGO) test --locked --bins --test '*'
	$(CARGO) test --locked --doc

test-c: $(C_PROGRAMS)
	tests/c/run $(C_BUILD) $(RELEASE)

# Needs Rust's aarch64 standard library, gcc-aarch64-linux-gnu and qemu-user.
test-arm: export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER = aarch64-linux-gnu-gcc
test-arm: export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER = qemu-aarch64 -L /usr/aarch64-linux-gnu
test-arm: ARM_SUITES = --lib --test library
test-arm:
	@echo "SKIPPED the tests of the command: an emulated program cannot start another"
	$(CARGO) test --locked --target aarch64-unknown-linux-gnu --no-default-features $(ARM_SUITES) -- $(ARM_TESTS)

# Needs `cbindings/install-hosts toolchains`. Nothing that is compiled here is run, so nothing is inlined.
test-platforms: export CARGO_TARGET_DIR = $(TARGET)/platforms
test-platforms:
	PATH=$(TOOLS)/oldest-rust/bin:$$PATH CARGO_PROFILE_DEV_DEBUG=0 RUSTFLAGS=-Cno-prepopulate-passes \
	    $(TOOLS)/oldest-rust/bin/cargo build --locked
	PATH=$(TOOLS)/rust/bin:$$PATH RUSTFLAGS=-Dwarnings $(TOOLS)/rust/bin/cargo check --locked --no-default-features --features arrow \
	    --target aarch64-apple-darwin --target x86_64-pc-windows-msvc

test-valgrind: $(C_PROGRAMS)
	KPLEX_UNDER_VALGRIND=1 tests/c/run $(C_BUILD) $(RELEASE)

# Each of these compiles the crate again. Emulation is slow, so only NEON's own operations are tested under it.
test-builds: test-platforms test-crate
	PATH=$(TOOLS)/rust/bin:$$PATH CARGO_TARGET_DIR=$(TARGET)/arm CARGO_PROFILE_TEST_OPT_LEVEL=0 \
	    RUSTFLAGS=-Cno-prepopulate-passes $(MAKE) test-arm ARM_SUITES=--lib ARM_TESTS=lanes::
	KPLEX_FROM_SOURCE=1 $(MAKE) try-languages

# The random trials at many times their usual length.
test-long: test-valgrind test-builds
	KPLEX_ROUNDS=50 tests/c/run $(C_BUILD) $(RELEASE)
	KPLEX_SCHEDULES=100000 $(CARGO) test --locked --test schedules
	KPLEX_FUZZ_ROUNDS=1000 $(CARGO) test --locked --test library damaged_files

# Every row of expected.tsv that has a digest or a time.
test-expected:
	$(CARGO) test --locked --test library -- --ignored --nocapture every_timed_row

$(C_BUILD)/%: %.c all
	@mkdir -p $(@D)
	$(CC) $(C_STRICT) $(CFLAGS) $< -o $@ -L$(RELEASE) -Wl,-rpath,$(abspath $(RELEASE)) $(AS_NEEDED) -lkplex -pthread -ldl

$(C_BUILD)/static/%: examples-c/%.c all
	@mkdir -p $(@D)
	$(CC) $(C_STRICT) $(CFLAGS) $< -o $@ $(RELEASE)/libkplex.a -pthread -ldl -lm

bench: CASES = benches/generated.tsv
bench-real: CASES = benches/real.tsv
bench bench-real: $(C_BUILD)/benches/callback
	python3 benches/suite.py --target $(TARGET) --data '$(KPLEX_DATA)' --cases $(CASES) $(BENCH_FLAGS)

# Both programs are those of the tests, so that the crate is not compiled once more.
GENERATE = $(CARGO) build --quiet --locked --profile test --bin kplex --example header && \
    python3 tools/generate $(TARGET)/debug/kplex $(TARGET)/debug/examples/header
generate:
	$(GENERATE)

lint:
	$(GENERATE) --check
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets --all-features -- -D warnings
	$(CARGO) clippy --locked --no-default-features -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --no-deps
	$(CC) $(C_STRICT) -fsyntax-only benches/*.c
	ruff check . && ruff format --check .
	mypy

clean:
	$(CARGO) clean

include tools/install.mk
include cbindings/hosts.mk
