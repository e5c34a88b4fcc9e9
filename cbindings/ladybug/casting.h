// Keys from and to other types.
#pragma once

#include "common/types/value/value.h"
#include "common/vector/value_vector.h"

namespace kplex_ladybug {

// Writes it as the first value of `key`. False if it is not exactly a value of that vector's type.
bool castKey(const lbug::common::Value& given, lbug::common::ValueVector& key);

// The first value of `key`, as a file would have it.
std::string keyAsText(const lbug::common::ValueVector& key);

} // namespace kplex_ladybug
