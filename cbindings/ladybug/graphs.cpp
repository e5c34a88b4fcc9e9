#include "graphs.h"

#include <format>
#include <mutex>
#include <unordered_set>

#include "common/data_chunk/data_chunk.h"

using namespace lbug;
using namespace lbug::common;

namespace kplex_ladybug {

std::string ownerOf(const main::ClientContext& context) {
    return std::format("{}", static_cast<const void*>(&context));
}

const char* asText(const std::string& name) {
    return name.find('\0') == std::string::npos ? name.c_str() : "";
}

Kept findKept(const main::ClientContext& context, const std::string& name) {
    return {kplex_kept_find(ownerOf(context).c_str(), asText(name)), kplex_snapshot_free};
}

// A connection has no hook for its end. But it owns its scan replacements, so one that replaces nothing can tell.
void dropWithConnection(main::ClientContext& context) {
    // Never destroyed, since a connection may be closed after the process's statics are.
    static auto& lock = *new std::mutex;
    static auto& watched = *new std::unordered_set<const main::ClientContext*>;
    if (const std::lock_guard guard(lock); !watched.insert(&context).second) return;
    const std::shared_ptr<main::ClientContext> watch(&context, [](const main::ClientContext* closed) {
        kplex_kept_drop(ownerOf(*closed).c_str(), nullptr);
        const std::lock_guard guard(lock);
        watched.erase(closed);
    });
    context.addScanReplace(function::ScanReplacement(
        [watch](const auto&) { return std::vector<function::scan_replace_handle_t>{}; }, [](auto) { return nullptr; }));
}

Columns graphColumns() {
    Columns columns;
    columns.emplace_back("name", LogicalType::STRING());
    for (const char* name : {"vertices", "edges", "bytes"}) columns.emplace_back(name, LogicalType::INT64());
    columns.emplace_back("loaded_at", LogicalType::TIMESTAMP());
    return columns;
}

void writeGraph(const kplex_snapshot& graph, DataChunk& chunk, uint64_t position) {
    StringVector::addString(&chunk.getValueVectorMutable(0), position, std::string_view(kplex_snapshot_name(&graph)));
    for (uint32_t i = 0; i < 4; i++) chunk.getValueVectorMutable(i + 1).setValue(position, kplex_snapshot_figure(&graph, i));
}

function::function_set graphsFunction() {
    return plainFunction("kplex_graphs", 0, graphColumns, [](auto& context, auto&, auto& last, DataChunk& chunk) {
        const Kept graph(kplex_kept_after(ownerOf(context).c_str(), last.value_or("").c_str()), kplex_snapshot_free);
        if (!graph) return 0;
        last = kplex_snapshot_name(graph.get());
        writeGraph(*graph, chunk, 0);
        return 1;
    });
}

function::function_set dropFunction() {
    const auto columns = [] { return oneColumn("dropped", LogicalType::BOOL()); };
    return plainFunction("kplex_drop", 1, columns, [](auto& context, auto& arguments, auto& name, DataChunk& chunk) {
        if (name) return 0;
        name = arguments[0].toString();
        chunk.getValueVectorMutable(0).setValue(0, kplex_kept_drop(ownerOf(context).c_str(), asText(*name)) != 0);
        return 1;
    });
}

} // namespace kplex_ladybug
