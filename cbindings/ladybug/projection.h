// A projected graph, checked to be one that can be read.
#pragma once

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

// A node's key is its primary key. Those of several tables could clash, so then it is the internal id.
lbug::common::LogicalType keyType(const lbug::graph::NativeGraphEntry& projection);

} // namespace kplex_ladybug
