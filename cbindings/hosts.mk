# The database plugins and the language packages: building them, and testing them in their hosts.
HOSTS := $(TARGET)/hosts
PG_CONFIG ?= pg_config
PYTHON ?= $(firstword $(wildcard $(TOOLS)/venv/bin/python) python3)
export R ?= R
export RSCRIPT ?= Rscript
export JULIA ?= $(firstword $(wildcard $(TOOLS)/julia/bin/julia) julia)
LADYBUG_SOURCE ?= $(TOOLS)/ladybug
LADYBUG_CXX ?= $(firstword $(wildcard $(TOOLS)/gxx/bin/*-linux-gnu-g++) $(CXX))
LADYBUG_VERSION = $(shell awk '/^project.Lbug VERSION/ {print $$3}' $(LADYBUG_SOURCE)/CMakeLists.txt)
DUCKDB_INCLUDE ?= $(TOOLS)/duckdb/src/include
# The jars of Neo4j 5.26: the `lib` folder of an installation will do.
NEO4J_LIB ?= $(TOOLS)/neo4j
JDK ?= $(or $(JAVA_HOME),$(shell /usr/libexec/java_home 2>/dev/null),$(abspath $(realpath $(shell command -v javac))/../..))
# A current Neo4j needs Java 21 or later.
NEW_JAVA ?= $(lastword $(wildcard $(TOOLS)/jdk/bin/java /usr/lib/jvm/*-2[1-9]-*/bin/java))
export KPLEX_TARGET := $(abspath $(TARGET))
export PG_CONFIG

PLUGIN_FLAGS := -fPIC -fvisibility=hidden
LIBRARY := include/kplex.h $(RELEASE)/libkplex.a

# Whether each host is there. `make test` skips those that are not, unless KPLEX_NO_SKIP is set.
has-pytest = $(PYTHON) -c 'import pytest, psutil'
has-sqlite = command -v sqlite3 && echo '\#include <sqlite3ext.h>' | $(CC) -E -
has-postgres = test -f "$$($(PG_CONFIG) --includedir-server)/postgres.h"
has-ladybug = test -f $(LADYBUG_SOURCE)/CMakeLists.txt
has-duckdb = test -f $(DUCKDB_INCLUDE)/duckdb_extension.h
has-neo4j = test -d $(NEO4J_LIB) && test -f $(JDK)/include/jni.h
has-python = $(PYTHON) -c 'import build, hatchling'
has-manylinux = $(has-python) && test -x $(TOOLS)/manylinux/bin/patchelf && $(PYTHON) -c 'import auditwheel'
has-r = command -v $(R)
has-julia = command -v $(JULIA)
tests-sqlite = $(has-sqlite) && $(has-pytest)
tests-postgres = $(has-postgres) && test -x "$$($(PG_CONFIG) --bindir)/initdb" && $(has-pytest) && $(PYTHON) -c 'import psycopg'
tests-postgres-18 = test -x $(TOOLS)/postgres-18/bin/pg_config && $(has-pytest) && $(PYTHON) -c 'import psycopg'
tests-ladybug = $(has-ladybug) && $(has-pytest) && $(PYTHON) -c 'import ladybug, pyarrow'
tests-duckdb = $(has-duckdb) && $(has-pytest) && $(PYTHON) -c 'import duckdb, pandas, pytz' && test -d $(TOOLS)/duckdb-1.4
tests-neo4j = $(has-neo4j) && $(has-pytest) && $(PYTHON) -c 'import neo4j' && test -d $(TOOLS)/neo4j-current && test -x "$(NEW_JAVA)"
tests-python = $(has-python) && $(has-pytest) && $(PYTHON) -c 'import distributed, duckdb, igraph, ipykernel, ipywidgets, matplotlib, networkx, pandas, polars, pyarrow, scipy, tqdm'
tests-r = $(has-r) && $(has-pytest) && $(RSCRIPT) -e 'for (p in c("igraph", "Matrix", "remotes", "testthat")) find.package(p)'
tests-julia = $(has-julia) && $(has-pytest)
probe = ($(1)) >/dev/null 2>&1
need = @$(call probe,$($(1)-$(2))) || { echo "$(2) is missing: cbindings/install-hosts $(2) installs it" >&2; exit 1; }

DATABASES := sqlite postgres ladybug duckdb neo4j
LANGUAGES := python r julia
ALL_HOSTS := $(DATABASES) $(LANGUAGES)
TESTED := $(ALL_HOSTS) postgres-18
.PHONY: $(ALL_HOSTS) $(TESTED:%=test-%) $(TESTED:%=try-%) $(DATABASES:%=dist-%) $(DATABASES:%=pack-%)
.PHONY: install-postgres uninstall-postgres lint-java try-languages bench-databases

$(RELEASE)/libkplex.a: all ;

has-%:
	$(call need,has,$*)
tests-%:
	$(call need,tests,$*)

