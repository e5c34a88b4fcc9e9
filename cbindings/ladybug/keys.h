// The nodes' keys, which may be of any type. The library knows a node by its number alone.
#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "common/vector/value_vector.h"
#include "main/client_context.h"

namespace kplex_ladybug {

[[noreturn]] void refuse(const std::string& message);
// A query timeout arrives as an interrupt too.
void checkInterrupt(const lbug::main::ClientContext& context);

class Keys {
public:
    explicit Keys(lbug::common::LogicalType type) : type{std::move(type)} {}

    // Takes a key as a vector stores it, or a string's characters, and gives its vertex.
    uint32_t add(std::string_view key);
    // Ends the adding. It counts the index that `find` makes.
    uint64_t finish();

    void write(uint32_t vertex, lbug::common::ValueVector& vector, uint64_t position) const;
    // Keys of every type are compared as they print.
    std::optional<uint32_t> find(const std::string& printed, lbug::main::ClientContext& context);

    const lbug::common::LogicalType type;

private:
    std::string bytes;
    std::vector<size_t> bounds{0};
    // The hash of how each key prints, and its vertex, ascending. The first search for a key makes it.
    std::vector<std::pair<uint32_t, uint32_t>> index;
    std::mutex indexing;
};

} // namespace kplex_ladybug
