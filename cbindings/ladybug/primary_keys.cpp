#include "primary_keys.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstring>
#include <ranges>

using namespace lbug::common;

namespace kplex_ladybug {
namespace {

template<typename T>
T storedAs(std::string_view key) {
    T value;
    std::memcpy(&value, key.data(), sizeof value);
    return value;
}

// Unlike the number itself, this has a place for NaN. The sum turns -0 into 0.
int64_t rankOfReal(double real) {
    const auto bits = std::bit_cast<int64_t>(real + 0.0);
    return bits < 0 ? bits ^ INT64_MAX : bits;
}

std::optional<int64_t> plainInteger(std::string_view text) {
    int64_t integer = 0;
    std::from_chars(text.begin(), text.end(), integer);
    return std::to_string(integer) == text ? std::optional(integer) : std::nullopt;
}

std::vector<uint32_t> placesInOrder(uint32_t count, const auto& keyAt) {
    std::vector<std::pair<decltype(keyAt(0)), uint32_t>> entries(count);
    for (uint32_t place = 0; place < count; place++) entries[place] = {keyAt(place), place};
    if (!std::ranges::is_sorted(entries)) std::ranges::sort(entries);
    const auto places = entries | std::views::values;
    return {places.begin(), places.end()};
}

} // namespace

std::optional<__int128> PrimaryKeys::rank(std::string_view key) const {
    switch (type.getPhysicalType()) {
    case PhysicalTypeID::INT8: return storedAs<int8_t>(key);
    case PhysicalTypeID::INT16: return storedAs<int16_t>(key);
    case PhysicalTypeID::INT32: return storedAs<int32_t>(key);
    case PhysicalTypeID::INT64: return storedAs<int64_t>(key);
    case PhysicalTypeID::INT128: return storedAs<__int128>(key);
    case PhysicalTypeID::UINT8: return storedAs<uint8_t>(key);
    case PhysicalTypeID::UINT16: return storedAs<uint16_t>(key);
    case PhysicalTypeID::UINT32: return storedAs<uint32_t>(key);
    case PhysicalTypeID::UINT64: return storedAs<uint64_t>(key);
    case PhysicalTypeID::UINT128: return storedAs<__int128>(key) ^ __int128{1} << 127;
    case PhysicalTypeID::FLOAT: return rankOfReal(storedAs<float>(key));
    case PhysicalTypeID::DOUBLE: return rankOfReal(storedAs<double>(key));
    default: return plainInteger(key);
    }
}

void PrimaryKeys::add(std::string_view key) {
    isRanked = isRanked && rank(key);
    bytes += key;
    bounds.push_back(bytes.size());
}

std::vector<uint32_t> PrimaryKeys::sort() {
    const auto places = isRanked ? placesInOrder(size(), [&](uint32_t place) { return *rank((*this)[place]); })
                                 : placesInOrder(size(), [&](uint32_t place) { return (*this)[place]; });
    PrimaryKeys sorted(type.copy());
    sorted.bytes.reserve(bytes.size());
    sorted.bounds.reserve(bounds.size());
    for (uint32_t place : places) sorted.add((*this)[place]);
    *this = std::move(sorted);
    return places;
}

std::optional<uint32_t> PrimaryKeys::find(std::string_view key) const {
    const auto isBefore = [&](std::string_view one, std::string_view other) { return isRanked ? rank(one) < rank(other) : one < other; };
    const auto found = std::ranges::equal_range(std::views::iota(0u, size()), key, isBefore, [&](uint32_t place) { return (*this)[place]; });
    return found.empty() ? std::nullopt : std::optional(found.front());
}

} // namespace kplex_ladybug
