#include "proof/folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <random>
#include <stdexcept>

#include "model/classes.hpp"
#include "model/placements.hpp"
#include "model/validation.hpp"
#include "system/descriptor.hpp"

namespace qap::proof {
namespace {

namespace fs = std::filesystem;

constexpr const char* kPartial = "partial";

std::string section(const char* name, const PairSet& pairs) {
  std::string text = fmt::format("{} {}\n", name, pairs.size());
  for (const auto& [facility, location] : pairs)
    text += fmt::format("{} {}\n", facility + 1, location + 1);
  return text;
}

std::string section(const char* name, Matrix matrix) {
  for (double& entry : matrix) entry += 0.0;  // -0 becomes 0
  std::string text = fmt::format("{}\n", name);
  for (int row = 0; row < matrix.rows(); ++row) {
    text += fmt::format("{}\n", fmt::join(std::span(&matrix(row, 0), matrix.cols()), " "));
  }
  return text;
}

std::string from_one(std::vector<int> indices) {
  for (int& index : indices) ++index;
  return fmt::format("{}", fmt::join(indices, " "));
}

std::string problem_text(const Problem& problem) {
  const int facilities = problem.flow.rows();
  const int locations = problem.distance.rows();
  return fmt::format("qap-proof 1\nsense {}\nfacilities {}\nlocations {}\n",
                     problem.maximize ? "maximize" : "minimize", facilities, locations) +
         section("flow", problem.flow) + section("distance", problem.distance) +
         section("linear",
                 problem.linear.empty() ? Matrix(facilities, locations) : problem.linear) +
         section("fixed", set_of(problem.fixed)) + section("forbidden", set_of(problem.forbidden));
}

std::string model_text(const Problem& problem, const Instance& instance, bool merge_twins) {
  const Classes classes(instance, merge_twins);
  return fmt::format("decimals {} {}\n", std::lround(std::log10(instance.scales().flow)),
                     std::lround(std::log10(instance.scales().distance))) +
         section("excluded", set_of(find_placements(problem).prohibitive)) +
         fmt::format("offsets {} {}\nsymmetrize {:d}\nstep {}\nexchange {:d}\nclasses {}\n",
                     std::llrint(instance.offsets().flow), std::llrint(instance.offsets().distance),
                     instance.symmetric, std::llrint(instance.step()), classes.exchanged,
                     from_one(classes.class_of));
}

std::string contents(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

// A run that was killed at its start may have left a file half written.
bool is_vacant(const fs::path& path) {
  std::error_code error;
  if (!fs::exists(path, error)) return true;
  const fs::directory_iterator entries(path, error);
  return !error && std::all_of(begin(entries), end(entries), [](const fs::directory_entry& entry) {
    return entry.path().filename() == kPartial;
  });
}

}  // namespace

Folder::Folder(const fs::path& path, const Problem& problem, const Instance& instance,
               bool merge_twins)
    : path_(fs::absolute(path).lexically_normal()),
      problem_(problem),
      instance_(instance),
      merge_twins_(merge_twins) {
  if (!instance.integral()) {
    throw InputError(
        "a proof needs exact arithmetic, and these data do not scale to integers within its "
        "range: round them to fewer decimals");
  }
  if (is_vacant(path_)) return;
  const auto refuse = [&](const char* what) {
    throw InputError(fmt::format("{} {}: name another folder for the proof", path.string(), what));
  };
  const std::string stored = contents(path_ / "problem");
  if (stored.empty()) refuse("is not an empty folder, nor a proof");
  if (stored != problem_text(problem)) refuse("holds a proof of another problem");
  const std::string model = contents(path_ / "model");
  if (!model.empty() && model != model_text(problem, instance, merge_twins)) {
    refuse("holds a proof that treats symmetry otherwise");
  }
}

std::string Folder::id() const { return contents(path_ / "id"); }

bool Folder::proves_something() const {
  const std::string claim = contents(path_ / "claim");
  return !claim.empty() && !claim.starts_with("bound none");
}

std::uint64_t Folder::record_bytes() const {
  std::uint64_t bytes = 0;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_, error)) {
    if (entry.path().extension() != ".records") continue;
    const std::uintmax_t size = entry.file_size(error);
    bytes += error ? 0 : size;
  }
  return bytes;
}

fs::path Folder::begin_run() const {
  std::error_code error;
  fs::create_directories(path_, error);
  if (id().empty()) {
    std::random_device random;
    replace("problem", problem_text(problem_));
    replace("model", model_text(problem_, instance_, merge_twins_));
    replace("id", fmt::format("{:08x}{:08x}", random(), random()));
    sync_folder_of(path_);
  }
  long runs = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_)) {
    runs = std::max(runs, std::strtol(entry.path().filename().c_str(), nullptr, 10));
  }
  return path_ / fmt::format("{:06}", runs + 1);
}

void Folder::claim(double bound, std::span<const int> permutation) const {
  const bool any = std::abs(bound) < kMaxMagnitude;
  replace("claim", fmt::format("bound {}\nobjective {}\nsolution {}\n",
                               any ? fmt::format("{}", instance_.to_objective(bound)) : "none",
                               instance_.to_objective(instance_.cost(permutation)),
                               from_one(instance_.to_problem(permutation))));
}

void Folder::replace(const char* name, const std::string& text) const {
  if (contents(path_ / name) == text) return;
  try {
    const Descriptor file(path_ / kPartial, O_WRONLY | O_CREAT | O_TRUNC);
    file.write(text, 0);
    file.sync();
    fs::rename(path_ / kPartial, path_ / name);
    sync_folder_of(path_ / name);
  } catch (const std::system_error& error) {
    throw std::runtime_error(fmt::format("cannot write the proof to {}: {}",
                                         (path_ / name).string(), error.code().message()));
  }
}

}  // namespace qap::proof
