// Threads and interruption. Work is split the same way for any thread count.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

namespace gw {

bool has_openmp();
int default_threads();

// Sets the thread count for the calling thread while it lives. `interrupted` is asked on that
// thread a few times a second.
class Job {
 public:
  explicit Job(int threads, std::function<bool()> interrupted = {});
  ~Job();
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

 private:
  friend void checkpoint();
  friend void parallel_for(int count, const std::function<void(int)>& task);
  void poll();

  int threads_;
  std::function<bool()> interrupted_;
  Job* outer_;
  std::thread::id owner_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point last_poll_ = std::chrono::steady_clock::now();
  std::atomic<bool> cancelled_{false};
};

// Throws Interrupted once the job is cancelled.
void checkpoint();

// Runs the tasks 0 .. count - 1, and rethrows the exception of the first that failed.
void parallel_for(int count, const std::function<void(int)>& task);

}  // namespace gw
