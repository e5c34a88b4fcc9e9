# The database plugins and the language packages: building them, and testing them in their hosts.
HOSTS := $(TARGET)/hosts
# Where cbindings/install-hosts puts what it installs.
TOOLS := $(abspath $(TARGET)/tools)
PG_CONFIG ?= pg_config
PYTHON ?= $(firstword $(wildcard $(TOOLS)/venv/bin/python) python3)
export R ?= R
export RSCRIPT ?= Rscript
export JULIA ?= $(firstword $(wildcard $(TOOLS)/julia/bin/julia) julia)
LADYBUG_SOURCE ?= $(TOOLS)/ladybug
LADYBUG_CXX ?= $(firstword $(wildcard $(TOOLS)/gxx/bin/*-linux-gnu-g++) $(CXX))
LADYBUG_VERSION = $(shell awk '/^project.Lbug VERSION/ {print $$3}' $(LADYBUG_SOURCE)/CMakeLists.txt)
export KPLEX_TARGET := $(abspath $(TARGET))
export PG_CONFIG

# Each plugin holds its own hidden copy of the library. It is never unloaded, since threads may still
# have to run its thread-local destructors.
PLUGIN_LIBS := $(abspath $(RELEASE))/libkplex.a -Wl,--exclude-libs,ALL,--gc-sections,-z,nodelete -pthread -ldl -lm
PLUGIN_FLAGS := -fPIC -fvisibility=hidden -Icbindings/common
COMMON := $(wildcard cbindings/common/*) include/kplex.h

# Whether each host is there. `make test` skips those that are not, unless KPLEX_NO_SKIP is set.
has-pytest = $(PYTHON) -c 'import pytest, psutil'
has-sqlite = command -v sqlite3 && echo '\#include <sqlite3ext.h>' | $(CC) -E -
has-postgres = test -f "$$($(PG_CONFIG) --includedir-server)/postgres.h"
has-ladybug = test -f $(LADYBUG_SOURCE)/CMakeLists.txt
has-python = $(PYTHON) -c 'import build, hatchling'
has-r = command -v $(R)
has-julia = command -v $(JULIA)
tests-sqlite = $(has-sqlite) && $(has-pytest)
tests-postgres = $(has-postgres) && test -x "$$($(PG_CONFIG) --bindir)/initdb" && $(has-pytest) && $(PYTHON) -c 'import psycopg'
tests-postgres-18 = test -x $(TOOLS)/postgres-18/bin/pg_config && $(has-pytest) && $(PYTHON) -c 'import psycopg'
tests-ladybug = $(has-ladybug) && $(has-pytest) && $(PYTHON) -c 'import ladybug, pyarrow'
tests-python = $(has-python) && $(has-pytest) && $(PYTHON) -c 'import distributed, igraph, ipykernel, ipywidgets, matplotlib, networkx, pandas, scipy, tqdm'
tests-r = $(has-r) && $(has-pytest) && $(RSCRIPT) -e 'for (p in c("igraph", "Matrix", "remotes", "testthat")) find.package(p)'
tests-julia = $(has-julia) && $(has-pytest)
probe = ($(1)) >/dev/null 2>&1
need = @$(call probe,$($(1)-$(2))) || { echo "$(2) is missing: cbindings/install-hosts $(2) installs it" >&2; exit 1; }

DATABASES := sqlite postgres ladybug
LANGUAGES := python r julia
ALL_HOSTS := $(DATABASES) $(LANGUAGES)
TESTED := $(ALL_HOSTS) postgres-18
.PHONY: $(ALL_HOSTS) $(TESTED:%=test-%) $(TESTED:%=try-%) install-postgres bench-databases

$(RELEASE)/libkplex.a: all ;

has-%:
	$(call need,has,$*)
tests-%:
	$(call need,tests,$*)

sqlite: has-sqlite $(HOSTS)/sqlite/kplex.so
$(HOSTS)/sqlite/kplex.so: $(wildcard cbindings/sqlite/*.[ch]) $(COMMON) $(RELEASE)/libkplex.a
	@mkdir -p $(@D)
	$(CC) $(C_STRICT) $(CFLAGS) $(PLUGIN_FLAGS) -shared $(filter %.c,$^) -o $@ $(PLUGIN_LIBS)

POSTGRES_BUILD = $(HOSTS)/postgres/$(word 2,$(shell $(PG_CONFIG) --version))
# An installation may name a compiler that lies among its own programs.
PGXS = PATH="$$PATH:$$($(PG_CONFIG) --bindir)" $(MAKE) -C $(POSTGRES_BUILD) -f $(abspath cbindings/postgres/Makefile) KPLEX_LIBS='$(PLUGIN_LIBS)'
postgres: has-postgres $(BUILT)
	@mkdir -p $(POSTGRES_BUILD)
	+$(PGXS)
install-postgres: postgres
	+$(PGXS) install

ladybug: has-ladybug $(HOSTS)/ladybug/kplex.lbug_extension
LADYBUG_INCLUDES = src/include third_party/alp/include third_party/fast_float/include third_party/pcg third_party/roaring_bitmap
# The values are the defaults of LadybugDB's CMakeLists.txt, with which its releases are built.
$(HOSTS)/ladybug/common/system_config.h:
	@mkdir -p $(@D)
	sed -e 's/@LBUG_VECTOR_CAPACITY_LOG2@/11/;s/@LBUG_PAGE_SIZE_LOG2@/12/;s/@LBUG_NODE_GROUP_SIZE_LOG2@/17/' \
	    -e 's/@LBUG_MAX_SEGMENT_SIZE_LOG2@/18/;s/@LBUG_DEFAULT_REL_STORAGE_DIRECTION@/BOTH_REL_STORAGE/' \
	    $(LADYBUG_SOURCE)/cmake/templates/system_config.h.in > $@
$(HOSTS)/ladybug/%.o: cbindings/ladybug/%.cpp $(wildcard cbindings/ladybug/*.h) $(COMMON) $(HOSTS)/ladybug/common/system_config.h
	$(LADYBUG_CXX) -std=c++20 -O2 -DNDEBUG -Wall -Wextra -Werror -fPIC -Iinclude -Icbindings/common -isystem $(@D) \
	    $(LADYBUG_INCLUDES:%=-isystem $(LADYBUG_SOURCE)/%) -DKPLEX_LADYBUG_VERSION='"$(LADYBUG_VERSION)"' -c $< -o $@
$(HOSTS)/ladybug/rows.o: cbindings/common/rows.c $(COMMON)
	$(CC) $(C_STRICT) $(CFLAGS) $(PLUGIN_FLAGS) -c $< -o $@
# The compiler may be newer than the system's libstdc++.
$(HOSTS)/ladybug/kplex.lbug_extension: $(addprefix $(HOSTS)/ladybug/,extension.o projection.o search.o rows.o) $(RELEASE)/libkplex.a
	$(LADYBUG_CXX) -shared -static-libstdc++ $(filter %.o,$^) -o $@ $(PLUGIN_LIBS)

$(DATABASES:%=test-%): test-%: tests-% %
	$(PYTHON) -m pytest -q -rs cbindings/tests/databases --host $*

test-postgres-18: tests-postgres-18
	$(MAKE) test-postgres PG_CONFIG=$(TOOLS)/postgres-18/bin/pg_config

test: $(TESTED:%=try-%)
$(TESTED:%=try-%): try-%:
	@if test -n "$(KPLEX_NO_SKIP)" || $(call probe,$(tests-$*)); then $(MAKE) test-$*; \
	else echo "SKIPPED the tests in $*, which is missing: cbindings/install-hosts $* installs it"; fi

bench-databases: $(DATABASES)
	PYTHONPATH=cbindings/tests/support $(PYTHON) benches/databases.py $(DATABASES)

include cbindings/languages.mk
