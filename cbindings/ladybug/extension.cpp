// The kplex table functions as LadybugDB binds, plans and runs them.
#include <optional>

#include "binder/binder.h"
#include "binder/expression/expression_util.h"
#include "binder/expression/parameter_expression.h"
#include "binder/query/reading_clause/bound_table_function_call.h"
#include "catalog/catalog.h"
#include "common/exception/binder.h"
#include "common/string_utils.h"
#include "function/table/bind_input.h"
#include "function/table/simple_table_function.h"
#include "main/database.h"
#include "main/version.h"
#include "planner/operator/logical_table_function_call.h"
#include "planner/operator/sip/logical_semi_masker.h"
#include "planner/planner.h"
#include "processor/execution_context.h"
#include "processor/operator/table_function_call.h"
#include "processor/plan_mapper.h"
#include "search.h"
#include "transaction/transaction.h"

using namespace lbug;
using namespace lbug::common;
using namespace lbug::function;

namespace kplex_ladybug {
namespace {

struct BindData final : TableFuncBindData {
    static constexpr row_idx_t ESTIMATED_ROWS = 1000;

    const kplex_question* question;
    Arguments arguments;
    // Absent while the graph's name is a parameter that has no value.
    std::shared_ptr<const graph::NativeGraphEntry> projection;