sqlite: has-sqlite $(HOSTS)/sqlite/kplex.$(SO)
$(HOSTS)/sqlite/kplex.$(SO): $(wildcard cbindings/sqlite/*.[ch]) $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(C_STRICT) $(CFLAGS) $(PLUGIN_FLAGS) -shared $(filter %.c,$^) -o $@ $(PLUGIN_LIBS)

POSTGRES_VERSION = $(word 2,$(shell $(PG_CONFIG) --version))
POSTGRES_BUILD = $(HOSTS)/postgres/$(POSTGRES_VERSION)
# An installation may name a compiler that lies among its own programs.
PGXS = PATH="$$PATH:$$($(PG_CONFIG) --bindir)" $(MAKE) -C $(POSTGRES_BUILD) -f $(abspath cbindings/postgres/Makefile) KPLEX_LIBS='$(PLUGIN_LIBS)'
postgres: has-postgres $(BUILT)
	@mkdir -p $(POSTGRES_BUILD)
	+$(PGXS)
install-postgres uninstall-postgres: %-postgres: postgres
	+$(PGXS) $*

ladybug: has-ladybug $(HOSTS)/ladybug/kplex.lbug_extension
LADYBUG_INCLUDES = src/include third_party/alp/include third_party/fast_float/include third_party/pcg third_party/roaring_bitmap
# The values are the defaults of LadybugDB's CMakeLists.txt, with which its releases are built.
$(HOSTS)/ladybug/common/system_config.h:
	@mkdir -p $(@D)
	sed -e 's/@LBUG_VECTOR_CAPACITY_LOG2@/11/;s/@LBUG_PAGE_SIZE_LOG2@/12/;s/@LBUG_NODE_GROUP_SIZE_LOG2@/17/' \
	    -e 's/@LBUG_MAX_SEGMENT_SIZE_LOG2@/18/;s/@LBUG_DEFAULT_REL_STORAGE_DIRECTION@/BOTH_REL_STORAGE/' \
	    $(LADYBUG_SOURCE)/cmake/templates/system_config.h.in > $@
# The sources are compiled as one, since LadybugDB's headers take far longer than they do.
$(HOSTS)/ladybug/kplex.o: $(wildcard cbindings/ladybug/*.cpp cbindings/ladybug/*.h) include/kplex.h $(HOSTS)/ladybug/common/system_config.h
	printf '#include "%s"\n' $(filter %.cpp,$^) | \
	    $(LADYBUG_CXX) -std=c++20 -O2 -DNDEBUG -Wall -Wextra -Werror -fPIC -Iinclude -isystem $(@D) \
	    $(LADYBUG_INCLUDES:%=-isystem $(LADYBUG_SOURCE)/%) -DKPLEX_LADYBUG_VERSION='"$(LADYBUG_VERSION)"' -c -x c++ - -o $@
$(HOSTS)/ladybug/kplex.lbug_extension: $(HOSTS)/ladybug/kplex.o $(LIBRARY)
	$(LADYBUG_CXX) -shared $(CXX_PLUGIN_FLAGS) $(filter %.o,$^) -o $@ $(PLUGIN_LIBS)

duckdb: has-duckdb $(HOSTS)/duckdb/kplex.duckdb_extension
DUCKDB_RELEASES = $(shell cat cbindings/duckdb/tested-releases)
# For the tests: to this build, every release is an untested one.
DUCKDB_UNTESTED := $(HOSTS)/duckdb-untested/kplex.duckdb_extension
$(DUCKDB_UNTESTED): DUCKDB_RELEASES =
$(HOSTS)/duckdb/kplex.duckdb_extension $(DUCKDB_UNTESTED): $(wildcard cbindings/duckdb/*) $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(C_STRICT) $(CFLAGS) $(PLUGIN_FLAGS) -isystem $(DUCKDB_INCLUDE) -DTESTED_RELEASES='" $(DUCKDB_RELEASES) "' \
	    -shared $(filter %.c,$^) -o $(@D)/kplex.so $(PLUGIN_LIBS)
	cbindings/duckdb/footer $(VERSION) >> $(@D)/kplex.so
	mv $(@D)/kplex.so $@

JAVA_SOURCES := $(wildcard cbindings/neo4j/src/kplex/neo4j/*.java)
# Neo4j's jars name optional ones that are not there, which is all that the warnings about paths would say.
JAVAC = $(JDK)/bin/javac --release 17 -Xlint:all,-path -Werror -proc:none -cp '$(NEO4J_LIB)/*'
# As Java names it.
JAVA_PLATFORM = $(shell $(JDK)/bin/java -XshowSettings:properties -version 2>&1 | \
    awk -F' = ' '/os.name/ {name = $$2} /os.arch/ {arch = $$2} END {print name "-" arch}')
neo4j: has-neo4j $(HOSTS)/neo4j/kplex.jar
$(HOSTS)/neo4j/kplex.jar: $(JAVA_SOURCES) cbindings/neo4j/jni.c $(LIBRARY)
	rm -rf $(@D)
	$(JAVAC) -d $(@D)/classes -h $(@D) $(JAVA_SOURCES)
	$(CC) $(C_STRICT) -Wno-unused-parameter $(CFLAGS) $(PLUGIN_FLAGS) -I$(@D) $(addprefix -isystem ,$(JDK)/include $(dir $(wildcard $(JDK)/include/*/jni_md.h))) \
	    -shared -Wl,-S,-x $(filter %.c,$^) -o '$(@D)/classes/kplex/neo4j/$(JAVA_PLATFORM).bin' $(PLUGIN_LIBS)
	$(JDK)/bin/jar --create --file $@ -C $(@D)/classes . LICENSE-APACHE LICENSE-MIT

