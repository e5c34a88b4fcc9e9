// A projected graph, checked to be one that can be read.
#pragma once

#include <array>
#include <memory>
#include <string>

#include "graph/graph_entry.h"
#include "main/client_context.h"

namespace kplex_ladybug {

// Each table is in it once.
std::shared_ptr<const lbug::graph::NativeGraphEntry> bindProjection(lbug::main::ClientContext& context, const std::string& name);

// Text that differs for projections that do. It is empty if none has that name.
std::string definitionOf(lbug::main::ClientContext& context, const std::string& name);

bool isOrdinaryNodeTable(const lbug::catalog::TableCatalogEntry& table);
const lbug::binder::PropertyDefinition& primaryKey(const lbug::catalog::TableCatalogEntry* table);

using Tables = std::vector<lbug::catalog::TableCatalogEntry*>;
// The tables of the vertices, and those of the items. With two modes, they are where the relationships start and end.
std::array<Tables, 2> tablesByMode(const lbug::graph::NativeGraphEntry& projection, bool hasTwoModes);

// A node's key is its primary key. Those of several tables could clash, so then it is the internal id.
lbug::common::LogicalType keyType(const Tables& tables);

} // namespace kplex_ladybug
