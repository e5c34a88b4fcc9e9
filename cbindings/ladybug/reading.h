// From a projected graph to the library's builder.
#pragma once

#include "common/mask.h"
#include "keys.h"
#include "projection.h"
#include "rows.h"

namespace kplex_ladybug {

// `filters` holds the nodes that pass, for each table that the projection filters. The call's snapshot gets the keys.
void readGraph(lbug::main::ClientContext& context, const lbug::graph::NativeGraphEntry& projection,
    const lbug::common::NodeOffsetMaskMap& filters, Rows* rows);

inline Keys& keysOf(const GraphSnapshot& snapshot) {
    return *static_cast<Keys*>(snapshot.host_keys);
}

inline void check(Rows* rows, bool succeeded) {
    if (!succeeded) refuse(rows_message(rows));
}

} // namespace kplex_ladybug
