#include "keys.h"

#include <algorithm>
#include <cstring>

#include "common/exception/interrupt.h"
#include "common/exception/runtime.h"
#include "storage/buffer_manager/memory_manager.h"

using namespace lbug;
using namespace lbug::common;

namespace kplex_ladybug {

void refuse(const std::string& message) {
    throw RuntimeException("kplex: " + message);
}

void checkInterrupt(const main::ClientContext& context) {
    if (context.interrupted()) throw InterruptException();
}

uint32_t Keys::add(std::string_view key) {
    if (bounds.size() > UINT32_MAX) refuse("the graph has 2^32 nodes or more");
    bytes += key;
    bounds.push_back(bytes.size());
    return static_cast<uint32_t>(bounds.size() - 2);
}

uint64_t Keys::finish() {
    bytes.shrink_to_fit();
    bounds.shrink_to_fit();
    return bytes.size() + bounds.size() * (sizeof bounds[0] + sizeof index[0]);
}

void Keys::write(uint32_t vertex, ValueVector& vector, uint64_t position) const {
    const std::string_view key(bytes.data() + bounds[vertex], bounds[vertex + 1] - bounds[vertex]);
    if (type.getPhysicalType() == PhysicalTypeID::STRING) StringVector::addString(&vector, position, key);
    else std::memcpy(vector.getData() + position * key.size(), key.data(), key.size());
}

std::optional<uint32_t> Keys::find(const std::string& printed, main::ClientContext& context) {
    ValueVector key(type.copy(), storage::MemoryManager::Get(context));
    const auto hash = [](const std::string& text) { return static_cast<uint32_t>(std::hash<std::string>{}(text)); };
    const auto print = [&](uint32_t vertex) {
        key.resetAuxiliaryBuffer();
        write(vertex, key, 0);
        return key.getAsValue(0)->toString();
    };
    const std::lock_guard lock(indexing);
    if (index.empty()) {
        decltype(index) entries(bounds.size() - 1);
        for (uint32_t vertex = 0; vertex < entries.size(); vertex++) {
            checkInterrupt(context);
            entries[vertex] = {hash(print(vertex)), vertex};
        }
        std::ranges::sort(entries);
        index = std::move(entries);
    }
    for (const auto& [_, vertex] : std::ranges::equal_range(index, hash(printed), {}, &decltype(index)::value_type::first)) {
        if (print(vertex) == printed) return vertex;
    }
    return std::nullopt;
}

} // namespace kplex_ladybug
