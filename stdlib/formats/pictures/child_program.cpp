#include "stdlib/formats/pictures/child_program.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <flowrel/errors.hpp>
#include <memory>
#include <sstream>
#include <system_error>
#include <thread>

#ifdef __linux__
#include <sys/prctl.h>
#define BOOST_POSIX_HAS_VFORK 1  // the library looks for it only under standards before 2008
#endif

#if __has_include(<boost/process/v1/child.hpp>)
#include <boost/process/v1/args.hpp>
#include <boost/process/v1/child.hpp>
#include <boost/process/v1/error.hpp>
#include <boost/process/v1/exe.hpp>
#include <boost/process/v1/extend.hpp>
#include <boost/process/v1/posix.hpp>
namespace process = boost::process::v1;
#else
#include <boost/process/args.hpp>
#include <boost/process/child.hpp>
#include <boost/process/error.hpp>
#include <boost/process/exe.hpp>
#include <boost/process/extend.hpp>
#include <boost/process/posix.hpp>
namespace process = boost::process;
#endif

namespace flowrel::formats {
namespace {

/// How long the program is waited for between two looks at Ctrl-C and the limits.
constexpr std::chrono::milliseconds kWatchInterval(2);

[[noreturn]] void fail_to_start(const std::error_code& error) {
  throw LimitError(fmt::format("cannot start a program: {}", error.message()));
}

/// One of the program's streams. It is a file without a name, since a pipe would fill while nobody reads it.
class StreamFile {
 public:
  explicit StreamFile(std::string_view content = "") : file_(std::tmpfile(), std::fclose) {
    if (!file_ || std::fwrite(content.data(), 1, content.size(), file_.get()) < content.size() ||
        std::fseek(file_.get(), 0, SEEK_SET) != 0) {
      fail_to_start({errno, std::generic_category()});
    }
  }

  [[nodiscard]] auto as_stream(int number) const { return process::posix::fd.bind(number, ::fileno(file_.get())); }

  [[nodiscard]] std::string content() const {
    std::string text;
    std::array<char, 1 << 14> block{};
    for (ssize_t count = 0; (count = ::pread(::fileno(file_.get()), block.data(), block.size(), std::ssize(text))) > 0;)
      text.append(block.data(), count);
    return text;
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

#ifdef BOOST_POSIX_HAS_VFORK
/// A fork would copy the tables of all this process's memory, and run the handlers that a host has set for one.
constexpr auto kWayToStart = process::posix::use_vfork;
#else
constexpr process::extend::handler kWayToStart{};
#endif

/// Runs in the child before the program does. It must not allocate, since another thread may hold the allocator's lock.
struct TieToParent : process::extend::handler {
  template <class Executor>
  void on_exec_setup(Executor& /*executor*/) const {
    // A terminal sends Ctrl-C to the program too, but only this process knows whether it should stop the work.
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGINT);
    ::sigprocmask(SIG_SETMASK, &blocked, nullptr);
#ifdef __linux__
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
  }
};

}  // namespace

std::optional<std::string> find_program(std::string_view name) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(fmt::format("{}:/usr/local/bin:/usr/bin:/opt/homebrew/bin", path != nullptr ? path : ""));
  for (std::string folder; std::getline(folders, folder, ':');) {
    std::string file = fmt::format("{}/{}", folder, name);
    std::error_code ignored;
    if (folder.starts_with('/') && std::filesystem::is_regular_file(file, ignored) && ::access(file.c_str(), X_OK) == 0)
      return file;
  }
  return std::nullopt;
}

ProgramOutput run_child_program(const std::vector<std::string>& command, std::string_view input,
                                const Control& control) {
  const StreamFile in(input);
  const StreamFile out;
  const StreamFile errors;
  const std::vector<std::string> arguments(command.begin() + 1, command.end());
  std::error_code error;
  process::child child(process::exe = command[0], process::args = arguments, in.as_stream(STDIN_FILENO),
                       out.as_stream(STDOUT_FILENO), errors.as_stream(STDERR_FILENO), TieToParent(), kWayToStart,
                       error);
  if (error) fail_to_start(error);
  try {
    for (; child.running(error); std::this_thread::sleep_for(kWatchInterval)) control.check();
  } catch (...) {
    // The library's `terminate` does not wait for the end, and so leaves a zombie.
    ::kill(child.id(), SIGKILL);
    child.wait(error);
    throw;
  }
  return {out.content(), errors.content()};
}

}  // namespace flowrel::formats
