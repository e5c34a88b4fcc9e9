// The primary keys of one table's nodes, as a vector stores them, or as a string's characters.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/types/types.h"

namespace kplex_ladybug {

class PrimaryKeys {
public:
    explicit PrimaryKeys(lbug::common::LogicalType type) : type{std::move(type)} {}

    void add(std::string_view key);
    // Ends the adding, and gives for each key the place at which it was added.
    std::vector<uint32_t> sort();

    uint32_t size() const { return static_cast<uint32_t>(bounds.size() - 1); }
    uint64_t memory() const { return bytes.size() + bounds.size() * sizeof bounds[0]; }
    std::string_view operator[](uint32_t place) const { return {bytes.data() + bounds[place], bounds[place + 1] - bounds[place]}; }
    std::optional<uint32_t> find(std::string_view key) const;

    lbug::common::LogicalType type;

private:
    // A number that is in the order of the keys. Only a string may have none.
    std::optional<__int128> rank(std::string_view key) const;

    std::string bytes;
    std::vector<size_t> bounds{0};
    // As in the library, strings are in the order of their bytes unless all are integers in plain decimal.
    bool isRanked = true;
};

} // namespace kplex_ladybug
