// Follows known roots onto a nearby determinant.
#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"
#include "search/converge.hpp"

namespace gw {
namespace {

// Members of a cluster move together, so their order along the real axis names them. Where some
// were lost, each root goes to the nearest.
void assign(const std::vector<Seed>& seeds, std::vector<int> members, std::vector<Estimate> found,
            std::vector<std::optional<Estimate>>& results) {
  std::sort(members.begin(), members.end(),
            [&](int a, int b) { return seeds[a].offset.real() < seeds[b].offset.real(); });
  std::sort(found.begin(), found.end(),
            [](auto& a, auto& b) { return a.offset.real() < b.offset.real(); });
  const bool all_found = found.size() == members.size();
  for (const Estimate& root : found) {
    const auto nearer = [&](int a, int b) {
      return modulus(seeds[a].offset - root.offset) < modulus(seeds[b].offset - root.offset);
    };
    const auto owner =
        all_found ? members.begin() : std::min_element(members.begin(), members.end(), nearer);
    results[*owner] = root;
    members.erase(owner);
  }
}

}  // namespace

std::vector<std::optional<Estimate>> follow(const Determinant& determinant,
                                            const std::vector<Seed>& seeds, const Goal& goal) {
  const int count = static_cast<int>(seeds.size());
  // The distance in log(offset) over which the determinant bends, once the roots are divided out.
  const auto bend = [&](int i) {
    return std::min(0.5, determinant.cell.box.width() / modulus(seeds[i].offset) / (count + 1));
  };
  const auto zone = [&](int i) {
    return std::max(3 * kSecantSpread * bend(i) * modulus(seeds[i].offset),
                    std::min(5 * seeds[i].drift, modulus(seeds[i].offset)));
  };
  std::vector<int> group(count);
  std::iota(group.begin(), group.end(), 0);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < i; ++j) {
      if (group[i] != group[j] &&
          modulus(seeds[i].offset - seeds[j].offset) < std::max(zone(i), zone(j))) {
        std::replace(group.begin(), group.end(), int{group[i]}, int{group[j]});
      }
    }
  }
  std::vector<std::optional<Estimate>> results(count);
  parallel_for(count, [&](int leader) {
    std::vector<int> members;
    std::vector<Complex> known;
    bool wanted = false;
    for (int i = 0; i < count; ++i) {
      group[i] == leader ? members.push_back(i) : known.push_back(seeds[i].offset);
      wanted |= group[i] == leader && seeds[i].wanted;
    }
    std::vector<Estimate> found;
    for (int i : members) {
      if (!wanted) {
        found.push_back({seeds[i].offset, 0});
        continue;
      }
      const bool alone = members.size() == 1;
      const double spread = kSecantSpread * bend(i),
                   drift = std::min(0.3, seeds[i].drift / modulus(seeds[i].offset));
      const Start start{seeds[i].offset, alone ? spread : 0.1 * spread,
                        std::max(0.5 * bend(i), 4 * drift), 3 * spread, alone};
      if (const auto root =
              converge(determinant, start,
                       {goal.absolute, goal.relative, alone ? goal.share : 0, !alone}, known)) {
        found.push_back(*root);
        known.push_back(root->offset);
      }
    }
    assign(seeds, members, found, results);
  });
  // A root that went far toward another group may have been found twice.
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count && results[i]; ++j) {
      if (group[i] != group[j] && modulus(results[i]->offset - seeds[i].offset) >
                                      modulus(results[i]->offset - seeds[j].offset)) {
        results[i].reset();
      }
    }
  }
  return results;
}

}  // namespace gw
