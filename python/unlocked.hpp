// Lets other Python threads run during a call.
#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <functional>
#include <thread>
#include <utility>

/// An interpreter that is ending kills any other thread that asks for its lock, by unwinding that
/// thread's stack. Through C++ frames that would abort the process, so the thread waits here
/// instead, as it does by itself from Python 3.14 on. `step` must throw nothing.
template <class Step>
NB_NOINLINE void unless_python_ends(const Step& step) {
  struct Guard {
    bool returned = false;
    ~Guard() {
      while (!returned) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  step();
  guard.returned = true;
}

class Unlock {
 public:
  Unlock() : outer_(std::exchange(current, PyEval_SaveThread())) {}
  Unlock(const Unlock&) = delete;
  Unlock& operator=(const Unlock&) = delete;
  ~Unlock() {
    unless_python_ends([this] { PyEval_RestoreThread(std::exchange(current, outer_)); });
  }

  /// For a search within the call. It lets Ctrl-C end the search, and calls `callback`. It does so
  /// at most 50 times a second, since another thread may be slow to give up the lock.
  static std::function<void(double)> progress(nanobind::handle callback) {
    return [callback, next = Clock::time_point()](double share) mutable {
      if (share < 1 && Clock::now() < next) return;
      bool failed = false;
      unless_python_ends([&] {
        PyEval_RestoreThread(current);
        failed = PyErr_CheckSignals() != 0 || !call(callback, share);
      });
      const UnlockAgain again;
      if (failed) throw nanobind::python_error();
      next = Clock::now() + std::chrono::milliseconds(20);
    };
  }

 private:
  using Clock = std::chrono::steady_clock;

  struct UnlockAgain {
    ~UnlockAgain() { PyEval_SaveThread(); }
  };

  static bool call(nanobind::handle callback, double share) {
    return nanobind::steal(PyObject_CallFunction(callback.ptr(), "d", share)).is_valid();
  }

  static inline thread_local PyThreadState* current = nullptr;
  PyThreadState* outer_;  ///< A callback may make calls of its own.
};

using Unlocked = nanobind::call_guard<Unlock>;
