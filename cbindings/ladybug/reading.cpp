#include "reading.h"

#include <algorithm>

#include "casting.h"
#include "catalog/catalog.h"
#include "graph/on_disk_graph.h"
#include "main/database.h"
#include "storage/buffer_manager/memory_manager.h"
#include "transaction/transaction.h"

using namespace lbug;
using namespace lbug::common;

namespace kplex_ladybug {

// Calls `visit` with the offset and the primary key of each node that the transaction sees.
static void forEachNode(main::ClientContext& context, graph::Graph& graph, catalog::TableCatalogEntry* table, const auto& visit) {
    const offset_t end = graph.getMaxOffset(transaction::Transaction::Get(context), table->getTableID());
    // LadybugDB crashes on a scan of a table that has never had a node.
    if (end == 0) return;
    const PhysicalTypeID stored = primaryKey(table).getType().getPhysicalType();
    const size_t width = PhysicalTypeUtils::getFixedTypeSize(stored == PhysicalTypeID::STRING ? PhysicalTypeID::INT8 : stored);
    auto scan = graph.prepareVertexScan(table, {primaryKey(table).getName()});
    for (const graph::VertexScanState::Chunk chunk : graph.scanVertices(0, end, *scan)) {
        checkInterrupt(context);
        for (size_t i = 0; i < chunk.size(); i++) {
            visit(chunk.getNodeIDs()[i].offset, stored == PhysicalTypeID::STRING
                                                    ? chunk.getProperties<string_t>(0)[i].getAsStringView()
                                                    : std::string_view(chunk.getProperties<char>(0).data() + i * width, width));
        }
    }
}

static TableNodes readNodes(main::ClientContext& context, graph::Graph& graph, catalog::TableCatalogEntry* table, SemiMask* filter, uint32_t first) {
    TableNodes nodes{table->getTableID(), table->getName(), first, PrimaryKeys(primaryKey(table).getType().copy())};
    std::vector<offset_t> offsets;
    forEachNode(context, graph, table, [&](offset_t offset, std::string_view key) {
        if (filter && !filter->isMasked(offset)) return;
        if (first + offsets.size() == ABSENT) refuse("the graph has 2^32 nodes or more");
        nodes.keys.add(key);
        offsets.push_back(offset);
    });
    nodes.offsets.reserve(offsets.size());
    nodes.vertices.assign(offsets.empty() ? 0 : std::ranges::max(offsets) + 1, ABSENT);
    for (uint32_t place : nodes.keys.sort()) {
        nodes.vertices[offsets[place]] = first + nodes.offsets.size();
        nodes.offsets.push_back(offsets[place]);
    }
    return nodes;
}

static std::string nameOf(main::ClientContext& context, const TableNodes& nodes, uint32_t vertex) {
    const std::string_view stored = nodes.keys[vertex - nodes.first];
    if (nodes.keys.type.getPhysicalType() == PhysicalTypeID::STRING) return std::string(stored);
    ValueVector key(nodes.keys.type.copy(), storage::MemoryManager::Get(context));
    std::memcpy(key.getData(), stored.data(), stored.size());
    return std::string(keyAsText(key));
}

// The library breaks ties by each node's primary key, which in a graph of several tables follows its table's name.
static void addVertices(main::ClientContext& context, const TableNodes& nodes, const std::string& prefix, kplex_scan* scan) {
    const bool areStrings = nodes.keys.type.getPhysicalType() == PhysicalTypeID::STRING;
    ValueVector key(nodes.keys.type.copy(), storage::MemoryManager::Get(context));
    std::string name;
    for (uint32_t place = 0; place < nodes.keys.size(); place++) {
        checkInterrupt(context);
        const std::string_view stored = nodes.keys[place];
        if (!areStrings) std::memcpy(key.getData(), stored.data(), stored.size());
        (name = prefix) += areStrings ? stored : keyAsText(key);
        kplex_scan_add_vertex(scan, nodes.first + place);
        check(scan, kplex_scan_name_vertex(scan, nodes.first + place, name.data(), name.size()));
    }
}

// A scan takes a lock to ask whether each neighbour is visible, which is almost half its time, and
// `vertexAt` knows already. The switch is private, but an explicit instantiation may name it.
void skipVisibilityChecks(graph::NbrScanState& scan);
template<auto neighborTable>
struct PrivateSwitch {
    friend void skipVisibilityChecks(graph::NbrScanState& scan) {
        static_cast<graph::OnDiskGraphNbrScanState&>(scan).*neighborTable = nullptr;
    }
};
template struct PrivateSwitch<&graph::OnDiskGraphNbrScanState::nbrNodeTable>;

static void readRelationships(main::ClientContext& context, graph::Graph& graph, const Keys& keys, const Keys& ends, const Weighing& weighing, kplex_scan* scan) {
    for (const TableNodes& table : keys.tables) {
        const auto& sources = table.vertices;
        for (const auto& info : graph.getRelInfos(table.id)) {
            const TableNodes* targets = ends.table(info.dstTableID);
            if (!targets) continue;
            auto neighborScan = graph.prepareRelScan(*info.relGroupEntry, info.relTableID, info.dstTableID, weighing.propertiesOf(*info.relGroupEntry), false);
            skipVisibilityChecks(*neighborScan);
            for (offset_t offset = 0; offset < sources.size(); offset++) {
                if (sources[offset] == ABSENT) continue;
                for (const auto chunk : graph.scanFwd({offset, table.id}, *neighborScan)) {
                    checkInterrupt(context);
                    chunk.forEach([&](auto neighbors, auto weights, auto i) {
                        const uint32_t target = targets->vertexAt(neighbors[i].offset);
                        if (target == ABSENT) return;
                        const bool hasWeight = weights.empty() || weighing.weigh(scan, *weights[0], i);
                        kplex_scan_add_id(scan, sources[offset]);
                        const kplex_status status = kplex_scan_add_id(scan, target);
                        if (!hasWeight || (status < 0 && kplex_error_cause(kplex_scan_error(scan)) == KPLEX_CAUSE_WEIGHT)) {
                            refuse("the relationship from " + nameOf(context, table, sources[offset]) + " to " + nameOf(context, *targets, target) +
                                   " has no finite number in " + weighing.property);
                        }
                        check(scan, status);
                    });
                }
            }
        }
    }
}

// After USE, the same table ids are those of another graph.
static bool usesMainGraph(main::ClientContext& context) {
    return catalog::Catalog::Get(context) == context.getDatabase()->getCatalog();
}

// A rollback takes back the SERIAL keys that its transaction gave out, and later nodes get them.
static void watchForRollback(main::ClientContext& context, const Keys& keys) {
    auto* transaction = transaction::Transaction::Get(context);
    const auto isSerial = [](const TableNodes& nodes) { return nodes.keys.type.getLogicalTypeID() == LogicalTypeID::SERIAL; };
    if (!transaction->isWriteTransaction() || std::ranges::none_of(keys.tables, isSerial)) return;
    transaction->pushRollbackCallback([areRolledBack = keys.areRolledBack](auto&) { *areRolledBack = true; });
}

Attachment& readGraph(main::ClientContext& context, const graph::NativeGraphEntry& projection, const NodeOffsetMaskMap& filters,
    const Weighing& weighing, kplex_scan* scan, bool isKept) {
    graph::OnDiskGraph graph(&context, projection.copy());
    const auto readKeys = [&](const Tables& tables) {
        Keys keys{keyType(tables)};
        uint32_t count = 0;
        for (catalog::TableCatalogEntry* table : tables) {
            SemiMask* filter = filters.containsTableID(table->getTableID()) ? filters.getOffsetMask(table->getTableID()) : nullptr;
            count += keys.tables.emplace_back(readNodes(context, graph, table, filter, count)).keys.size();
        }
        keys.areSettled = usesMainGraph(context) && !transaction::Transaction::Get(context)->isWriteTransaction();
        if (isKept) watchForRollback(context, keys);
        return keys;
    };
    const bool hasTwoModes = kplex_scan_has_two_modes(scan);
    const auto modes = tablesByMode(projection, hasTwoModes);
    auto attachment = std::make_unique<Attachment>(readKeys(modes[0]), readKeys(modes[1]));
    Keys &keys = attachment->keys, &items = attachment->items;
    kplex_scan_choose_keys(scan, KPLEX_KEYS_INTEGER, KPLEX_KEYS_INTEGER);
    for (const TableNodes& nodes : keys.tables) addVertices(context, nodes, keys.areInternalIDs() ? nodes.name + ":" : "", scan);
    readRelationships(context, graph, keys, hasTwoModes ? items : keys, weighing, scan);
    const uint64_t bytes = keys.finish() + items.finish();
    Attachment* given = attachment.release();
    check(scan, kplex_scan_attach(scan, given, bytes, [](void* attached) { delete static_cast<Attachment*>(attached); }));
    return *given;
}

// A deleted node's offset stays empty. An offset past the table's end goes to the next node that is made.
static bool namesNoOtherNode(main::ClientContext& context, const TableNodes& nodes, bool areSettled) {
    auto* transaction = transaction::Transaction::Get(context);
    const auto* catalog = catalog::Catalog::Get(context);
    auto* table = catalog->containsTable(transaction, nodes.name) ? catalog->getTableCatalogEntry(transaction, nodes.name) : nullptr;
    if (!table || table->getTableID() != nodes.id || !isOrdinaryNodeTable(*table) || primaryKey(table).getType() != nodes.keys.type) return false;
    if (areSettled && usesMainGraph(context)) return true;
    graph::OnDiskGraph graph(&context, graph::NativeGraphEntry({table}, {}));
    bool isSame = nodes.vertices.size() <= graph.getMaxOffset(transaction, nodes.id);
    forEachNode(context, graph, table, [&](offset_t offset, std::string_view key) {
        const uint32_t vertex = nodes.vertexAt(offset);
        isSame = isSame && (vertex == ABSENT || nodes.keys[vertex - nodes.first] == key);
    });
    return isSame;
}

bool nameTheLoadedNodes(main::ClientContext& context, const Keys& keys) {
    const auto isSound = [&](const TableNodes& nodes) { return nodes.vertices.empty() || namesNoOtherNode(context, nodes, keys.areSettled); };
    return !*keys.areRolledBack && (!keys.areInternalIDs() || std::ranges::all_of(keys.tables, isSound));
}

} // namespace kplex_ladybug
