// The weights of relationships.
#pragma once

#include "catalog/catalog_entry/table_catalog_entry.h"
#include "common/vector/value_vector.h"
#include <kplex.h>

namespace kplex_ladybug {

struct Weighing {
    // The properties to scan a table for: that of its weights, or none.
    std::vector<std::string> propertiesOf(const lbug::catalog::TableCatalogEntry& table) const;
    // Gives the scan's next edge its weight. It is false if that is NULL, and must not be.
    bool weigh(kplex_scan* scan, const lbug::common::ValueVector& weights, uint32_t position) const;

    std::string property = "weight";
    // Otherwise a relationship without a weight weighs 1.
    bool isRequired = false;
};

} // namespace kplex_ladybug
