#include "projection.h"

#include <algorithm>

#include "catalog/catalog_entry/node_table_catalog_entry.h"
#include "common/exception/binder.h"
#include "function/gds/gds.h"
#include "graph/graph_entry_set.h"

using namespace lbug;
using namespace lbug::common;

namespace kplex_ladybug {
namespace {

[[noreturn]] void refuseTable(const catalog::TableCatalogEntry& table, const std::string& fault) {
    throw BinderException("kplex: the table " + table.getName() + " " + fault);
}

void removeRepeats(std::vector<graph::NativeGraphEntryTableInfo>& tables) {
    std::vector<graph::NativeGraphEntryTableInfo> distinct;
    const auto filter = [](const auto& table) { return table.predicate ? table.predicate->toString() : ""; };
    for (auto& table : tables) {
        const auto same = std::ranges::find(distinct, table.entry, &graph::NativeGraphEntryTableInfo::entry);
        if (same == distinct.end()) distinct.push_back(std::move(table));
        else if (filter(*same) != filter(table)) refuseTable(*table.entry, "is projected twice, with different filters");
    }
    tables = std::move(distinct);
}

// LadybugDB's scans of a projection take every node table for an ordinary one, and crash on any other.
void requireOrdinary(const catalog::NodeTableCatalogEntry& table) {
    const char* kind = table.isPartitioned() || table.isPartitionChild()                      ? "partitioned"
                       : table.getStorageFormat() != StorageFormat::NONE                      ? "stored as icebug-disk"
                       : !table.getStorage().empty()                                          ? "held in Arrow"
                       : table.getScanFunction() || !table.getForeignDatabaseName().empty() ? "in another database"
                                                                                              : nullptr;
    if (kind) refuseTable(table, std::string("is ") + kind + ", which cannot be read as a graph: copy it into an ordinary node table");
}

} // namespace

std::shared_ptr<const graph::NativeGraphEntry> bindProjection(main::ClientContext& context, const std::string& name) {
    auto* graphs = graph::GraphEntrySet::Get(context);
    if (graphs->hasGraph(name) && graphs->getEntry(name)->type != graph::GraphEntryType::NATIVE) {
        throw BinderException("kplex: " + name + " must be made by project_graph, not project_graph_cypher");
    }
    auto projection = std::make_shared<graph::NativeGraphEntry>(function::GDSFunction::bindGraphEntry(context, name));
    removeRepeats(projection->nodeInfos);
    removeRepeats(projection->relInfos);
    for (const auto& table : projection->nodeInfos) requireOrdinary(table.entry->constCast<catalog::NodeTableCatalogEntry>());
    for (const auto& table : projection->relInfos) {
        if (table.entry->getScanFunction()) refuseTable(*table.entry, "is in another database: copy it into an ordinary table");
    }
    return projection;
}

const binder::PropertyDefinition& primaryKey(const catalog::TableCatalogEntry* table) {
    return table->constCast<catalog::NodeTableCatalogEntry>().getPrimaryKeyDefinition();
}

LogicalType keyType(const graph::NativeGraphEntry& projection) {
    if (projection.nodeInfos.size() != 1) return LogicalType::INTERNAL_ID();
    const LogicalType& type = primaryKey(projection.nodeInfos[0].entry).getType();
    return type.getLogicalTypeID() == LogicalTypeID::SERIAL ? LogicalType::INT64() : type.copy();
}

} // namespace kplex_ladybug
