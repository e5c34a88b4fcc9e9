# What differs between Linux and macOS. Only Linux is tested.
VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q;}' Cargo.toml)
MACHINE := $(shell uname -m)
ARCHIVE := $(abspath $(RELEASE))/libkplex.a

# PLUGIN_LIBS gives a plugin its own hidden copy of the library. A plugin is never unloaded, since threads
# may still have to run its thread-local destructors. The loader of macOS sees to that by itself.
ifeq ($(shell uname -s),Darwin)
SYSTEM := macos
SO := dylib
export SONAME := libkplex.2.dylib
PLUGIN_LIBS := -Wl,-load_hidden $(ARCHIVE) -Wl,-dead_strip -liconv
CXX_PLUGIN_FLAGS := -Wl,-undefined,dynamic_lookup
AS_NEEDED := -Wl,-dead_strip_dylibs
TAR := COPYFILE_DISABLE=1 tar --uid 0 --gid 0 --numeric-owner
else
SYSTEM := linux
SO := so
export SONAME := libkplex.so.2
PLUGIN_LIBS := $(ARCHIVE) -Wl,--exclude-libs,ALL,--gc-sections,-z,nodelete -pthread -ldl -lm
# The compiler may be newer than the system's libstdc++.
CXX_PLUGIN_FLAGS := -static-libstdc++
AS_NEEDED := -Wl,--as-needed
TAR := tar --owner=0 --group=0 --numeric-owner --sort=name
endif
# How the name of each archive ends.
BUILD_NAME := $(VERSION)-$(MACHINE)-$(SYSTEM)
