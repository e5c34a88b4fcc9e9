# Installing and packaging, and the tests of what users build against.
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
CXXFLAGS ?= -O2 -g
DIST := kplex-$(BUILD_NAME)
# Under sudo there is often no cargo, and what `make` has built is used.
BUILT := $(if $(shell command -v $(firstword $(CARGO))),all)

# Turns a folder in target/dist into an archive.
pack = $(TAR) -C $(TARGET)/dist -czf $(TARGET)/dist/$(1).tar.gz $(1) && rm -r $(TARGET)/dist/$(1)

.PHONY: install uninstall dist dist-library test-abi test-cpp test-install test-packaging test-crate

install uninstall: $(BUILT)
	tools/package/install $@ "$(RELEASE)" $(VERSION) "$(PREFIX)" "$(LIBDIR)" "$(DESTDIR)"

dist: dist-library
dist-library: all
	rm -rf $(TARGET)/dist/$(DIST)
	tools/package/stage $(RELEASE) $(VERSION) /$(DIST) /$(DIST)/lib $(TARGET)/dist --relocatable
	$(call pack,$(DIST))

test: test-abi test-cpp

test-abi: all
	CC="$(CC)" CXX="$(CXX)" tests/abi/run $(abspath $(RELEASE))

test-cpp: all
	CXX="$(CXX)" CXXFLAGS="$(CXXFLAGS)" tests/cpp/run $(abspath $(C_BUILD) $(RELEASE))

test-install: dist-library
	CC="$(CC)" CXX="$(CXX)" tests/install/run $(abspath $(TARGET)/dist/$(DIST).tar.gz) $(VERSION)

test-packaging: dist
	PYTHON=$(PYTHON) tests/install/plugins $(abspath $(TARGET)) $(BUILD_NAME)

# Cargo is given the last commit, not the working tree.
test-crate:
	CARGO="$(CARGO)" CARGO_TARGET_DIR=$(abspath $(TARGET)/packaging) tests/install/cargo $(VERSION)
