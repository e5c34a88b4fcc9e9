#include "weights.h"

#include <cmath>

#include "keys.h"

using namespace lbug;
using namespace lbug::common;

namespace kplex_ladybug {

std::vector<std::string> Weighing::propertiesOf(const catalog::TableCatalogEntry& table) const {
    if (property == "none" || (!isRequired && !table.containsProperty(property))) return {};
    if (!table.containsProperty(property)) refuse("the table " + table.getName() + " has no property " + property + ": weight_property says where the weights are");
    const LogicalType& type = table.getProperty(property).getType();
    if (!LogicalTypeUtils::isNumerical(type) || type.getPhysicalType() == PhysicalTypeID::UINT128) {
        refuse(table.getName() + "." + property + " has the type " + type.toString() + ", but a weight must be a number: weight_property := 'none' reads no weights");
    }
    return {property};
}

static double storedAt(const ValueVector& numbers, uint32_t position) {
    switch (numbers.dataType.getPhysicalType()) {
    case PhysicalTypeID::INT8: return numbers.getValue<int8_t>(position);
    case PhysicalTypeID::INT16: return numbers.getValue<int16_t>(position);
    case PhysicalTypeID::INT32: return numbers.getValue<int32_t>(position);
    case PhysicalTypeID::INT64: return static_cast<double>(numbers.getValue<int64_t>(position));
    case PhysicalTypeID::INT128: return static_cast<double>(numbers.getValue<__int128>(position));
    case PhysicalTypeID::UINT8: return numbers.getValue<uint8_t>(position);
    case PhysicalTypeID::UINT16: return numbers.getValue<uint16_t>(position);
    case PhysicalTypeID::UINT32: return numbers.getValue<uint32_t>(position);
    case PhysicalTypeID::UINT64: return static_cast<double>(numbers.getValue<uint64_t>(position));
    default: return numbers.getValue<double>(position);
    }
}

bool Weighing::weigh(kplex_scan* scan, const ValueVector& weights, uint32_t position) const {
    if (weights.isNull(position)) return !isRequired;
    switch (weights.dataType.getLogicalTypeID()) {
    case LogicalTypeID::FLOAT: kplex_scan_weigh_float(scan, weights.getValue<float>(position)); break;
    case LogicalTypeID::DECIMAL: kplex_scan_weigh(scan, storedAt(weights, position) / std::pow(10.0, DecimalType::getScale(weights.dataType))); break;
    default: kplex_scan_weigh(scan, storedAt(weights, position));
    }
    return true;
}

} // namespace kplex_ladybug
