// The nodes' keys, which may be of any type. The library knows a node by its number. The numbers follow the tables'
// names and then the primary keys, so no answer depends on the order in which nodes were stored.
#pragma once

#include <atomic>

#include "common/vector/value_vector.h"
#include "kplex.h"
#include "main/client_context.h"
#include "primary_keys.h"

namespace kplex_ladybug {

[[noreturn]] void refuse(const std::string& message);
// A query timeout arrives as an interrupt too.
void checkInterrupt(const lbug::main::ClientContext& context);

constexpr uint32_t ABSENT = KPLEX_NO_VERTEX;

// The projected nodes of one table.
struct TableNodes {
    lbug::common::table_id_t id;
    std::string name;
    // The vertex that has the first key.
    uint32_t first;
    PrimaryKeys keys;
    // The node offset of each key, and the vertex at each offset, or ABSENT if that node is deleted or filtered out.
    // Once the edges are read, only internal ids need them.
    std::vector<lbug::common::offset_t> offsets{};
    std::vector<uint32_t> vertices{};

    uint32_t vertexAt(lbug::common::offset_t offset) const { return offset < vertices.size() ? vertices[offset] : ABSENT; }
};

struct Keys {
    bool areInternalIDs() const { return type.getLogicalTypeID() == lbug::common::LogicalTypeID::INTERNAL_ID; }
    // Null if it is not projected.
    const TableNodes* table(lbug::common::table_id_t id) const;
    // Frees what only the reading of edges needs, and gives the bytes that are left.
    uint64_t finish();

    void write(uint32_t vertex, lbug::common::ValueVector& vector, uint64_t position) const;
    // The vertex that has the vector's first value as its key, or ABSENT.
    uint32_t find(const lbug::common::ValueVector& key) const;

    lbug::common::LogicalType type;
    std::vector<TableNodes> tables{};
    // Whether all were committed nodes of the main graph. LadybugDB never gives their offsets out again.
    bool areSettled = false;
    // Set when a rollback has given back SERIAL keys that may be among these.
    std::shared_ptr<std::atomic<bool>> areRolledBack = std::make_shared<std::atomic<bool>>();
};

} // namespace kplex_ladybug
