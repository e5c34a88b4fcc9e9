# For PGXS. `make postgres` at the top of the repository runs this, and sets KPLEX_LIBS.
HERE := $(dir $(abspath $(firstword $(MAKEFILE_LIST))))
MODULE_big = kplex
OBJS = $(notdir $(patsubst %.c,%.o,$(wildcard $(HERE)*.c)))
EXTENSION = kplex
DATA = $(notdir $(wildcard $(HERE)kplex--*.sql))
VPATH = $(HERE)
PG_CPPFLAGS = -I$(HERE)../../include
PG_CFLAGS = -Wno-declaration-after-statement -Wextra -Wno-unused-parameter -Wno-sign-compare $(WERROR)
SHLIB_LINK = $(KPLEX_LIBS)
# Bitcode for the JIT would need clang, and there is nothing here to inline.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

$(OBJS): $(wildcard $(HERE)*.h) $(HERE)../../include/kplex.h
$(shlib): $(filter %.a,$(KPLEX_LIBS))
