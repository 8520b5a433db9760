// Fills a front from its element, or from what its children hand on.
#include "sparse/fronts.hpp"

namespace gw::GW_ISA {
namespace {

// The row of a front that holds the unknown at this place in its list.
int slot_of(const Front& front, int place) {
  return place < front.eliminated ? place : place + modulo(-front.eliminated, kLanes);
}

Structure structure_at(const ElementMatrix& element, Complex n) {
  const bool is_real = std::all_of(element.blocks.begin(), element.blocks.end(), [n](auto& block) {
    return value_at(block.factor, n).imag() == 0 && value_at(block.mirrored_factor, n).imag() == 0;
  });
  const bool is_hermitian = element.is_hermitian && n.imag() == 0;
  const bool is_both = is_real && (is_hermitian || element.is_symmetric);
  return {is_real, is_both || element.is_symmetric, is_both || is_hermitian};
}

void add_block(const MatrixBlock& block, double factor, double mirrored_factor, RealMatrix& sum) {
  for (int j = 0; j < block.columns.count && factor != 0; ++j) {
    const double* from = block.values.column(j);
    double* to = &sum(block.rows.first, block.columns.first + j);
    for (int i = 0; i < block.rows.count; ++i) to[i] += factor * from[i];
  }
  for (int i = 0; i < block.rows.count && mirrored_factor != 0; ++i) {
    double* to = &sum(block.columns.first, block.rows.first + i);
    for (int j = 0; j < block.columns.count; ++j) to[j] += mirrored_factor * block.values(i, j);
  }
}

// The element's matrix in its own order, with a last row and column of zeros for the padding.
// `sources` gets the place in it of each slot.
void sum_element(const ElementMatrix& element, Complex n, const Front& front, int parts, int slots,
                 FrontWorkspace& workspace) {
  const int size = static_cast<int>(front.element_places.size());
  for (int part = 0; part < parts; ++part) workspace.element[part].reset(size + 1, size + 1);
  for (const MatrixBlock& block : element.blocks) {
    const Complex factor = value_at(block.factor, n), mirrored = value_at(block.mirrored_factor, n);
    add_block(block, factor.real(), mirrored.real(), workspace.element[0]);
    add_block(block, factor.imag(), mirrored.imag(), workspace.element[1]);
  }
  workspace.sources.assign(slots, size);
  for (int k = 0; k < size; ++k) {
    int& source = workspace.sources[slot_of(front, front.element_places[k])];
    // An element may hold an unknown twice, as it does the potential of a conductor.
    for (int part = 0; part < parts && source != size; ++part) {
      RealMatrix& sum = workspace.element[part];
      for (int i = 0; i < size; ++i) sum(i, source) += sum(i, k);
      for (int j = 0; j < size; ++j) sum(source, j) += sum(k, j);
    }
    source = std::min(source, k);
  }
}

// Copies the summed element from the slot `first` on, or its transpose.
template <class Scalar>
void gather_element(const FrontWorkspace& workspace, int first, bool transposes, Tiles& tiles) {
  const int stride = workspace.element[0].rows;
  const int row_step = transposes ? stride : 1, column_step = transposes ? 1 : stride;
  const int* sources = workspace.sources.data() + first;
  for (int r = 0; r < tiles.rows; ++r) {
    const int* own = sources + kLanes * r;
    const int at[] = {row_step * own[0], row_step * own[1], row_step * own[2], row_step * own[3]};
    PackOf<Scalar>* row = tiles.row<Scalar>(r);
    for (int j = 0; j < kLanes * std::min(r + 1, tiles.columns); ++j) {
      const auto pack_of = [&](const RealMatrix& part) {
        const double* line = part.data.data() + column_step * sources[j];
        return Pack(line[at[0]], line[at[1]], line[at[2]], line[at[3]]);
      };
      if constexpr (std::is_same_v<Scalar, double>) {
        row[j] = pack_of(workspace.element[0]);
      } else {
        row[j] = {pack_of(workspace.element[0]), pack_of(workspace.element[1])};
      }
    }
  }
}

// Both fronts list their unknowns in the same order, so a lower triangle goes to a lower triangle.
template <class From, class To>
void add_remainder(const Tiles& remainder, bool conjugates, const std::vector<int>& slots,
                   FrontMatrix::Half& half) {
  const int count = static_cast<int>(slots.size()), own = kLanes * half.panel.columns;
  const int in_panel = std::lower_bound(slots.begin(), slots.end(), own) - slots.begin();
  const double sign = conjugates ? -1 : 1;
  for (int i = 0; i < count; ++i) {
    const PackOf<From>* from = remainder.row<From>(i / kLanes);
    const int from_lane = i % kLanes, to_lane = slots[i] % kLanes;
    const auto add = [&](PackOf<To>* to, int first, int last, int offset) {
      for (int j = first; j < last; ++j) {
        PackOf<To>& target = to[slots[j] - offset];
        if constexpr (std::is_same_v<To, double>) {
          target[to_lane] += from[j][from_lane];
        } else if constexpr (std::is_same_v<From, double>) {
          target.re[to_lane] += from[j][from_lane];
        } else {
          target.re[to_lane] += from[j].re[from_lane];
          target.im[to_lane] += sign * from[j].im[from_lane];
        }
      }
    };
    add(half.panel.row<To>(slots[i] / kLanes), 0, std::min(in_panel, i + 1), 0);
    if (i >= in_panel) add(half.remainder.row<To>((slots[i] - own) / kLanes), in_panel, i + 1, own);
  }
}

template <class Scalar>
void fill_halves(const Pencil& pencil, Complex n, const Front& front,
                 std::vector<FrontMatrix>& matrices, FrontMatrix& matrix,
                 FrontWorkspace& workspace) {
  constexpr bool kIsReal = std::is_same_v<Scalar, double>;
  const int own = pack_count(front.eliminated),
            rest = pack_count(static_cast<int>(front.unknowns.size()) - front.eliminated);
  if (front.element >= 0) {
    sum_element(*pencil.elements[front.element], n, front, kIsReal ? 1 : 2, kLanes * (own + rest),
                workspace);
  }
  for (int h = 0; h < matrix.structure.halves(); ++h) {
    FrontMatrix::Half& half = matrix.halves[h];
    half = {{own + rest, own, kIsReal}, {rest, rest, kIsReal}};
    if (front.element >= 0) {
      gather_element<Scalar>(workspace, 0, h == 1, half.panel);
      gather_element<Scalar>(workspace, kLanes * own, h == 1, half.remainder);
    } else {
      half.panel.fill_with_zeros(), half.remainder.fill_with_zeros();
    }
    for (int child : front.children) {
      std::vector<int>& slots = workspace.sources = pencil.elimination->fronts[child].parent_places;
      for (int& slot : slots) slot = slot_of(front, slot);
      const Structure& given = matrices[child].structure;
      const Tiles& remainder = matrices[child].halves[h % given.halves()].remainder;
      const auto add =
          given.is_real ? add_remainder<double, Scalar> : add_remainder<Scalar, Scalar>;
      add(remainder, h == 1 && given.conjugates(), slots, half);
    }
    for (int slot = front.eliminated; slot < kLanes * own; ++slot)
      set_lane(half.panel.row<Scalar>(own - 1)[slot], slot % kLanes, Scalar(1));
  }
}

}  // namespace

void fill_front(const Pencil& pencil, Complex n, int index, std::vector<FrontMatrix>& matrices,
                FrontWorkspace& workspace) {
  const Front& front = pencil.elimination->fronts[index];
  FrontMatrix& matrix = matrices[index];
  Structure& structure = matrix.structure;
  if (front.element >= 0) structure = structure_at(*pencil.elements[front.element], n);
  for (int child : front.children) {
    const Structure& given = matrices[child].structure;
    structure = {structure.is_real && given.is_real, structure.is_symmetric && given.is_symmetric,
                 structure.is_hermitian && given.is_hermitian};
  }
  const auto fill = structure.is_real ? fill_halves<double> : fill_halves<Complex>;
  fill(pencil, n, front, matrices, matrix, workspace);
  for (int child : front.children) {
    for (FrontMatrix::Half& half : matrices[child].halves) half.remainder = {};
  }
}

}  // namespace gw::GW_ISA
