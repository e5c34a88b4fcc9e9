// From a projected graph to the library's builder.
#pragma once

#include "common/mask.h"
#include "keys.h"
#include "projection.h"
#include "rows.h"

namespace kplex_ladybug {

// What a snapshot holds for this host.
struct Attachment {
    Keys keys;
    // For a kept graph, the `definitionOf` its name when it was loaded.
    std::string hiddenProjection{};
};

// `filters` holds the nodes that pass, for each table that the projection filters. The call's snapshot owns the result.
Attachment& readGraph(lbug::main::ClientContext& context, const lbug::graph::NativeGraphEntry& projection,
    const lbug::common::NodeOffsetMaskMap& filters, Rows* rows);

// Whether a kept graph's keys still mean what they did. LadybugDB gives internal ids and SERIAL keys out again.
bool nameTheLoadedNodes(lbug::main::ClientContext& context, const Keys& keys);

inline const Attachment& attachmentOf(const GraphSnapshot& snapshot) {
    return *static_cast<const Attachment*>(snapshot.host_keys);
}

inline void check(Rows* rows, bool succeeded) {
    if (!succeeded) refuse(rows_message(rows));
}

} // namespace kplex_ladybug
