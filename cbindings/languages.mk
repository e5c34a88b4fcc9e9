# The language packages. Each is built into its folder under $(HOSTS), with the library that `make` built.
PREBUILT := KPLEX_LIB_DIR=$(abspath $(RELEASE))
# The tests use each package as it is installed from there.
INSTALLED := $(abspath $(TARGET)/installed)
.PHONY: bench-languages bench-tables bench-evidence installed-python installed-r wheel test-wheel

python: has-python $(BUILT)
	rm -rf $(HOSTS)/python
	$(PREBUILT) $(PYTHON) -m build --no-isolation --outdir $(HOSTS)/python cbindings/python

wheel: has-manylinux $(BUILT)
	PATH=$(TOOLS)/manylinux/bin:$$PATH PYTHON=$(PYTHON) tools/package/wheel $(ARCHIVE) $(abspath $(TARGET)/dist)

test-packaging: test-wheel
test-wheel: wheel
	PYTHON=$(PYTHON) CC="$(CC)" tests/install/wheel $(abspath $(TARGET)/dist)/kplex-$(VERSION)-*.whl $(TOOLS)/manylinux

installed-python: python
	rm -rf $(INSTALLED)/python
	$(PYTHON) -m pip install --quiet --no-deps --no-index --target $(INSTALLED)/python $(HOSTS)/python/*.whl

test-python: tests-python installed-python
	PYTHONPATH=$(INSTALLED)/python $(PYTHON) -m pytest -q -rs cbindings/python/tests
	$(PYTHON) -m pytest -q -rs cbindings/tests/languages --host python

r: has-r
	rm -rf $(HOSTS)/r && mkdir -p $(HOSTS)/r
	cd $(HOSTS)/r && $(R) CMD build $(abspath cbindings/r)

installed-r: r $(BUILT)
	mkdir -p $(INSTALLED)/r
	$(PREBUILT) $(R) CMD INSTALL --library=$(INSTALLED)/r $(HOSTS)/r/kplex_*.tar.gz

# One of these tests is R CMD check, which runs the package's own.
test-r: tests-r installed-r
	$(CC) $(C_STRICT) -std=c11 $(patsubst -I%,-isystem %,$(shell $(R) CMD config --cppflags)) -fsyntax-only cbindings/r/src/*.c
	$(PYTHON) -m pytest -q -rs cbindings/tests/languages --host r

julia: $(BUILT)
	rm -rf $(HOSTS)/julia && mkdir -p $(HOSTS)/julia/KPlex/deps
	cp -r LICENSE-* $(addprefix cbindings/julia/,Project.toml src test) $(HOSTS)/julia/KPlex
	cp cbindings/julia/deps/build.jl $(RELEASE)/libkplex.$(SO) $(HOSTS)/julia/KPlex/deps
	$(TAR) -C $(HOSTS)/julia -czf $(HOSTS)/julia/KPlex-$(BUILD_NAME).tar.gz KPlex

# The package's own tests spend their time compiling, so they are not optimised. The other tests are.
test-julia: tests-julia julia
	JULIA_LOAD_PATH=$(HOSTS)/julia:@stdlib JULIA_DEPOT_PATH=$(INSTALLED)/julia: \
	    $(JULIA) --startup-file=no --optimize=0 --threads=2 --check-bounds=yes --depwarn=error cbindings/julia/test/runtests.jl
	$(PYTHON) -m pytest -q -rs cbindings/tests/languages --host julia

bench-languages: installed-python installed-r julia
	PYTHONPATH=$(INSTALLED)/python:cbindings/tests/support $(PYTHON) benches/languages.py

bench-tables: installed-python duckdb
	mkdir -p $(TARGET)/tables
	PYTHONPATH=$(INSTALLED)/python:cbindings/tests/support $(PYTHON) benches/tables.py $(TARGET)/tables 10 100

bench-evidence: installed-python $(DATABASES)
	mkdir -p $(TARGET)/tables
	PYTHONPATH=$(INSTALLED)/python:cbindings/tests/support $(PYTHON) benches/evidence.py $(TARGET)/tables $(DATABASES)
