#include "projection.h"

#include <algorithm>
#include <set>

#include "catalog/catalog_entry/node_table_catalog_entry.h"
#include "catalog/catalog_entry/rel_group_catalog_entry.h"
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
const char* unreadableKind(const catalog::NodeTableCatalogEntry& table) {
    return table.isPartitioned() || table.isPartitionChild()                     ? "partitioned"
           : table.getStorageFormat() != StorageFormat::NONE                     ? "stored as icebug-disk"
           : !table.getStorage().empty()                                         ? "held in Arrow"
           : table.getScanFunction() || !table.getForeignDatabaseName().empty() ? "in another database"
                                                                                 : nullptr;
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
    for (const auto& table : projection->nodeInfos) {
        const char* kind = unreadableKind(table.entry->constCast<catalog::NodeTableCatalogEntry>());
        if (kind) refuseTable(*table.entry, std::string("is ") + kind + ", which cannot be read as a graph: copy it into an ordinary node table");
    }
    for (const auto& table : projection->relInfos) {
        if (table.entry->getScanFunction()) refuseTable(*table.entry, "is in another database: copy it into an ordinary table");
    }
    return projection;
}

std::string definitionOf(main::ClientContext& context, const std::string& name) {
    auto* graphs = graph::GraphEntrySet::Get(context);
    if (!graphs->hasGraph(name)) return "";
    graph::ParsedGraphEntry& entry = *graphs->getEntry(name);
    if (entry.type != graph::GraphEntryType::NATIVE) return entry.cast<graph::ParsedCypherGraphEntry>().cypherQuery;
    const auto& projection = entry.cast<graph::ParsedNativeGraphEntry>();
    std::string text;
    for (const auto* tables : {&projection.nodeInfos, &projection.relInfos}) {
        for (const auto& table : *tables) text += table.tableName + '\0' + table.predicate + '\0';
        text += '\n';
    }
    return text;
}

bool isOrdinaryNodeTable(const catalog::TableCatalogEntry& table) {
    return table.getTableType() == TableType::NODE && !unreadableKind(table.constCast<catalog::NodeTableCatalogEntry>());
}

const binder::PropertyDefinition& primaryKey(const catalog::TableCatalogEntry* table) {
    return table->constCast<catalog::NodeTableCatalogEntry>().getPrimaryKeyDefinition();
}

std::array<Tables, 2> tablesByMode(const graph::NativeGraphEntry& projection, bool hasTwoModes) {
    Tables all = projection.getNodeEntries();
    std::ranges::sort(all, {}, [](const auto* table) { return table->getName(); });
    if (!hasTwoModes) return {all, {}};
    const auto isProjected = [&](table_id_t id) { return std::ranges::count(all, id, &catalog::TableCatalogEntry::getTableID) > 0; };
    std::set<table_id_t> ends[2];
    for (const auto& table : projection.relInfos) {
        for (const auto& info : table.entry->constCast<catalog::RelGroupCatalogEntry>().getRelEntryInfos()) {
            if (!isProjected(info.nodePair.srcTableID) || !isProjected(info.nodePair.dstTableID)) continue;
            ends[0].insert(info.nodePair.srcTableID), ends[1].insert(info.nodePair.dstTableID);
        }
    }
    std::array modes{all, all};
    for (size_t mode : {0, 1}) std::erase_if(modes[mode], [&](const auto* table) { return !ends[mode].contains(table->getTableID()); });
    return modes;
}

LogicalType keyType(const Tables& tables) {
    if (tables.size() != 1) return LogicalType::INTERNAL_ID();
    const LogicalType& type = primaryKey(tables[0]).getType();
    return type.getLogicalTypeID() == LogicalTypeID::SERIAL ? LogicalType::INT64() : type.copy();
}

} // namespace kplex_ladybug
