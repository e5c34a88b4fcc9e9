#include "keys.h"

#include <algorithm>
#include <cstring>

#include "common/exception/interrupt.h"
#include "common/exception/runtime.h"

using namespace lbug;
using namespace lbug::common;

namespace kplex_ladybug {

void refuse(const std::string& message) {
    throw RuntimeException("kplex: " + message);
}

void checkInterrupt(const main::ClientContext& context) {
    if (context.interrupted()) throw InterruptException();
}

const TableNodes* Keys::table(table_id_t id) const {
    const auto found = std::ranges::find(tables, id, &TableNodes::id);
    return found == tables.end() ? nullptr : &*found;
}

uint64_t Keys::finish() {
    uint64_t bytes = 0;
    for (TableNodes& nodes : tables) {
        if (!areInternalIDs()) nodes.offsets.clear(), nodes.vertices.clear();
        nodes.offsets.shrink_to_fit();
        nodes.vertices.shrink_to_fit();
        bytes += nodes.keys.memory() + nodes.offsets.size() * sizeof(offset_t) + nodes.vertices.size() * sizeof(uint32_t);
    }
    return bytes;
}

void Keys::write(uint32_t vertex, ValueVector& vector, uint64_t position) const {
    if (areInternalIDs()) {
        const auto nodes = std::ranges::upper_bound(tables, vertex, {}, &TableNodes::first) - 1;
        return vector.setValue(position, nodeID_t{nodes->offsets[vertex - nodes->first], nodes->id});
    }
    const std::string_view key = tables[0].keys[vertex];
    if (type.getPhysicalType() == PhysicalTypeID::STRING) StringVector::addString(&vector, position, key);
    else std::memcpy(vector.getData() + position * key.size(), key.data(), key.size());
}

uint32_t Keys::find(const ValueVector& key) const {
    if (areInternalIDs()) {
        const TableNodes* nodes = table(key.getValue<nodeID_t>(0).tableID);
        return nodes ? nodes->vertexAt(key.getValue<nodeID_t>(0).offset) : ABSENT;
    }
    const std::string_view stored = type.getPhysicalType() == PhysicalTypeID::STRING
                                        ? key.getValue<string_t>(0).getAsStringView()
                                        : std::string_view(reinterpret_cast<const char*>(key.getData()), key.getNumBytesPerValue());
    return tables[0].keys.find(stored).value_or(ABSENT);
}

} // namespace kplex_ladybug
