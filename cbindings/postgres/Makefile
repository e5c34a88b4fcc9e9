# For PGXS. `make postgres` at the top of the repository runs this, and sets KPLEX_LIBS.
HERE := $(dir $(abspath $(firstword $(MAKEFILE_LIST))))
MODULE_big = kplex
OBJS = functions.o keys.o rows.o
EXTENSION = kplex
DATA = kplex--1.0.sql
PG_CPPFLAGS = -I$(HERE)../../include -I$(HERE)../common
PG_CFLAGS = -Wno-declaration-after-statement -Wextra -Wno-unused-parameter -Wno-sign-compare $(WERROR)
SHLIB_LINK = $(KPLEX_LIBS)
# Bitcode for the JIT would need clang, and there is nothing here to inline.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

vpath rows.c $(HERE)../common
$(OBJS): $(HERE)keys.h $(HERE)../common/rows.h
$(shlib): $(filter %.a,$(KPLEX_LIBS))
