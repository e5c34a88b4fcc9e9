#include "binding.h"

#include "binder/binder.h"
#include "binder/expression/expression_util.h"
#include "binder/expression/parameter_expression.h"
#include "common/exception/binder.h"
#include "processor/execution_context.h"

using namespace lbug;
using namespace lbug::common;
using namespace lbug::function;

namespace kplex_ladybug {

// A cached plan would keep an earlier execution's arguments, projection and filtered nodes. LadybugDB
// binds anew each time if a parameter is marked as baked into the plan, so this adds one that is.
void forbidPlanCache(binder::Binder& binder) {
    auto marker = std::make_shared<binder::ParameterExpression>("kplex", Value::createNullValue());
    marker->markBakedIntoPlan();
    const auto& bound = binder.getExpressionBinder()->getBoundParameters();
    const_cast<std::remove_cvref_t<decltype(bound)>&>(bound).push_back(std::move(marker));
}

Value valueOf(const binder::Expression& argument) {
    if (argument.expressionType == ExpressionType::PARAMETER) return argument.constCast<binder::ParameterExpression>().getValue();
    if (argument.expressionType != ExpressionType::LITERAL) {
        throw BinderException("kplex: " + argument.toString() + " is neither a literal nor a parameter");
    }
    return binder::ExpressionUtil::evaluateAsLiteralValue(argument);
}

binder::expression_vector declare(const Columns& columns, const TableFuncBindInput& input) {
    std::vector<std::string> names;
    std::vector<LogicalType> types;
    for (const auto& [name, type] : columns) {
        names.push_back(name);
        types.push_back(type.copy());
    }
    return input.binder->createVariables(TableFunction::extractYieldVariables(names, input.yieldVariables), types);
}

function_set plainFunction(const char* name, size_t arity, Columns (*columns)(), Filler fill) {
    struct BindData final : TableFuncBindData {
        std::vector<Value> arguments;
        using TableFuncBindData::TableFuncBindData;
        std::unique_ptr<TableFuncBindData> copy() const override { return std::make_unique<BindData>(*this); }
    };
    struct State final : TableFuncSharedState {
        std::optional<std::string> text;
    };
    auto function = std::make_unique<TableFunction>(name, std::vector(arity, LogicalTypeID::ANY));
    function->bindFunc = [columns](auto*, const TableFuncBindInput* input) {
        forbidPlanCache(*input->binder);
        auto data = std::make_unique<BindData>(declare(columns(), *input), 1);
        for (const auto& argument : input->params) data->arguments.push_back(valueOf(*argument));
        return data;
    };
    function->initSharedStateFunc = [](const auto&) { return std::make_shared<State>(); };
    function->initLocalStateFunc = TableFunction::initEmptyLocalState;
    function->canParallelFunc = [] { return false; };
    function->tableFunc = [fill](const TableFuncInput& input, TableFuncOutput& output) {
        return fill(*input.context->clientContext, input.bindData->constPtrCast<BindData>()->arguments,
            input.sharedState->ptrCast<State>()->text, output.dataChunk);
    };
    function_set set;
    set.push_back(std::move(function));
    return set;
}

} // namespace kplex_ladybug