lint: lint-java
lint-java: has-neo4j
	$(JAVAC) -d $(HOSTS)/linted $(JAVA_SOURCES) -XDcompilePolicy=simple --should-stop=ifError=FLOW -Xplugin:ErrorProne \
	    -processorpath "$$(printf %s: $(TOOLS)/error-prone/*.jar)" \
	    $(patsubst %,-J--add-opens=jdk.compiler/com.sun.tools.javac.%=ALL-UNNAMED,api code comp file main model parser processing tree util)

TEST_DATABASE = $(PYTHON) -m pytest -q -rs cbindings/tests/databases --host
test-sqlite test-postgres test-ladybug: test-%: tests-% %
	$(TEST_DATABASE) $*

test-duckdb: tests-duckdb duckdb $(DUCKDB_UNTESTED)
	$(TEST_DATABASE) duckdb
	PYTHONPATH=$(TOOLS)/duckdb-1.4 $(TEST_DATABASE) duckdb

# Run it when that list or the reading of the interrupt flag changes. It fetches each release, so `make test` leaves it out.
.PHONY: test-duckdb-releases
test-duckdb-releases: tests-duckdb duckdb $(DUCKDB_UNTESTED)
	set -e; for release in $(DUCKDB_RELEASES); do folder=$(HOSTS)/duckdb-releases/$$release; echo "DuckDB $$release"; \
	    test -d $$folder || $(PYTHON) -m pip install -q --disable-pip-version-check --target $$folder duckdb==$$release; \
	    PYTHONPATH=$$folder $(TEST_DATABASE) duckdb -k 'interrupt or tick or two_connections'; done

# Two tests take nearly half of the time, so they run on one release.
test-neo4j: tests-neo4j neo4j
	NEO4J_LIB=$(NEO4J_LIB) NEO4J_JAVA=$(JDK)/bin/java $(TEST_DATABASE) neo4j
	NEO4J_LIB=$(TOOLS)/neo4j-current NEO4J_JAVA=$(NEW_JAVA) $(TEST_DATABASE) neo4j -k 'not (a_thousand_calls or wiki-vote)'

test-postgres-18: tests-postgres-18
	$(MAKE) test-postgres PG_CONFIG=$(TOOLS)/postgres-18/bin/pg_config

# Makes the target $(2) if the probe $(1) finds its host.
if-there = if test -n "$(KPLEX_NO_SKIP)" || $(call probe,$($(1)-$*)); then $(MAKE) $(2); \
    else echo "SKIPPED $(2), since $* is missing: cbindings/install-hosts $* installs it"; fi

test: $(TESTED:%=try-%)
try-languages: $(LANGUAGES:%=try-%)
$(TESTED:%=try-%): try-%:
	+@$(call if-there,tests,test-$*)

# What each plugin's archive holds, beside the manual and the licences. Two of them fit only one release of their host.
packed-sqlite = $(HOSTS)/sqlite/kplex.$(SO)
packed-postgres = $(POSTGRES_BUILD)/kplex.* cbindings/postgres/kplex*.sql cbindings/postgres/kplex.control
packed-ladybug = $(HOSTS)/ladybug/kplex.lbug_extension
packed-duckdb = $(HOSTS)/duckdb/kplex.duckdb_extension
packed-neo4j = $(HOSTS)/neo4j/kplex.jar
release-postgres = $(firstword $(subst ., ,$(POSTGRES_VERSION)))
release-ladybug = $(LADYBUG_VERSION)
PACKED = kplex-$*$(release-$*)-$(BUILD_NAME)

dist: $(DATABASES:%=dist-%)
$(DATABASES:%=dist-%): dist-%:
	+@$(call if-there,has,pack-$*)
$(DATABASES:%=pack-%): pack-%: %
	rm -rf $(TARGET)/dist/$(PACKED) && mkdir -p $(TARGET)/dist/$(PACKED)
	cp -RL $(packed-$*) docs LICENSE-* $(TARGET)/dist/$(PACKED)
	$(call pack,$(PACKED))

bench-databases: $(DATABASES)
	PYTHONPATH=cbindings/tests/support $(PYTHON) benches/databases.py $(DATABASES)

include cbindings/languages.mk
