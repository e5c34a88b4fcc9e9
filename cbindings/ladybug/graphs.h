// Kept graphs, which belong to their connection.
#pragma once

#include "binding.h"
#include <kplex.h>

namespace kplex_ladybug {

using Kept = std::unique_ptr<kplex_snapshot, void (*)(kplex_snapshot*)>;

std::string ownerOf(const lbug::main::ClientContext& context);
// Empty, which is no graph's name, if it has a NUL character.
const char* asText(const std::string& name);
// May be null.
Kept findKept(const lbug::main::ClientContext& context, const std::string& name);
// From then on, closing the connection drops its graphs.
void dropWithConnection(lbug::main::ClientContext& context);

// The columns of kplex_load and kplex_graphs.
Columns graphColumns();
void writeGraph(const kplex_snapshot& graph, lbug::common::DataChunk& chunk, uint64_t position);

lbug::function::function_set graphsFunction();
lbug::function::function_set dropFunction();

} // namespace kplex_ladybug
