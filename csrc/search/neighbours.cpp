// Guesses for one point of a sweep from the points beside it.
#include <algorithm>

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

}  // namespace gw
