#include "search.h"

#include <format>

#include "casting.h"
#include "common/system_config.h"
#include "common/types/value/nested.h"
#include "graphs.h"
#include "storage/buffer_manager/memory_manager.h"

using namespace lbug;
using namespace lbug::common;

namespace kplex_ladybug {

static bool isList(const Value& value) {
    const LogicalTypeID kind = value.getDataType().getLogicalTypeID();
    return !value.isNull() && (kind == LogicalTypeID::LIST || kind == LogicalTypeID::ARRAY);
}

static bool takesKeys(const kplex_question* question, const std::string& option) {
    const uint32_t type = rows_option_type(question, option.c_str());
    return type == KPLEX_TYPE_VERTICES || type == KPLEX_TYPE_SETS;
}

Search::Search(main::ClientContext& context, const Request& request, const NodeOffsetMaskMap& filters)
    : context{context}, question{request.question}, rows{rows_new(question), rows_free} {
    if (!rows) throw std::bad_alloc();
    for (const auto& [option, value] : request.arguments) {
        if (!value.isNull()) set(option, value);
    }
    const auto threads = static_cast<uint32_t>(std::min<uint64_t>(context.getMaxNumThreadForExec(), UINT32_MAX));
    const std::string owner = ownerOf(context);
    const RowsKeeping keeping{owner.c_str(), asText(request.keptName), KEPT_CAP_VARIABLE, getenv(KEPT_CAP_VARIABLE)};
    check(question ? rows_begin(rows.get(), threads, 0) : rows_begin_load(rows.get(), threads, 0, keeping));
    if (request.projection) {
        readGraph(context, *request.projection, filters, rows.get()).hiddenProjection = definitionOf(context, request.keptName);
    } else {
        check(rows_use_kept(rows.get(), keeping.owner, keeping.name));
        if (!nameTheLoadedNodes(context, keys())) refuse("the ids in " + request.keptName + " may now be those of other nodes: load it again");
    }
    if (question && keys().type != *request.keyType) refuse("the same query has loaded " + request.keptName + " with keys of another type");
    for (const auto& [option, value] : request.arguments) {
        if (value.isNull() || !takesKeys(question, option)) continue;
        ValueVector key(keys().type.copy(), storage::MemoryManager::Get(context));
        addList(option, value, key);
    }
}

void Search::set(const std::string& option, const Value& value) {
    const char* name = option.c_str();
    // The library gets numbers for keys, so the lists stay empty until the nodes have been read.
    if (takesKeys(question, option)) return check(rows_open_list(rows.get(), name) && rows_close_list(rows.get(), name));
    const bool isReal = value.getDataType().getLogicalTypeID() == LogicalTypeID::DOUBLE;
    // A Value prints only six decimals.
    check(rows_set(rows.get(), name, (isReal ? std::format("{}", value.getValue<double>()) : value.toString()).c_str()));
}

// One key will do for a list, since LadybugDB refuses [$key] before the extension sees it.
void Search::addList(const std::string& option, const Value& value, ValueVector& key) {
    const auto add = [&](const Value& item) {
        if (item.isNull()) refuse(option + " holds a NULL");
        if (isList(item)) return addList(option, item, key);
        if (!castKey(item, key)) {
            refuse(option + " holds a key that is not exactly of the graph's type, " + key.dataType.toString() + ": " + item.toString());
        }
        const uint32_t vertex = keys().find(key);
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

void Search::writeCell(RowsRow row, int column, ValueVector& vector, uint64_t position) const {
    const kplex_field* field = kplex_question_column(question, column);
    switch (kplex_field_type(field)) {
    case KPLEX_TYPE_INTEGER: return vector.setValue<int64_t>(position, rows_integer(row, column));
    case KPLEX_TYPE_REAL: return vector.setValue<double>(position, rows_real(row, column));
    case KPLEX_TYPE_WORD:
        return StringVector::addString(&vector, position, std::string_view(kplex_field_word(field, rows_number(row, column))));
    case KPLEX_TYPE_VERTEX:
        vector.setNull(position, rows_number(row, column) == KPLEX_NO_VERTEX);
        if (!vector.isNull(position)) keys().write(rows_number(row, column), vector, position);
        return;
    default:
        size_t count;
        const uint32_t* members = rows_members(row, column, &count);
        const list_entry_t list = ListVector::addList(&vector, count);
        vector.setValue(position, list);
        ValueVector& items = *ListVector::getDataVector(&vector);
        const Keys& all = keys();
        for (size_t i = 0; i < count; i++) all.write(members[i], items, list.offset + i);
    }
}

offset_t Search::fill(DataChunk& chunk) {
    const int width = rows_width(question);
    offset_t count = 0;
    for (RowsRow row; !hasEnded && count < DEFAULT_VECTOR_CAPACITY;) {
        checkInterrupt(context);
        const RowsStep step = rows_next(rows.get(), &row);
        check(step != ROWS_FAILED);
        // Rows that are ready go out at once, since they may be all that a LIMIT wants.
        if (step == ROWS_WAITING && count > 0) break;
        hasEnded = step == ROWS_END;
        if (hasEnded && !question) writeGraph(*rows_snapshot(rows.get()), chunk, count++);
        if (step != ROWS_ROW) continue;
        for (int column = 0; column < width; column++) writeCell(row, column, chunk.getValueVectorMutable(column), count);
        count++;
    }
    return count;
}

} // namespace kplex_ladybug
