// A key that an argument gives, in the type of the graph's keys.
#pragma once

#include "common/types/value/value.h"
#include "common/vector/value_vector.h"

namespace kplex_ladybug {

// Writes it as the first value of `key`. False if it is not exactly a value of that vector's type.
bool castKey(const lbug::common::Value& given, lbug::common::ValueVector& key);

} // namespace kplex_ladybug