    explicit BindData(const kplex_question* question) : TableFuncBindData{ESTIMATED_ROWS}, question{question} {}
    std::unique_ptr<TableFuncBindData> copy() const override { return std::make_unique<BindData>(*this); }
};

struct State final : TableFuncSharedState {
    std::optional<Search> search;
};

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

LogicalType columnType(const kplex_field* column, const LogicalType& key) {
    switch (kplex_field_type(column)) {
    case KPLEX_TYPE_INTEGER: return LogicalType::INT64();
    case KPLEX_TYPE_REAL: return LogicalType::DOUBLE();
    case KPLEX_TYPE_WORD: return LogicalType::STRING();
    case KPLEX_TYPE_VERTEX: return key.copy();
    default: return LogicalType::LIST(key.copy());
    }
}

std::unique_ptr<TableFuncBindData> bind(const kplex_question* question, main::ClientContext& context, const TableFuncBindInput& input) {
    forbidPlanCache(*input.binder);
    auto data = std::make_unique<BindData>(question);
    if (Value name = valueOf(*input.params[0]); !name.isNull()) data->projection = bindProjection(context, name.toString());
    for (size_t i = 1; i < input.params.size(); i++) {
        data->arguments.emplace_back(kplex_field_name(rows_option(question, i - 1)), valueOf(*input.params[i]));
    }
    for (const auto& option : input.optionalParamsLegacy) {
        data->arguments.emplace_back(StringUtils::getLower(option->getAlias()), valueOf(*option));
    }

    const LogicalType key = data->projection ? keyType(*data->projection) : LogicalType::ANY();
    std::vector<std::string> names;
    std::vector<LogicalType> types;
    for (size_t i = 0; const kplex_field* column = kplex_question_column(question, i); i++) {
        names.emplace_back(kplex_field_name(column));
        types.push_back(columnType(column, key));
    }
    data->columns = input.binder->createVariables(TableFunction::extractYieldVariables(names, input.yieldVariables), types);
    return data;
}

// Each node filter of the projection becomes a child plan, which marks the nodes that pass before the call runs.
void planLogically(planner::Planner* planner, const binder::BoundReadingClause& clause,
    binder::expression_vector predicates, planner::LogicalPlan& plan) {
    auto call = planner->getTableFunctionCall(clause);
    const auto& projection = clause.constCast<binder::BoundTableFunctionCall>().getBindData()->constPtrCast<BindData>()->projection;
    for (size_t i = 0; projection && i < projection->nodeInfos.size(); i++) {
        const auto& table = projection->nodeInfos[i];
        if (!table.predicate) continue;
        const auto& node = table.nodeOrRel->constCast<binder::NodeExpression>();
        planner->getCardinliatyEstimatorUnsafe().init(node);
        call->addChild(planner->getNodeSemiMaskPlan(planner::SemiMaskTargetType::SCAN_NODE, node, table.predicate).getLastOperator());
    }
    planner->planReadOp(std::move(call), predicates, plan);
}

std::unique_ptr<processor::PhysicalOperator> planPhysically(processor::PlanMapper* mapper, const planner::LogicalOperator* logical) {
    auto call = TableFunction::getPhysicalPlan(mapper, logical);
    auto& filters = call->ptrCast<processor::TableFunctionCall>()->getSharedState()->semiMasks;
    mapper->addOperatorMapping(logical, call.get());
    for (const auto& child : logical->getChildren()) {
        auto* masker = child->getChild(0)->ptrCast<planner::LogicalSemiMasker>();
        masker->addTarget(logical);
        for (table_id_t table : masker->getNodeTableIDs()) filters.addMask(table, SemiMaskUtil::createMask(INVALID_OFFSET));
        call->addChild(mapper->mapOperator(child.get()));
    }
    mapper->eraseOperatorMapping(logical);
    return call;
}

offset_t run(const TableFuncInput& input, TableFuncOutput& output) {
    const auto& data = *input.bindData->constPtrCast<BindData>();
    auto& state = *input.sharedState->ptrCast<State>();
    if (!data.projection) throw BinderException("kplex: the graph's name is NULL");
    if (!state.search) {
        state.search.emplace(*input.context->clientContext, data.question, data.arguments, *data.projection, state.semiMasks);
    }
    return state.search->fill(output.dataChunk);
}

// One for each number of arguments that may be given by position, of which the graph's name is the first.
function_set overloads(const kplex_question* question) {
    function_set set;
    for (size_t arity = 1; arity == 1 || kplex_field_place(rows_option(question, arity - 2)) != KPLEX_NAMED; arity++) {
        if (kplex_field_place(rows_option(question, arity - 1)) == KPLEX_REQUIRED) continue;
        // The types are checked when the values are known, for a message that names the argument.
        auto function = std::make_unique<TableFunction>(kplex_question_function(question), std::vector(arity, LogicalTypeID::ANY));
        function->bindFunc = [question](auto* context, auto* input) { return bind(question, *context, *input); };
        function->getLogicalPlanFunc = planLogically;
        function->getPhysicalPlanFunc = planPhysically;
        function->initSharedStateFunc = [](const auto&) { return std::make_shared<State>(); };
        function->initLocalStateFunc = TableFunction::initEmptyLocalState;
        function->canParallelFunc = [] { return false; };
        function->tableFunc = run;
        // A LIMIT stops asking for rows, and the search must not go on while the rest of the query runs.
        function->finalizeFunc = [](auto*, TableFuncSharedState* state) { state->ptrCast<State>()->search.reset(); };
        set.push_back(std::move(function));
    }
    return set;
}

function_set version() {
    auto function = std::make_unique<TableFunction>("kplex_version", std::vector<LogicalTypeID>{});
    function->bindFunc = [](auto*, const TableFuncBindInput* input) {
        std::vector<LogicalType> types;
        types.push_back(LogicalType::STRING());
        const auto names = TableFunction::extractYieldVariables({"version"}, input->yieldVariables);
        return std::make_unique<TableFuncBindData>(input->binder->createVariables(names, types), 1);
    };
    function->tableFunc = SimpleTableFunc::getTableFunc([](const auto&, const auto&, DataChunk& output) -> offset_t {
        StringVector::addString(&output.getValueVectorMutable(0), 0, std::string_view(kplex_version()));
        return 1;
    });
    function->initSharedStateFunc = SimpleTableFunc::initSharedState;
    function->initLocalStateFunc = TableFunction::initEmptyLocalState;
    function_set set;
    set.push_back(std::move(function));
    return set;
}

void addFunction(catalog::Catalog& catalog, function_set set) {
    const std::string name = set.front()->name;
    if (catalog.containsFunction(&transaction::DUMMY_TRANSACTION, name)) return;
    catalog.addFunction(&transaction::DUMMY_TRANSACTION, catalog::CatalogEntryType::TABLE_FUNCTION_ENTRY, name, std::move(set));
}

} // namespace
} // namespace kplex_ladybug

extern "C" {

__attribute__((visibility("default"))) const char* name() {
    return "kplex";
}

__attribute__((visibility("default"))) void init(main::ClientContext* context) {
    // LadybugDB's C++ classes change between releases, and a mismatch would corrupt memory.
    if (std::string_view(main::Version::getVersion()) != KPLEX_LADYBUG_VERSION) {
        throw Exception(std::string("kplex was built for LadybugDB " KPLEX_LADYBUG_VERSION ", but this is ") +
                        main::Version::getVersion());
    }
    catalog::Catalog& catalog = *context->getDatabase()->getCatalog();
    kplex_ladybug::addFunction(catalog, kplex_ladybug::version());
    for (size_t i = 0; const kplex_question* question = kplex_question_at(i); i++) {
        kplex_ladybug::addFunction(catalog, kplex_ladybug::overloads(question));
    }
}
}
