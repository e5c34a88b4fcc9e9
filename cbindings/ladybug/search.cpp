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

constexpr uint32_t POLL_MS = 10;

static bool isList(const Value& value) {
    const LogicalTypeID kind = value.getDataType().getLogicalTypeID();
    return !value.isNull() && (kind == LogicalTypeID::LIST || kind == LogicalTypeID::ARRAY);
}

static uint32_t typeOf(const kplex_question* question, const std::string& option) {
    return kplex_field_type(kplex_question_option_named(question, KPLEX_FOR_DATABASES, option.c_str()));
}

static bool takesKeys(const kplex_question* question, const std::string& option) {
    const uint32_t type = typeOf(question, option);
    return type == KPLEX_TYPE_VERTICES || type == KPLEX_TYPE_SETS;
}

const Value* Request::argument(const std::string& name) const {
    const auto found = std::ranges::find_if(arguments, [&](const auto& given) { return given.first == name && !given.second.isNull(); });
    return found == arguments.end() ? nullptr : &found->second;
}

bool Request::hasTwoModes() const {
    const std::unique_ptr<kplex_scan, void (*)(kplex_scan*)> trial(kplex_scan_new(nullptr), kplex_scan_free);
    if (const Value* given = argument("two_mode")) kplex_scan_set(trial.get(), "two_mode", given->toString().c_str());
    return kplex_scan_has_two_modes(trial.get());
}

static Weighing weighingOf(const Request& request) {
    if (const Value* property = request.argument("weight_property")) return {property->toString(), true};
    return {.isRequired = request.argument("min_weight") && !request.argument("repeats") && !request.hasTwoModes()};
}

Search::Search(main::ClientContext& context, const Request& request, const NodeOffsetMaskMap& filters)
    : context{context}, question{request.question}, scan{kplex_scan_new(question), kplex_scan_free} {
    for (const auto& [option, value] : request.arguments) {
        if (!value.isNull() && !(request.projection && option == "weight_property")) set(option, value);
    }
    const auto threads = static_cast<uint32_t>(std::min<uint64_t>(context.getMaxNumThreadForExec(), UINT32_MAX));
    const std::string owner = ownerOf(context);
    if (!question) kplex_scan_keep_as(scan.get(), owner.c_str(), asText(request.keptName), nullptr, nullptr);
    check(kplex_scan_begin(scan.get(), threads, 0));
    if (request.projection) {
        readGraph(context, *request.projection, filters, weighingOf(request), scan.get(), !question).hiddenProjection = definitionOf(context, request.keptName);
    } else {
        check(kplex_scan_use_kept(scan.get(), owner.c_str(), asText(request.keptName)));
        if (!nameTheLoadedNodes(context, keys()) || !nameTheLoadedNodes(context, items())) refuse("the ids in " + request.keptName + " may now be those of other nodes: load it again");
    }
    if (question && (keys().type != *request.keyType || items().type != *request.itemType)) refuse("the same query has loaded " + request.keptName + " with keys of another type");
    for (const auto& [option, value] : request.arguments) {
        if (value.isNull() || !takesKeys(question, option)) continue;
        ValueVector key(keys().type.copy(), storage::MemoryManager::Get(context));
        addList(option, value, key);
    }
}

void Search::set(const std::string& option, const Value& value) {
    const char* name = option.c_str();
    // The library gets numbers for keys, so the lists stay empty until the nodes have been read.
    if (takesKeys(question, option)) return check(kplex_scan_open_list(scan.get(), name)), check(kplex_scan_close_list(scan.get()));
    const bool isReal = value.getDataType().getLogicalTypeID() == LogicalTypeID::DOUBLE;
    // A Value prints only six decimals.
    check(kplex_scan_set(scan.get(), name, (isReal ? std::format("{}", value.getValue<double>()) : value.toString()).c_str()));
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
        if (vertex == ABSENT && typeOf(question, option) == KPLEX_TYPE_SETS) {
            refuse("the graph has no vertex named \"" + item.toString() + "\"");
        }
        check(kplex_scan_add_key(scan.get(), std::to_string(vertex).c_str()));
    };
    check(kplex_scan_open_list(scan.get(), option.c_str()));
    if (!isList(value)) add(value);
    for (uint32_t i = 0; isList(value) && i < NestedVal::getChildrenSize(&value); i++) add(*NestedVal::getChildVal(&value, i));
    check(kplex_scan_close_list(scan.get()));
}

void Search::writeCell(size_t column, ValueVector& vector, uint64_t position) const {
    const kplex_field* field = kplex_question_column(question, column);
    switch (kplex_field_type(field)) {
    case KPLEX_TYPE_INTEGER: return vector.setValue<int64_t>(position, kplex_scan_integer(scan.get(), column));
    case KPLEX_TYPE_REAL: return vector.setValue<double>(position, kplex_scan_real(scan.get(), column));
    case KPLEX_TYPE_TEXT:
    case KPLEX_TYPE_WORD: return StringVector::addString(&vector, position, std::string_view(kplex_scan_text(scan.get(), column)));
    case KPLEX_TYPE_ITEM:
        // The library has only the items that have a relationship.
        return items().write(kplex_snapshot_ids(kplex_snapshot_items(kplex_scan_snapshot(scan.get())))[kplex_scan_number(scan.get(), column)], vector, position);
    case KPLEX_TYPE_VERTEX:
        vector.setNull(position, kplex_scan_number(scan.get(), column) == KPLEX_NO_VERTEX);
        if (!vector.isNull(position)) keys().write(kplex_scan_number(scan.get(), column), vector, position);
        return;
    default:
        size_t count;
        const uint32_t* members = kplex_scan_members(scan.get(), column, &count);
        const list_entry_t list = ListVector::addList(&vector, count);
        vector.setValue(position, list);
        ValueVector& cells = *ListVector::getDataVector(&vector);
        const Keys& all = keys();
        for (size_t i = 0; i < count; i++) all.write(members[i], cells, list.offset + i);
    }
}

offset_t Search::fill(DataChunk& chunk) {
    const size_t width = kplex_question_width(question);
    offset_t count = 0;
    while (!hasEnded && count < DEFAULT_VECTOR_CAPACITY) {
        checkInterrupt(context);
        const kplex_status step = kplex_scan_next(scan.get(), POLL_MS);
        check(step);
        // Rows that are ready go out at once, since they may be all that a LIMIT wants.
        if (step == KPLEX_PENDING && count > 0) break;
        hasEnded = step == KPLEX_OK;
        if (hasEnded && !question) writeGraph(*kplex_scan_snapshot(scan.get()), chunk, count++);
        if (step != KPLEX_BATCH) continue;
        for (size_t column = 0; column < width; column++) writeCell(column, chunk.getValueVectorMutable(column), count);
        count++;
    }
    return count;
}

} // namespace kplex_ladybug
