#include "search.h"

#include <cstring>
#include <format>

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

static bool isList(const Value& value) {
    const LogicalTypeID kind = value.getDataType().getLogicalTypeID();
    return !value.isNull() && (kind == LogicalTypeID::LIST || kind == LogicalTypeID::ARRAY);
}

static bool takesKeys(const kplex_question* question, const std::string& option) {
    const uint32_t type = rows_option_type(question, option.c_str());
    return type == KPLEX_TYPE_VERTICES || type == KPLEX_TYPE_SETS;
}

Search::Search(main::ClientContext& context, const kplex_question* question, const Arguments& arguments,
    const graph::NativeGraphEntry& projection, const NodeOffsetMaskMap& filters)
    : context{context}, question{question}, rows{rows_new(question), rows_free}, type{keyType(projection)} {
    if (!rows) throw std::bad_alloc();
    // The library gets numbers for keys, so the lists stay empty until the nodes have been read.
    Listed listed;
    for (const auto& [option, value] : arguments) {
        if (value.isNull()) continue;
        const char* name = option.c_str();
        if (takesKeys(question, option)) check(rows_open_list(rows.get(), name) && rows_close_list(rows.get(), name));
        set(option, value, listed);
    }
    check(rows_begin(rows.get(), static_cast<uint32_t>(std::min<uint64_t>(context.getMaxNumThreadForExec(), UINT32_MAX)), 0));
    graph::OnDiskGraph graph(&context, projection.copy());
    readNodes(graph, filters);
    findKeys(listed);
    for (const auto& [option, value] : arguments) {
        if (!value.isNull() && takesKeys(question, option)) addList(option, value, listed);
    }
    readRelationships(graph);
}

void Search::check(bool succeeded) const {
    if (!succeeded) refuse(rows_message(rows.get()));
}

// A query timeout arrives as an interrupt too.
void Search::checkInterrupt() const {
    if (context.interrupted()) throw InterruptException();
}

void Search::set(const std::string& option, const Value& value, Listed& listed) {
    if (value.isNull()) refuse(option + " holds a NULL");
    if (!takesKeys(question, option)) {
        const bool isReal = value.getDataType().getLogicalTypeID() == LogicalTypeID::DOUBLE;
        // A Value prints only six decimals.
        check(rows_set(rows.get(), option.c_str(), (isReal ? std::format("{}", value.getValue<double>()) : value.toString()).c_str()));
    } else if (isList(value)) {
        for (uint32_t i = 0; i < NestedVal::getChildrenSize(&value); i++) set(option, *NestedVal::getChildVal(&value, i), listed);
    } else {
        listed.emplace(value.toString(), ABSENT);
    }
}

// One key will do for a list, since LadybugDB refuses [$key] before the extension sees it.
void Search::addList(const std::string& option, const Value& value, const Listed& listed) {
    const auto add = [&](const Value& item) {
        if (isList(item)) return addList(option, item, listed);
        const uint32_t vertex = listed.at(item.toString());
        if (vertex == ABSENT && rows_option_type(question, option.c_str()) == KPLEX_TYPE_SETS) {
            refuse("the graph has no vertex named \"" + item.toString() + "\"");
        }
        check(rows_add_key(rows.get(), option.c_str(), std::to_string(vertex).c_str()));
    };
    check(rows_open_list(rows.get(), option.c_str()));
    if (!isList(value)) add(value);
    for (uint32_t i = 0; isList(value) && i < NestedVal::getChildrenSize(&value); i++) add(*NestedVal::getChildVal(&value, i));
    check(rows_close_list(rows.get(), option.c_str()));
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
                check(rows_add_vertex(rows.get(), vertex));
            }
        }
    }
}

// Keys of every type are compared as they print.
void Search::findKeys(Listed& listed) {
    ValueVector key(type.copy(), storage::MemoryManager::Get(context));
    for (size_t vertex = 0, missing = listed.size(); vertex + 1 < keyBounds.size() && missing > 0; vertex++) {
        checkInterrupt();
        key.resetAuxiliaryBuffer();
        writeKey(static_cast<uint32_t>(vertex), key, 0);
        const auto entry = listed.find(key.getAsValue(0)->toString());
        if (entry == listed.end() || entry->second != ABSENT) continue;
        entry->second = static_cast<uint32_t>(vertex);
        missing--;
    }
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

void Search::writeCell(RowsRow row, int column, ValueVector& vector, uint64_t position) const {
    const kplex_field* field = kplex_question_column(question, column);
    switch (kplex_field_type(field)) {
    case KPLEX_TYPE_INTEGER: return vector.setValue<int64_t>(position, rows_integer(row, column));
    case KPLEX_TYPE_REAL: return vector.setValue<double>(position, rows_real(row, column));
    case KPLEX_TYPE_WORD:
        return StringVector::addString(&vector, position, std::string_view(kplex_field_word(field, rows_number(row, column))));
    case KPLEX_TYPE_VERTEX:
        vector.setNull(position, rows_number(row, column) == KPLEX_NO_VERTEX);
        if (!vector.isNull(position)) writeKey(rows_number(row, column), vector, position);
        return;
    default:
        size_t count;
        const uint32_t* members = rows_members(row, column, &count);
        const list_entry_t list = ListVector::addList(&vector, count);
        vector.setValue(position, list);
        ValueVector& items = *ListVector::getDataVector(&vector);
        for (size_t i = 0; i < count; i++) writeKey(members[i], items, list.offset + i);
    }
}

offset_t Search::fill(DataChunk& chunk) {
    const int width = rows_width(question);
    offset_t count = 0;
    for (RowsRow row; count < DEFAULT_VECTOR_CAPACITY;) {
        const RowsStep step = rows_next(rows.get(), &row);
        check(step != ROWS_FAILED);
        checkInterrupt();
        // Rows that are ready go out at once, since they may be all that a LIMIT wants.
        if (step == ROWS_END || (step == ROWS_WAITING && count > 0)) break;
        if (step == ROWS_WAITING) continue;
        for (int column = 0; column < width; column++) writeCell(row, column, chunk.getValueVectorMutable(column), count);
        count++;
    }
    return count;
}

} // namespace kplex_ladybug
