// One execution of a kplex function: from its arguments to vectors of rows.
#pragma once

#include "common/data_chunk/data_chunk.h"
#include "common/types/value/value.h"
#include "reading.h"

namespace kplex_ladybug {

// What binding has settled.
struct Request {
    // Null if it is not given.
    const lbug::common::Value* argument(const std::string& name) const;
    bool hasTwoModes() const;

    // Null for a load.
    const kplex_question* question = nullptr;
    std::vector<std::pair<std::string, lbug::common::Value>> arguments;
    // The kept graph that a question is about, or that a load makes.
    std::string keptName;
    // Null for a question about a kept graph.
    std::shared_ptr<const lbug::graph::NativeGraphEntry> projection;
    // Those of a question's columns.
    std::shared_ptr<const lbug::common::LogicalType> keyType, itemType;
};

class Search {
public:
    // Reads the graph, unless it is kept. `filters` is as for readGraph.
    Search(lbug::main::ClientContext& context, const Request& request, const lbug::common::NodeOffsetMaskMap& filters);

    // Writes at least one row, unless none is left, and returns how many.
    lbug::common::offset_t fill(lbug::common::DataChunk& chunk);

private:
    void set(const std::string& option, const lbug::common::Value& value);
    // `key` is room for one of the graph's keys.
    void addList(const std::string& option, const lbug::common::Value& value, lbug::common::ValueVector& key);
    void writeCell(size_t column, lbug::common::ValueVector& vector, uint64_t position) const;
    void check(kplex_status status) const { kplex_ladybug::check(scan.get(), status); }
    const Keys& keys() const { return attachmentOf(*kplex_scan_snapshot(scan.get())).keys; }
    const Keys& items() const { return attachmentOf(*kplex_scan_snapshot(scan.get())).items; }

    lbug::main::ClientContext& context;
    const kplex_question* question;
    std::unique_ptr<kplex_scan, void (*)(kplex_scan*)> scan;
    bool hasEnded = false;
};

} // namespace kplex_ladybug
