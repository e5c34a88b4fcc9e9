// What all the table functions need of LadybugDB's binder.
#pragma once

#include "function/table/bind_data.h"
#include "function/table/bind_input.h"
#include "function/table/table_function.h"
#include "main/client_context.h"

namespace kplex_ladybug {

using Columns = std::vector<std::pair<std::string, lbug::common::LogicalType>>;

inline Columns oneColumn(const char* name, lbug::common::LogicalType type) {
    Columns columns;
    columns.emplace_back(name, std::move(type));
    return columns;
}

void forbidPlanCache(lbug::binder::Binder& binder);
lbug::common::Value valueOf(const lbug::binder::Expression& argument);
lbug::binder::expression_vector declare(const Columns& columns, const lbug::function::TableFuncBindInput& input);

// Writes some rows and returns how many, or 0 at the end. `state` is empty at first, and lasts for one execution.
using Filler = std::function<uint64_t(lbug::main::ClientContext&, const std::vector<lbug::common::Value>& arguments,
    std::optional<std::string>& state, lbug::common::DataChunk&)>;
// A function that reads no graph.
lbug::function::function_set plainFunction(const char* name, size_t arity, Columns (*columns)(), Filler fill);

} // namespace kplex_ladybug
