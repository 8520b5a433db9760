#include "roots/follow.hpp"

#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"
#include "roots/pairing.hpp"

namespace gw {
namespace {

using Estimates = std::vector<std::optional<Estimate>>;

// Tuned: even a function without zeros bends within this distance in log z.
constexpr double kLongestBend = 0.5;
// Tuned: seeds form a cluster within this many first secants, or this many drifts.
constexpr double kSecantsApart = 3, kDriftsApart = 5;
// Tuned: the first points about a member of a cluster, over those about a lone seed.
constexpr double kClusterSpread = 0.1;
// Tuned: the longest step is this share of the bend, or this many drifts. A drift counts up to
// this distance in log z.
constexpr double kStrideOfBend = 0.5, kStrideOfDrift = 4, kLongestDrift = 0.3;

// The distance in log z over which the function bends, once its zeros are divided out.
double bend(const Box& box, const std::vector<Seed>& seeds, int i) {
  const double intervals = static_cast<double>(seeds.size() + 1);
  return std::min(kLongestBend, box.width() / modulus(seeds[i].z) / intervals);
}

// For each seed, the seed that stands for its cluster.
std::vector<int> cluster_leaders(const Box& box, const std::vector<Seed>& seeds) {
  const auto zone = [&](int i) {
    return std::max(kSecantsApart * kSecantSpread * bend(box, seeds, i) * modulus(seeds[i].z),
                    std::min(kDriftsApart * seeds[i].drift, modulus(seeds[i].z)));
  };
  std::vector<int> leaders(seeds.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  for (int i = 0; i < static_cast<int>(seeds.size()); ++i) {
    for (int j = 0; j < i; ++j) {
      if (leaders[i] != leaders[j] &&
          modulus(seeds[i].z - seeds[j].z) < std::max(zone(i), zone(j))) {
        std::replace(leaders.begin(), leaders.end(), int{leaders[i]}, int{leaders[j]});
      }
    }
  }
  return leaders;
}

// The zeros of one cluster, with all other seeds in `known`.
std::vector<Estimate> follow_cluster(const AnalyticFunction& function,
                                     const std::vector<Seed>& seeds,
                                     const std::vector<int>& members, std::vector<Complex> known,
                                     const Goal& goal) {
  std::vector<Estimate> found;
  if (std::none_of(members.begin(), members.end(), [&](int i) { return seeds[i].wanted; })) {
    for (int i : members) found.push_back({seeds[i].z, 0});
    return found;
  }
  const bool alone = members.size() == 1;
  const Goal own_goal{goal.absolute, goal.relative, alone ? goal.share : 0, !alone};
  for (int i : members) {
    const double length = bend(function.box(), seeds, i), spread = kSecantSpread * length;
    const double drift = std::min(kLongestDrift, seeds[i].drift / modulus(seeds[i].z));
    const Start start{seeds[i].z, alone ? spread : kClusterSpread * spread,
                      std::max(kStrideOfBend * length, kStrideOfDrift * drift),
                      kSecantsApart * spread, alone};
    if (const auto root = converge(function, start, own_goal, known)) {
      found.push_back(*root);
      known.push_back(root->z);
    }
  }
  return found;
}

// Members of a cluster move together, so their order along the real axis names them. Where some
// were lost, each zero goes to the nearest.
void assign(const std::vector<Seed>& seeds, std::vector<int> members, std::vector<Estimate> found,
            Estimates& results) {
  std::sort(members.begin(), members.end(),
            [&](int a, int b) { return ranks_below(seeds[a].z, seeds[b].z); });
  std::sort(found.begin(), found.end(), [](auto& a, auto& b) { return ranks_below(a.z, b.z); });
  const bool all_found = found.size() == members.size();
  for (const Estimate& root : found) {
    const auto nearer = [&](int a, int b) {
      return modulus(seeds[a].z - root.z) < modulus(seeds[b].z - root.z);
    };
    const auto owner =
        all_found ? members.begin() : std::min_element(members.begin(), members.end(), nearer);
    results[*owner] = root;
    members.erase(owner);
  }
}

}  // namespace

Estimates follow(const AnalyticFunction& function, const std::vector<Seed>& seeds,
                 const Goal& goal) {
  const int count = static_cast<int>(seeds.size());
  const std::vector<int> leaders = cluster_leaders(function.box(), seeds);
  Estimates results(count);
  parallel_for(count, [&](int leader) {
    std::vector<int> members;
    std::vector<Complex> others;
    for (int i = 0; i < count; ++i) {
      leaders[i] == leader ? members.push_back(i) : others.push_back(seeds[i].z);
    }
    assign(seeds, members, follow_cluster(function, seeds, members, others, goal), results);
  });
  // A zero that went far toward another cluster may have been found twice.
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count && results[i]; ++j) {
      if (leaders[i] != leaders[j] &&
          modulus(results[i]->z - seeds[i].z) > modulus(results[i]->z - seeds[j].z)) {
        results[i].reset();
      }
    }
  }
  return results;
}

}  // namespace gw
