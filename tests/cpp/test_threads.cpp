// Handles that several threads share, and results that do not depend on the thread count.
#include <atomic>
#include <future>

#include "guides.hpp"

template <class Work>
static void on_four_threads(Work work) {
  std::vector<std::future<void>> results;
  for (int i = 0; i < 4; ++i) results.push_back(std::async(std::launch::async, work, i));
  for (auto& result : results) result.get();
}

TEST(threads_share_a_guide) {
  const Guide guide = table6_triangle();
  const auto results = [&](int threads) {
    gwcore_options options = options_for();
    options.threads = threads;
    Values n = indices(solve(guide, options)), logs(n.size());
    CHECK_OK(gwcore_logdet(guide.get(), &options, n.size(), to_c(n), to_c(logs)));
    n.insert(n.end(), logs.begin(), logs.end());
    return n;
  };
  const Values expected = results(1);
  on_four_threads([&](int i) { CHECK(results(i + 1) == expected); });
}

TEST(threads_share_modes_and_a_field) {
  const Modes modes = refine(make_guide({{ferrite_outline(), kGarnet}}, isotropic(1)), 2.78);
  Values points;
  for (int j = 0; j < 600; ++j) points.push_back(std::polar(j / 400., 1. * j));
  const Field shared = field_of(modes, 0);
  std::vector<Values> seen(4);
  on_four_threads([&](int i) { seen[i] = evaluate(i == 0 ? field_of(modes, 0) : shared, points); });
  for (const Values& values : seen) CHECK(values == evaluate(shared, points));
}

TEST(each_thread_has_its_own_message) {
  std::atomic<int> failed{0};
  on_four_threads([&](int i) {
    gwcore_shape* shape;
    const int status = gwcore_shape_circle(-1 - i, &shape);
    for (++failed; failed < 4;) std::this_thread::yield();
    CHECK_REFUSED(status, std::to_string(-1 - i).c_str());
  });
}
