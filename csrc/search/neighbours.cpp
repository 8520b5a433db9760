// Guesses for one point of a sweep from the points beside it.
#include <algorithm>
#include <chrono>

#include "core/parallel.hpp"
#include "search/ladder.hpp"

namespace gw {

std::vector<Root> extrapolated_roots(const std::vector<Neighbour>& neighbours, int block, int cell,
                                     const Box& box) {
  std::vector<std::vector<Root>> history;
  for (const Neighbour& neighbour : neighbours) {
    std::vector<Root> roots;
    for (const Root& root : neighbour.solution->roots) {
      if (root.block == block && root.cell == cell) roots.push_back(root);
    }
    if (!history.empty() && roots.size() != history[0].size()) break;
    std::sort(roots.begin(), roots.end(),
              [](auto& a, auto& b) { return a.offset.real() > b.offset.real(); });
    history.push_back(std::move(roots));
  }
  std::vector<Root> guesses;
  for (std::size_t rank = 0; rank < history[0].size(); ++rank) {
    std::vector<Complex> table;  // Neville's scheme, at distance 0
    Complex rougher = history[0][rank].offset * 1.01;
    for (const auto& roots : history) table.push_back(roots[rank].offset);
    for (std::size_t width = 1; width < table.size(); ++width) {
      rougher = table[0];
      for (std::size_t i = 0; i + width < table.size(); ++i) {
        const double a = neighbours[i].distance, b = neighbours[i + width].distance;
        table[i] = (b * table[i] - a * table[i + 1]) / (b - a);
      }
    }
    if (!box.holds(table[0])) continue;
    Root root{table[0], block, cell};
    root.move = history[0][rank].earlier_move;
    root.noise = modulus(table[0] - rougher);
    guesses.push_back(root);
  }
  return guesses;
}

std::vector<Solution> solve_in_turn(const std::vector<const Guide*>& guides,
                                    const std::vector<double>& values, const Options& options,
                                    std::vector<Neighbour> known) {
  constexpr std::size_t kNeighbours = 4;
  // The caller must hear of progress, and may be on a thread that Ctrl-C does not reach.
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(30);
  std::vector<Solution> solutions;
  solutions.reserve(guides.size());  // neighbours point into it
  for (std::size_t i = 0;
       i < guides.size() && (i == 0 || std::chrono::steady_clock::now() < deadline); ++i) {
    std::vector<Neighbour> near(known.rbegin(),
                                known.rbegin() + std::min(known.size(), kNeighbours));
    for (Neighbour& neighbour : near) neighbour.distance -= values[i] - values[0];
    try {
      solutions.push_back(solve(*guides[i], options, near));
    } catch (const std::exception&) {
      if (i == 0) throw;
      checkpoint();
      break;
    }
    known.push_back({&solutions.back(), values[i] - values[0]});
  }
  return solutions;
}

}  // namespace gw
