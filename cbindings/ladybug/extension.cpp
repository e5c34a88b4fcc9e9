// The kplex table functions as LadybugDB binds, plans and runs them.
#include <optional>

#include "binder/binder.h"
#include "binder/query/reading_clause/bound_table_function_call.h"
#include "catalog/catalog.h"
#include "common/exception/binder.h"
#include "common/string_utils.h"
#include "graphs.h"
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

    Request request;
    // It is not while a graph's name is NULL, or a parameter that has no value.
    bool isComplete = false;

    BindData() : TableFuncBindData{ESTIMATED_ROWS} {}
    std::unique_ptr<TableFuncBindData> copy() const override { return std::make_unique<BindData>(*this); }
};

struct State final : TableFuncSharedState {
    std::optional<Search> search;
};

LogicalType columnType(const kplex_field* column, const LogicalType& key, const LogicalType& item) {
    switch (kplex_field_type(column)) {
    case KPLEX_TYPE_INTEGER: return LogicalType::INT64();
    case KPLEX_TYPE_REAL: return LogicalType::DOUBLE();
    case KPLEX_TYPE_ITEM: return item.copy();
    case KPLEX_TYPE_TEXT:
    case KPLEX_TYPE_WORD: return LogicalType::STRING();
    case KPLEX_TYPE_VERTEX: return key.copy();
    default: return LogicalType::LIST(key.copy());
    }
}

std::unique_ptr<BindData> bindOptions(const TableFuncBindInput& input) {
    forbidPlanCache(*input.binder);
    auto data = std::make_unique<BindData>();
    for (const auto& option : input.optionalParamsLegacy) {
        data->request.arguments.emplace_back(StringUtils::getLower(option->getAlias()), valueOf(*option));
    }
    return data;
}

// A load may take a projection's name on purpose. But whoever makes a projection later expects to search that.
void requireNoNewNamesake(main::ClientContext& context, const kplex_snapshot& kept) {
    const std::string projection = definitionOf(context, kplex_snapshot_name(&kept));
    if (projection.empty() || projection == attachmentOf(kept).hiddenProjection) return;
    throw BinderException(std::string("kplex: ") + kplex_snapshot_name(&kept) + " names both a kept graph and a newer projection: drop one, or load it again");
}

std::unique_ptr<BindData> bindQuestion(const kplex_question* question, main::ClientContext& context, const TableFuncBindInput& input) {
    auto data = bindOptions(input);
    Request& request = data->request;
    request.question = question;
    for (size_t i = input.params.size() - 1; i > 0; i--) {
        request.arguments.emplace(request.arguments.begin(), kplex_field_name(kplex_question_option(question, KPLEX_FOR_DATABASES, i - 1)), valueOf(*input.params[i]));
    }
    LogicalType key = LogicalType::ANY(), item = LogicalType::ANY();
    if (const Value name = valueOf(*input.params[0]); (data->isComplete = !name.isNull())) {
        const Kept kept = findKept(context, request.keptName = name.toString());
        if (kept) requireNoNewNamesake(context, *kept);
        else request.projection = bindProjection(context, request.keptName);
        const auto modes = kept ? std::array<Tables, 2>{} : tablesByMode(*request.projection, request.hasTwoModes());
        key = kept ? attachmentOf(*kept).keys.type.copy() : keyType(modes[0]);
        item = kept ? attachmentOf(*kept).items.type.copy() : keyType(modes[1]);
    }
    request.keyType = std::make_shared<LogicalType>(key.copy());
    request.itemType = std::make_shared<LogicalType>(item.copy());
    Columns columns;
    for (size_t i = 0; const kplex_field* column = kplex_question_column(question, i); i++) {
        columns.emplace_back(kplex_field_name(column), columnType(column, key, item));
    }
    data->columns = declare(columns, input);
    return data;
}

std::unique_ptr<BindData> bindLoad(main::ClientContext* context, const TableFuncBindInput* input) {
    auto data = bindOptions(*input);
    const Value name = valueOf(*input->params[0]), projection = valueOf(*input->params[1]);
    if ((data->isComplete = !name.isNull() && !projection.isNull())) {
        data->request.keptName = name.toString();
        data->request.projection = bindProjection(*context, projection.toString());
        dropWithConnection(*context);
    }
    data->columns = declare(graphColumns(), *input);
    return data;
}

// Each node filter of the projection becomes a child plan, which marks the nodes that pass before the call runs.
void planLogically(planner::Planner* planner, const binder::BoundReadingClause& clause,
    binder::expression_vector predicates, planner::LogicalPlan& plan) {
    auto call = planner->getTableFunctionCall(clause);
    const auto& projection = clause.constCast<binder::BoundTableFunctionCall>().getBindData()->constPtrCast<BindData>()->request.projection;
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
    if (!data.isComplete) throw BinderException("kplex: the graph's name is NULL");
    if (!state.search) state.search.emplace(*input.context->clientContext, data.request, state.semiMasks);
    return state.search->fill(output.dataChunk);
}

std::unique_ptr<TableFunction> searching(const char* name, size_t arity, table_func_bind_t bind) {
    // The types are checked when the values are known, for a message that names the argument.
    auto function = std::make_unique<TableFunction>(name, std::vector(arity, LogicalTypeID::ANY));
    function->bindFunc = std::move(bind);
    function->getLogicalPlanFunc = planLogically;
    function->getPhysicalPlanFunc = planPhysically;
    function->initSharedStateFunc = [](const auto&) { return std::make_shared<State>(); };
    function->initLocalStateFunc = TableFunction::initEmptyLocalState;
    function->canParallelFunc = [] { return false; };
    function->tableFunc = run;
    // A LIMIT stops asking for rows, and the search must not go on while the rest of the query runs.
    function->finalizeFunc = [](auto*, TableFuncSharedState* state) { state->ptrCast<State>()->search.reset(); };
    return function;
}

// One for each number of arguments that may be given by position, of which the graph's name is the first.
function_set overloads(const kplex_question* question) {
    function_set set;
    const auto bind = [question](auto* context, auto* input) { return bindQuestion(question, *context, *input); };
    for (size_t arity = 1; arity == 1 || kplex_field_place(kplex_question_option(question, KPLEX_FOR_DATABASES, arity - 2)) != KPLEX_NAMED; arity++) {
        if (kplex_field_place(kplex_question_option(question, KPLEX_FOR_DATABASES, arity - 1)) == KPLEX_REQUIRED) continue;
        set.push_back(searching(kplex_question_function(question), arity, bind));
    }
    return set;
}

function_set loadFunction() {
    function_set set;
    set.push_back(searching("kplex_load", 2, bindLoad));
    return set;
}

function_set versionFunction() {
    const auto columns = [] { return oneColumn("version", LogicalType::STRING()); };
    return plainFunction("kplex_version", 0, columns, [](auto&, auto&, auto& given, DataChunk& chunk) {
        if (given) return 0;
        StringVector::addString(&chunk.getValueVectorMutable(0), 0, std::string_view(given.emplace(kplex_version())));
        return 1;
    });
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
    using namespace kplex_ladybug;
    catalog::Catalog& catalog = *context->getDatabase()->getCatalog();
    for (const auto make : {versionFunction, loadFunction, graphsFunction, dropFunction}) addFunction(catalog, make());
    for (size_t i = 0; const kplex_question* question = kplex_question_at(i); i++) addFunction(catalog, overloads(question));
}
}
