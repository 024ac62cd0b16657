// A JSON object that keeps its fields in the order of setting.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace qap::cli {

class Json {
 public:
  Json();
  Json(Json&& other) noexcept;
  ~Json();

  // Integers have no point. Infinities and NaN, which JSON lacks, become null.
  Json& number(std::string_view key, double value);
  Json& numbers(std::string_view key, std::span<const int> values);
  // An empty text becomes null.
  Json& text(std::string_view key, std::string_view value);
  Json& truth(std::string_view key, bool value);
  Json& object(std::string_view key, const Json& value);
  // Adds to the array under this key.
  Json& append(std::string_view key, const Json& value);

  // One line, with its line end.
  std::string str() const;

 private:
  struct Fields;
  std::unique_ptr<Fields> fields_;
};

}  // namespace qap::cli
