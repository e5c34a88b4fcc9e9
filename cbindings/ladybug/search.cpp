#include "search.h"

#include <cstring>
#include <unordered_set>

#include "catalog/catalog_entry/node_table_catalog_entry.h"
#include "common/exception/interrupt.h"
#include "common/exception/runtime.h"
#include "common/types/value/nested.h"
#include "graph/on_disk_graph.h"
#include "storage/buffer_manager/memory_manager.h"
#include "transaction/transaction.h"

using namespace lbug;
using namespace lbug::common;

namespace kplex_ladybug {

[[noreturn]] static void refuse(const std::string& message) {
    throw RuntimeException("kplex: " + message);
}

static const binder::PropertyDefinition& primaryKey(const catalog::TableCatalogEntry* table) {
    return table->constCast<catalog::NodeTableCatalogEntry>().getPrimaryKeyDefinition();
}

LogicalType keyType(const graph::NativeGraphEntry& projection) {
    if (projection.nodeInfos.size() != 1) return LogicalType::INTERNAL_ID();
    const LogicalType& type = primaryKey(projection.nodeInfos[0].entry).getType();
    return type.getLogicalTypeID() == LogicalTypeID::SERIAL ? LogicalType::INT64() : type.copy();
}

Search::Search(main::ClientContext& context, Question question, const Arguments& arguments,
    const graph::NativeGraphEntry& projection, const NodeOffsetMaskMap& filters)
    : context{context}, function{rows_functions[question]}, rows{rows_new(question), rows_free},
      type{keyType(projection)} {
    if (!rows) throw std::bad_alloc();
    for (const auto& [option, value] : arguments) {
        if (!value.isNull()) set(option, value);
    }
    check(rows_begin(rows.get(), static_cast<int64_t>(context.getMaxNumThreadForExec()), 0));
    graph::OnDiskGraph graph(&context, projection.copy());
    readNodes(graph, filters);
    requireKeys();
    readRelationships(graph);
}

void Search::check(bool succeeded) const {
    if (!succeeded) refuse(rows_message(rows.get()));
}

// A query timeout arrives as an interrupt too.
void Search::checkInterrupt() const {
    if (context.interrupted()) throw InterruptException();
}

void Search::set(const std::string& option, const Value& value) {
    const LogicalType& given = value.getDataType();
    if (option == "containing") {
        if (given.getLogicalTypeID() != LogicalTypeID::LIST && given.getLogicalTypeID() != LogicalTypeID::ARRAY) {
            refuse("containing is " + given.toString() + ", but must be a list of keys");
        }
        for (uint32_t i = 0; i < NestedVal::getChildrenSize(&value); i++) {
            const Value* key = NestedVal::getChildVal(&value, i);
            if (key->isNull()) refuse("containing holds a NULL");
            required.push_back(key->toString());
        }
    } else if (given.getLogicalTypeID() == LogicalTypeID::BOOL && (option == "connected" || option == "mutual")) {
        check(rows_set(rows.get(), option.c_str(), value.getValue<bool>()));
    } else if (LogicalTypeUtils::isIntegral(given)) {
        check(rows_set(rows.get(), option.c_str(), std::strtoll(value.toString().c_str(), nullptr, 10)));
    } else {
        check(rows_set(rows.get(), option.c_str(), 1));
        refuse(option + " cannot be of type " + given.toString());
    }
}

void Search::readNodes(graph::Graph& graph, const NodeOffsetMaskMap& filters) {
    const bool byInternalID = type.getLogicalTypeID() == LogicalTypeID::INTERNAL_ID;
    const bool byString = type.getPhysicalType() == PhysicalTypeID::STRING;
    const size_t width = PhysicalTypeUtils::getFixedTypeSize(byString ? PhysicalTypeID::INT8 : type.getPhysicalType());
    for (catalog::TableCatalogEntry* table : graph.getGraphEntry()->getNodeEntries()) {
        const table_id_t tableID = table->getTableID();
        SemiMask* filter = filters.containsTableID(tableID) ? filters.getOffsetMask(tableID) : nullptr;
        auto& numbers = vertices[tableID];
        numbers.assign(graph.getMaxOffset(transaction::Transaction::Get(context), tableID), ABSENT);
        // LadybugDB crashes on a scan of a table that has never had a node.
        if (numbers.empty()) continue;
        auto scan = graph.prepareVertexScan(table, {primaryKey(table).getName()});
        for (const auto chunk : graph.scanVertices(0, numbers.size(), *scan)) {
            checkInterrupt();
            for (size_t i = 0; i < chunk.size(); i++) {
                const nodeID_t node = chunk.getNodeIDs()[i];
                if (filter && !filter->isMasked(node.offset)) continue;
                if (keyBounds.size() > ABSENT) refuse("the graph has 2^32 nodes or more");
                const uint32_t vertex = numbers.at(node.offset) = static_cast<uint32_t>(keyBounds.size() - 1);
                if (byInternalID) keys.append(reinterpret_cast<const char*>(&node), sizeof node);
                else if (byString) keys += chunk.getProperties<string_t>(0)[i].getAsStringView();
                else keys.append(chunk.getProperties<char>(0).data() + i * width, width);
                keyBounds.push_back(keys.size());
                // A loop makes a node a vertex even if it has no relationship.
                check(rows_add_ids(rows.get(), vertex, vertex));
            }
        }
    }
}

// Keys of every type are compared as they print.
void Search::requireKeys() {
    std::unordered_set<std::string> missing(required.begin(), required.end());
    ValueVector key(type.copy(), storage::MemoryManager::Get(context));
    for (uint32_t vertex = 0; vertex + 1 < keyBounds.size() && !missing.empty(); vertex++) {
        checkInterrupt();
        key.resetAuxiliaryBuffer();
        writeKey(vertex, key, 0);
        if (missing.erase(key.getAsValue(0)->toString())) check(rows_require(rows.get(), std::to_string(vertex).c_str()));
    }
    if (!missing.empty()) check(rows_require(rows.get(), std::to_string(ABSENT).c_str()));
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

void Search::readRelationships(graph::Graph& graph) {
    for (const auto& [tableID, sources] : vertices) {
        for (const auto& info : graph.getRelInfos(tableID)) {
            const auto& targets = vertices.at(info.dstTableID);
            auto scan = graph.prepareRelScan(*info.relGroupEntry, info.relTableID, info.dstTableID, {}, false);
            skipVisibilityChecks(*scan);
            for (offset_t offset = 0; offset < sources.size(); offset++) {
                if (sources[offset] == ABSENT) continue;
                for (const auto chunk : graph.scanFwd({offset, tableID}, *scan)) {
                    checkInterrupt();
                    chunk.forEach([&](auto neighbors, auto, auto i) {
                        const offset_t target = neighbors[i].offset;
                        if (target < targets.size() && targets[target] != ABSENT) {
                            check(rows_add_ids(rows.get(), sources[offset], targets[target]));
                        }
                    });
                }
            }
        }
    }
}

void Search::writeKey(uint32_t vertex, ValueVector& vector, uint64_t position) const {
    const std::string_view key(keys.data() + keyBounds[vertex], keyBounds[vertex + 1] - keyBounds[vertex]);
    if (type.getPhysicalType() == PhysicalTypeID::STRING) StringVector::addString(&vector, position, key);
    else std::memcpy(vector.getData() + position * key.size(), key.data(), key.size());
}

offset_t Search::fill(DataChunk& chunk) {
    offset_t count = 0;
    for (RowsRow row; count < DEFAULT_VECTOR_CAPACITY;) {
        const RowsStep step = rows_next(rows.get(), &row);
        check(step != ROWS_FAILED);
        checkInterrupt();
        // Rows that are ready go out at once, since they may be all that a LIMIT wants.
        if (step == ROWS_END || (step == ROWS_WAITING && count > 0)) break;
        if (step == ROWS_WAITING) continue;
        for (int column = 0; column < function.width; column++) {
            ValueVector& vector = chunk.getValueVectorMutable(column);
            const int64_t cell = row.cells[column];
            if (function.columns[column].kind == CELL_NUMBER) {
                vector.setValue<int64_t>(count, cell);
            } else if (function.columns[column].kind == CELL_VERTEX) {
                writeKey(static_cast<uint32_t>(cell), vector, count);
            } else {
                const list_entry_t list = ListVector::addList(&vector, cell);
                vector.setValue(count, list);
                ValueVector& members = *ListVector::getDataVector(&vector);
                for (int64_t i = 0; i < cell; i++) writeKey(row.members[i], members, list.offset + i);
            }
        }
        count++;
    }
    return count;
}

} // namespace kplex_ladybug
