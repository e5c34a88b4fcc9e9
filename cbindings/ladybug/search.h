// One execution of a kplex function: from a projected graph to vectors of rows.
#pragma once

#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "common/mask.h"
#include "common/types/value/value.h"
#include "common/data_chunk/data_chunk.h"
#include "graph/graph.h"
#include "projection.h"
#include "rows.h"

namespace kplex_ladybug {

using Arguments = std::vector<std::pair<std::string, lbug::common::Value>>;

class Search {
public:
    // Reads the graph. `filters` holds the nodes that pass, for each table that the projection filters.
    Search(lbug::main::ClientContext& context, const kplex_question* question, const Arguments& arguments,
        const lbug::graph::NativeGraphEntry& projection, const lbug::common::NodeOffsetMaskMap& filters);

    // Writes at least one row, unless none is left, and returns how many.
    lbug::common::offset_t fill(lbug::common::DataChunk& chunk);

private:
    // The vertex of each key that an option lists, by how the key prints.
    using Listed = std::unordered_map<std::string, uint32_t>;

    void set(const std::string& option, const lbug::common::Value& value, Listed& listed);
    void addList(const std::string& option, const lbug::common::Value& value, const Listed& listed);
    void readNodes(lbug::graph::Graph& graph, const lbug::common::NodeOffsetMaskMap& filters);
    void readRelationships(lbug::graph::Graph& graph);
    void findKeys(Listed& listed);
    void writeCell(RowsRow row, int column, lbug::common::ValueVector& vector, uint64_t position) const;
    void writeKey(uint32_t vertex, lbug::common::ValueVector& vector, uint64_t position) const;
    void check(bool succeeded) const;
    void checkInterrupt() const;

    static constexpr uint32_t ABSENT = UINT32_MAX;

    lbug::main::ClientContext& context;
    const kplex_question* question;
    std::unique_ptr<Rows, void (*)(Rows*)> rows;
    lbug::common::LogicalType type;
    // The vertex for each node offset of each table, or ABSENT if the node is deleted or filtered out.
    lbug::common::table_id_map_t<std::vector<uint32_t>> vertices;
    // The bytes of the vertices' keys, end to end.
    std::string keys;
    std::vector<size_t> keyBounds{0};
};

} // namespace kplex_ladybug
