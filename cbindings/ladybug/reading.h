// From a projected graph to the library's builder.
#pragma once

#include "common/mask.h"
#include "keys.h"
#include "projection.h"
#include "weights.h"
#include <kplex.h>

namespace kplex_ladybug {

// What a snapshot holds for this host.
struct Attachment {
    Keys keys, items;
    // For a kept graph, the `definitionOf` its name when it was loaded.
    std::string hiddenProjection{};
};

// `filters` holds the nodes that pass, for each table that the projection filters. The call's snapshot owns the result.
Attachment& readGraph(lbug::main::ClientContext& context, const lbug::graph::NativeGraphEntry& projection,
    const lbug::common::NodeOffsetMaskMap& filters, const Weighing& weighing, kplex_scan* scan, bool isKept);

// Whether a kept graph's keys still mean what they did. LadybugDB gives internal ids and SERIAL keys out again.
bool nameTheLoadedNodes(lbug::main::ClientContext& context, const Keys& keys);

inline const Attachment& attachmentOf(const kplex_snapshot& snapshot) {
    return *static_cast<const Attachment*>(kplex_snapshot_attachment(&snapshot));
}

// A scan keeps its first failure, so it is enough to check the last of several calls.
inline void check(kplex_scan* scan, kplex_status status) {
    if (status < 0) refuse(kplex_error_message(kplex_scan_error(scan)));
}

} // namespace kplex_ladybug
