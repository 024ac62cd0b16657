#include "bounds/dnn/iterate.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <optional>

#include "bounds/dnn/knob.hpp"

namespace qap::dnn {
namespace {

// A warm start is this header, the rows' and the columns' indices, the regions' members, the cuts,
// and the packed triangles of the primal and the dual.
struct Header {
  double base;  // the cost that the dual is measured from
  double bound;
  double unit;
  double penalty;  // per unit of size and spread
  std::int32_t size;
  std::int32_t exchanged;
  std::int32_t regions;
  std::int32_t cuts;
};

constexpr std::size_t triangle(std::size_t rows) { return rows * (rows + 1) / 2; }

template <typename T>
constexpr std::size_t floats_for(std::size_t count) {
  return (count * sizeof(T) + sizeof(float) - 1) / sizeof(float);
}

template <typename T>
void append(std::vector<float>& values, const T* items, std::size_t count) {
  if (count == 0) return;
  const std::size_t at = values.size();
  values.resize(at + floats_for<T>(count));
  std::memcpy(&values[at], items, count * sizeof(T));
}

template <typename T>
std::vector<T> take(const float*& from, std::size_t count) {
  std::vector<T> items(count);
  if (count > 0) std::memcpy(static_cast<void*>(items.data()), from, count * sizeof(T));
  from += floats_for<T>(count);
  return items;
}

std::size_t floats_for(const Header& header) {
  const std::size_t m = header.size;
  return floats_for<Header>(1) + 2 * floats_for<int>(m) + floats_for<std::uint16_t>(m) +
         floats_for<Cut>(header.cuts) + 2 * triangle(m * m + 1);
}

std::optional<Header> read_header(const WarmStart& warm_start) {
  if (warm_start.values.size() < floats_for<Header>(1)) return std::nullopt;
  const float* from = warm_start.values.data();
  const Header header = take<Header>(from, 1)[0];
  if (header.size < 2 || header.size > warm_start.values.size() || header.cuts < 0 ||
      header.regions < 0 || header.regions > kMaxRegions ||
      floats_for(header) != warm_start.values.size()) {
    return std::nullopt;
  }
  return header;
}

struct Triangle {
  const float* values;
  const float* operator[](int row) const { return values + triangle(row); }
  float at(int p, int q) const { return (*this)[std::max(p, q)][std::min(p, q)]; }
};

// Where a descendant's indices are in its ancestor's.
struct Lineage {
  std::vector<int> rows, cols;
  std::vector<int> kept;  // for each pair
  std::vector<int> ones;  // the entries of y that are now 1: the constant, then the pairs assigned
};

int position(const std::vector<int>& list, int value) {
  const auto at = std::find(list.begin(), list.end(), value);
  return at == list.end() ? -1 : static_cast<int>(at - list.begin());
}

std::optional<Lineage> trace(const std::vector<int>& facilities, const std::vector<int>& locations,
                             const Subproblem& subproblem) {
  const int m = static_cast<int>(facilities.size());
  Lineage lineage;
  lineage.ones = {m * m};
  for (const Pair pair : subproblem.assigned) {
    const int row = position(facilities, pair.facility);
    const int col = position(locations, pair.location);
    if (row >= 0 && col >= 0) lineage.ones.push_back(row * m + col);
  }
  for (int i = 0; i < subproblem.size; ++i) {
    lineage.rows.push_back(position(facilities, subproblem.facilities[i]));
    lineage.cols.push_back(position(locations, subproblem.locations[i]));
    if (lineage.rows[i] < 0 || lineage.cols[i] < 0) return std::nullopt;
  }
  if (lineage.ones.size() + subproblem.size != m + 1) return std::nullopt;
  for (const int row : lineage.rows) {
    for (const int col : lineage.cols) lineage.kept.push_back(row * m + col);
  }
  return lineage;
}

// Sinkhorn's scaling towards a doubly stochastic matrix.
void balance(int m, std::vector<float>& x) {
  constexpr int kRounds = 10;
  for (int round = 0; round < 2 * kRounds; ++round) {
    const int along = round % 2 == 0 ? m : 1;
    const int across = round % 2 == 0 ? 1 : m;
    for (int i = 0; i < m; ++i) {
      float sum = 0;
      for (int j = 0; j < m; ++j) sum += x[i * across + j * along];
      for (int j = 0; j < m; ++j) x[i * across + j * along] /= sum;
    }
  }
}

// Reads Y as the second moments of a distribution, and conditions it on the assigned pairs.
void condition_primal(Triangle y, const Lineage& lineage, FloatMatrix& primal) {
  // Probabilities below this are noise.
  constexpr float kFloor = 1e-5F;
  // The conditional means overshoot the child's solution: go only part of the way.
  const float kTrust = KNOB("TRUST", 0.6);
  const int m = static_cast<int>(lineage.rows.size());
  const int one = m * m;
  const float* before = y[lineage.ones[0]];
  std::vector<float> x(one);
  for (int p = 0; p < one; ++p) x[p] = std::max(before[lineage.kept[p]], kFloor);
  for (int k = 1; k < lineage.ones.size(); ++k) {
    const int given = lineage.ones[k];
    float total = kFloor;
    for (const int p : lineage.kept) total += y.at(given, p) / m;
    for (int p = 0; p < one; ++p) {
      const int old = lineage.kept[p];
      const float conditional = (y.at(given, old) + kFloor * before[old]) / total;
      x[p] *= 1 - kTrust + kTrust * conditional / std::max(before[old], kFloor);
    }
    balance(m, x);
  }
  std::vector<float> scale(one);
  for (int p = 0; p < one; ++p)
    scale[p] = std::sqrt(x[p] / std::max(before[lineage.kept[p]], kFloor));
  for (int p = 0; p < one; ++p) {
    const float* from = y[lineage.kept[p]];
    for (int q = 0; q < p; ++q) primal[p][q] = from[lineage.kept[q]] * scale[p] * scale[q];
    primal[p][p] = primal[one][p] = x[p];
  }
  primal[one][one] = 1;
}

// Substitutes the assigned pairs in y^T M y, and returns the constant that comes out.
double condition_dual(Triangle from, const Lineage& lineage, float scale, FloatMatrix& dual) {
  const int one = static_cast<int>(lineage.kept.size());
  for (int p = 0; p < one; ++p) {
    const float* row = from[lineage.kept[p]];
    for (int q = 0; q <= p; ++q) dual[p][q] = row[lineage.kept[q]] * scale;
    for (const int given : lineage.ones) dual[one][p] += from.at(given, lineage.kept[p]) * scale;
  }
  double constant = 0;
  for (const int p : lineage.ones) {
    for (const int q : lineage.ones) constant += from.at(p, q);
  }
  return constant;
}

std::vector<Cut> surviving(const std::vector<Cut>& cuts, const Lineage& lineage, int regions,
                           float scale) {
  std::vector<Cut> kept;
  for (Cut cut : cuts) {
    bool free = cut.region < regions && cut.flipped <= 3 && cut.multiplier > 0 &&
                cut.facilities[0] > cut.facilities[1] && cut.facilities[1] > cut.facilities[2];
    for (std::uint16_t& facility : cut.facilities) {
      const int row = position(lineage.rows, facility);
      free = free && row >= 0;
      facility = static_cast<std::uint16_t>(row);
    }
    cut.multiplier *= scale;
    if (free) kept.push_back(cut);
  }
  return kept;
}

void clear(const LiftedCost& cost, Iterate& iterate) {
  iterate.primal.assign_zero(round_up(cost.order), cost.order);
  iterate.dual.assign_zero(round_up(cost.order), cost.order);
}

}  // namespace

void start_cold(const LiftedCost& cost, const Regions& regions, Iterate& iterate) {
  const int m = cost.size;
  clear(cost, iterate);
  for (int p = 0; p < cost.one; ++p) {
    const int i = p / m;
    const int a = p % m;
    for (int q = 0; q <= p; ++q) {
      iterate.primal[p][q] = q / m == i || q % m == a ? 0 : 1.0F / (m * (m - 1));
      iterate.dual[p][q] = cost.flow_out[i][q] * cost.distance_out[a][q] +
                           cost.flow_in[i][q] * cost.distance_in[a][q];
    }
    iterate.primal[p][p] = iterate.primal[cost.one][p] = 1.0F / m;
    iterate.dual[cost.one][p] = cost.half_linear[p];
  }
  iterate.primal[cost.one][cost.one] = 1;
  iterate.offset = 0;
  iterate.bound = -kInfinity;
  iterate.penalty = KNOB("BCOLD", 1) * m * cost.spread;
  iterate.cuts.assign(m, regions, {});
}

std::shared_ptr<WarmStart> save(const Subproblem& subproblem, bool exchanged,
                                const LiftedCost& cost, const Iterate& iterate) {
  const std::vector<Cut>& cuts = iterate.cuts.cuts();
  const Header header{cost.mean + cost.unit * iterate.offset,
 iterate.bound,
                      cost.unit,
                      iterate.penalty / (cost.size * cost.spread),
                      cost.size,
                      exchanged,
                      iterate.cuts.regions().count,
                      static_cast<std::int32_t>(cuts.size())};
  auto warm_start = std::make_shared<WarmStart>();
  std::vector<float>& values = warm_start->values;
  values.reserve(floats_for(header));
  append(values, &header, 1);
  append(values, subproblem.facilities.data(), cost.size);
  append(values, subproblem.locations.data(), cost.size);
  append(values, iterate.cuts.regions().members.data(), cost.size);
  append(values, cuts.data(), cuts.size());
  for (const FloatMatrix* matrix : {&iterate.primal, &iterate.dual}) {
    for (int p = 0; p < cost.order; ++p) append(values, (*matrix)[p], p + 1);
  }
  return warm_start;
}

bool was_exchanged(const WarmStart& warm_start) {
  const auto header = read_header(warm_start);
  return header && header->exchanged != 0;
}

bool start_warm(const WarmStart& warm_start, const Subproblem& subproblem, const LiftedCost& cost,
                Iterate& iterate) {
  const auto header = read_header(warm_start);
  if (!header) return false;
  const float* from = warm_start.values.data() + floats_for<Header>(1);
  const auto facilities = take<int>(from, header->size);
  const auto locations = take<int>(from, header->size);
  const auto members = take<std::uint16_t>(from, header->size);
  const auto cuts = take<Cut>(from, header->cuts);
  const auto lineage = trace(facilities, locations, subproblem);
  if (!lineage) return false;

  clear(cost, iterate);
  const auto scale = static_cast<float>(header->unit / cost.unit);
  condition_primal({from}, *lineage, iterate.primal);
  const Triangle dual{from + triangle(header->size * header->size + 1)};
  const double constant = condition_dual(dual, *lineage, scale, iterate.dual);
  iterate.offset = (header->base + header->unit * constant - cost.mean) / cost.unit;
  iterate.penalty = KNOB("BWARM", 0.3) * std::pow(std::min(header->penalty / KNOB("BWARM", 0.3), 1.0), KNOB("BPOW", 0.5)) * cost.size * cost.spread;
  iterate.bound = header->bound;
  Regions regions;
  regions.count = header->regions;
  for (const int col : lineage->cols) regions.members.push_back(members[col]);
  iterate.cuts.assign(cost.size, regions, surviving(cuts, *lineage, regions.count, scale));
  return true;
}

}  // namespace qap::dnn
