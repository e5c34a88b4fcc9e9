#include "casting.h"

#include <charconv>
#include <cmath>

#include "common/exception/exception.h"
#include "function/cast/functions/cast_from_string_functions.h"

using namespace lbug;
using namespace lbug::common;

namespace kplex_ladybug {
namespace {

// LadybugDB prints only six decimals. Empty if the key is exact, and the real stands for several such keys.
template<typename Real>
std::string realAsText(Real real, const LogicalType& key) {
    const bool isVague = std::abs(real) >= std::ldexp(1.0, std::numeric_limits<Real>::digits);
    if (isVague && !LogicalTypeUtils::isFloatingPoint(key.getLogicalTypeID())) return "";
    char text[400];
    return {text, std::to_chars(text, std::end(text), real + Real{0}, std::chars_format::fixed).ptr};
}

// A whole number has no point, so that it can be cast to an integer.
std::string valueAsText(const Value& value, const LogicalType& key) {
    const LogicalTypeID kind = value.getDataType().getLogicalTypeID();
    if (kind == LogicalTypeID::DOUBLE) return realAsText(value.getValue<double>(), key);
    if (kind == LogicalTypeID::FLOAT) return realAsText(value.getValue<float>(), key);
    std::string text = value.toString();
    if (kind == LogicalTypeID::DECIMAL && text.find('.') != std::string::npos) {
        text.erase(text.find_last_not_of('0') + 1);
        if (text.ends_with('.')) text.pop_back();
    }
    return text;
}

// LadybugDB casts an internal id to text, but not back.
bool parseInternalID(const std::string& text, ValueVector& key) {
    internalID_t id{0, 0};
    const char* end = text.data() + text.size();
    const char* colon = std::from_chars(text.data(), end, id.tableID).ptr;
    if (colon != end) std::from_chars(colon + 1, end, id.offset);
    key.setValue(0, id);
    return key.getAsValue(0)->toString() == text;
}

} // namespace

bool castKey(const Value& given, ValueVector& key) {
    const LogicalTypeID kind = key.dataType.getLogicalTypeID();
    key.resetAuxiliaryBuffer();
    if (given.getDataType() == key.dataType) return key.copyFromValue(0, given), true;
    const bool isText = given.getDataType().getLogicalTypeID() == LogicalTypeID::STRING;
    // Only text can name a text key: LadybugDB takes the number 7 to equal both '7' and '007'.
    if (!isText && key.dataType.getPhysicalType() == PhysicalTypeID::STRING) return false;
    const std::string text = valueAsText(given, key.dataType);
    if (kind == LogicalTypeID::INTERNAL_ID) return parseInternalID(text, key);
    try {
        const CSVOption defaults;
        function::CastString::copyStringToVector(&key, 0, text, &defaults);
    } catch (const Exception&) {
        return false;
    }
    // A cast to DECIMAL rounds.
    return !key.isNull(0) && (isText || kind != LogicalTypeID::DECIMAL || valueAsText(*key.getAsValue(0), key.dataType) == text);
}

std::string keyAsText(const ValueVector& key) {
    switch (key.dataType.getLogicalTypeID()) {
    case LogicalTypeID::SERIAL:
    case LogicalTypeID::INT64: return std::to_string(key.getValue<int64_t>(0));
    default: return valueAsText(*key.getAsValue(0), key.dataType);
    }
}

} // namespace kplex_ladybug
