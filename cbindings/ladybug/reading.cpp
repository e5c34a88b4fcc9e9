#include "reading.h"

#include "graph/on_disk_graph.h"
#include "transaction/transaction.h"

using namespace lbug;
using namespace lbug::common;

namespace kplex_ladybug {

// The vertex for each node offset of each table, or ABSENT if the node is deleted or filtered out.
using Vertices = table_id_map_t<std::vector<uint32_t>>;
constexpr uint32_t ABSENT = UINT32_MAX;

static Vertices readNodes(main::ClientContext& context, graph::Graph& graph, const NodeOffsetMaskMap& filters, Keys& keys, Rows* rows) {
    const bool byInternalID = keys.type.getLogicalTypeID() == LogicalTypeID::INTERNAL_ID;
    const bool byString = keys.type.getPhysicalType() == PhysicalTypeID::STRING;
    const size_t width = PhysicalTypeUtils::getFixedTypeSize(byString ? PhysicalTypeID::INT8 : keys.type.getPhysicalType());
    Vertices vertices;
    for (catalog::TableCatalogEntry* table : graph.getGraphEntry()->getNodeEntries()) {
        const table_id_t tableID = table->getTableID();
        SemiMask* filter = filters.containsTableID(tableID) ? filters.getOffsetMask(tableID) : nullptr;
        auto& numbers = vertices[tableID];
        numbers.assign(graph.getMaxOffset(transaction::Transaction::Get(context), tableID), ABSENT);
        // LadybugDB crashes on a scan of a table that has never had a node.
        if (numbers.empty()) continue;
        auto scan = graph.prepareVertexScan(table, {primaryKey(table).getName()});
        for (const auto chunk : graph.scanVertices(0, numbers.size(), *scan)) {
            checkInterrupt(context);
            for (size_t i = 0; i < chunk.size(); i++) {
                const nodeID_t node = chunk.getNodeIDs()[i];
                if (filter && !filter->isMasked(node.offset)) continue;
                const std::string_view key = byInternalID ? std::string_view(reinterpret_cast<const char*>(&node), sizeof node)
                                             : byString   ? chunk.getProperties<string_t>(0)[i].getAsStringView()
                                                          : std::string_view(chunk.getProperties<char>(0).data() + i * width, width);
                check(rows, rows_add_vertex(rows, numbers.at(node.offset) = keys.add(key)));
            }
        }
    }
    return vertices;
}

// A scan takes a lock to ask whether each neighbour is visible, which is almost half its time, and
// `vertices` knows already. The switch is private, but an explicit instantiation may name it.
void skipVisibilityChecks(graph::NbrScanState& scan);
template<auto neighborTable>
struct PrivateSwitch {
    friend void skipVisibilityChecks(graph::NbrScanState& scan) {
        static_cast<graph::OnDiskGraphNbrScanState&>(scan).*neighborTable = nullptr;
    }
};
template struct PrivateSwitch<&graph::OnDiskGraphNbrScanState::nbrNodeTable>;

static void readRelationships(main::ClientContext& context, graph::Graph& graph, const Vertices& vertices, Rows* rows) {
    for (const auto& [tableID, sources] : vertices) {
        for (const auto& info : graph.getRelInfos(tableID)) {
            const auto& targets = vertices.at(info.dstTableID);
            auto scan = graph.prepareRelScan(*info.relGroupEntry, info.relTableID, info.dstTableID, {}, false);
            skipVisibilityChecks(*scan);
            for (offset_t offset = 0; offset < sources.size(); offset++) {
                if (sources[offset] == ABSENT) continue;
                for (const auto chunk : graph.scanFwd({offset, tableID}, *scan)) {
                    checkInterrupt(context);
                    chunk.forEach([&](auto neighbors, auto, auto i) {
                        const offset_t target = neighbors[i].offset;
                        if (target < targets.size() && targets[target] != ABSENT) {
                            check(rows, rows_add_ids(rows, sources[offset], targets[target]));
                        }
                    });
                }
            }
        }
    }
}

void readGraph(main::ClientContext& context, const graph::NativeGraphEntry& projection, const NodeOffsetMaskMap& filters, Rows* rows) {
    graph::OnDiskGraph graph(&context, projection.copy());
    auto keys = std::make_unique<Keys>(keyType(projection));
    rows_choose_keys(rows, KEYS_INTEGER);
    readRelationships(context, graph, readNodes(context, graph, filters, *keys, rows), rows);
    const uint64_t bytes = keys->finish();
    rows_attach_keys(rows, keys.release(), bytes, [](void* keys) { delete static_cast<Keys*>(keys); });
}

} // namespace kplex_ladybug
