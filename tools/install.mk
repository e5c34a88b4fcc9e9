# Installing and packaging, and the tests of what users build against.
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
CXXFLAGS ?= -O2 -g
VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q;}' Cargo.toml)
DIST := kplex-$(VERSION)-$(shell uname -m)-linux
# Under sudo there is often no cargo, and what `make` has built is used.
BUILT := $(if $(shell command -v $(firstword $(CARGO))),all)

.PHONY: install uninstall dist test-abi test-cpp test-install test-packaging

install uninstall: $(BUILT)
	tools/package/install $@ "$(RELEASE)" $(VERSION) "$(PREFIX)" "$(LIBDIR)" "$(DESTDIR)"

dist: all
	rm -rf $(TARGET)/dist/$(DIST)
	tools/package/stage $(RELEASE) $(VERSION) /$(DIST) /$(DIST)/lib $(TARGET)/dist --relocatable
	tar -C $(TARGET)/dist --owner=0 --group=0 --numeric-owner --sort=name -czf $(TARGET)/dist/$(DIST).tar.gz $(DIST)
	rm -r $(TARGET)/dist/$(DIST)

test: test-abi test-cpp

test-abi: all
	CC="$(CC)" CXX="$(CXX)" tests/abi/run $(abspath $(C_BUILD) $(RELEASE))

test-cpp: all
	CXX="$(CXX)" CXXFLAGS="$(CXXFLAGS)" tests/cpp/run $(abspath $(C_BUILD) $(RELEASE))

test-install: dist
	CC="$(CC)" CXX="$(CXX)" tests/install/run $(abspath $(TARGET)/dist/$(DIST).tar.gz) $(VERSION)

# Tests the last commit, not the working tree.
test-packaging:
	CARGO="$(CARGO)" CARGO_TARGET_DIR=$(abspath $(TARGET)/packaging) tests/install/cargo $(VERSION)
