#include "cli/json.hpp"

#include <cmath>
#include <cstdint>
#include <nlohmann/json.hpp>

namespace qap::cli {

struct Json::Fields {
  nlohmann::ordered_json all = nlohmann::ordered_json::object();
  nlohmann::ordered_json& at(std::string_view key) { return all[std::string(key)]; }
};

Json::Json() : fields_(std::make_unique<Fields>()) {}
Json::Json(Json&& other) noexcept = default;
Json::~Json() = default;

Json& Json::number(std::string_view key, double value) {
  if (value == std::rint(value) && std::abs(value) < 0x1p63) {
    fields_->at(key) = static_cast<std::int64_t>(value);
  } else {
    fields_->at(key) = value;  // the library writes null unless it is finite
  }
  return *this;
}

Json& Json::numbers(std::string_view key, std::span<const int> values) {
  fields_->at(key) = std::vector<int>(values.begin(), values.end());
  return *this;
}

Json& Json::text(std::string_view key, std::string_view value) {
  fields_->at(key) = value.empty() ? nlohmann::ordered_json() : nlohmann::ordered_json(value);
  return *this;
}

Json& Json::truth(std::string_view key, bool value) {
  fields_->at(key) = value;
  return *this;
}

Json& Json::object(std::string_view key, const Json& value) {
  fields_->at(key) = value.fields_->all;
  return *this;
}

Json& Json::append(std::string_view key, const Json& value) {
  fields_->at(key).push_back(value.fields_->all);
  return *this;
}

std::string Json::str() const {
  constexpr auto kMendBadUtf8 = nlohmann::ordered_json::error_handler_t::replace;
  return fields_->all.dump(/*indent=*/-1, ' ', /*ensure_ascii=*/false, kMendBadUtf8) + '\n';
}

}  // namespace qap::cli
