#include "stdlib/solver/model/platform.hpp"

#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __APPLE__
#include <mach/mach.h>
#include <malloc/malloc.h>
#else
#include <malloc.h>
#include <sched.h>
#endif

#include <algorithm>
#include <fstream>
#include <limits>
#include <map>
#include <thread>
#include <vector>

namespace flowrel::platform {
namespace {

std::size_t physical_bytes() { return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE); }

int all_cores() { return static_cast<int>(std::max(std::thread::hardware_concurrency(), 1U)); }

}  // namespace

#ifdef __APPLE__

std::size_t resident_bytes(const std::string& /*root*/) {
  task_vm_info_data_t info{};
  mach_msg_type_number_t count = TASK_VM_INFO_COUNT;
  task_info(mach_task_self(), TASK_VM_INFO, reinterpret_cast<task_info_t>(&info), &count);
  return info.phys_footprint;
}

std::size_t available_bytes(const std::string& /*root*/) { return physical_bytes(); }

void release_freed_memory() { malloc_zone_pressure_relief(nullptr, 0); }

std::optional<int> cpu_quota(const std::string& /*root*/) { return std::nullopt; }

int usable_cores() { return all_cores(); }

Stack stack_of_this_thread() {
  return {reinterpret_cast<std::uintptr_t>(pthread_get_stackaddr_np(pthread_self())),
          pthread_get_stacksize_np(pthread_self())};
}

#else

namespace {

/// The folders of the process's control groups for one controller, and of all the groups above them, in either version
/// of cgroups. A container sees its own group at the top.
std::vector<std::string> cgroup_folders(const std::string& root, const std::string& controller) {
  std::vector<std::string> folders;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    // A line is ID:CONTROLLERS:PATH, and version 2 lists no controllers.
    const std::size_t first = line.find(':');
    const std::size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const std::string controllers = ',' + line.substr(first + 1, second - first - 1) + ',';
    const bool is_unified = second == first + 1;
    if (!is_unified && controllers.find(',' + controller + ',') == std::string::npos) continue;
    const std::string mount = root + "/sys/fs/cgroup" + (is_unified ? "" : '/' + controller);
    for (std::string group = line.substr(second + 1) + '/'; group.starts_with('/');) {
      group.resize(group.rfind('/'));
      folders.push_back(mount + group);
    }
  }
  return folders;
}

/// What a control group uses, less the cached files that the system drops to make room.
std::uint64_t held_in_cgroup(const std::string& folder, const char* use_file) {
  std::uint64_t used = 0;
  std::ifstream(folder + use_file) >> used;
  std::map<std::string, std::uint64_t> statistics;
  std::ifstream lines(folder + "/memory.stat");
  for (std::string name; lines >> name;) lines >> statistics[name];
  // Version 1 counts the groups below this one only under these names.
  const std::string prefix = statistics.contains("total_active_file") ? "total_" : "";
  return used - std::min(used, statistics[prefix + "active_file"] + statistics[prefix + "inactive_file"]);
}

/// For where /proc is not mounted.
std::size_t resident_bytes_without_proc() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const std::size_t peak = static_cast<std::size_t>(usage.ru_maxrss) * 1024;
#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
  // The peak never falls, and the allocator's count includes pages that were never touched, so take the lesser.
  const struct mallinfo2 heap = mallinfo2();
  if (heap.arena > 0) return std::min(peak, heap.uordblks + heap.hblkhd);
#endif
  return peak;
}

}  // namespace

std::size_t resident_bytes(const std::string& root) {
  std::size_t mapped = 0;
  std::size_t resident = 0;
  if (std::ifstream(root + "/proc/self/statm") >> mapped >> resident) return resident * sysconf(_SC_PAGESIZE);
  return resident_bytes_without_proc();
}

std::size_t available_bytes(const std::string& root) {
  std::size_t available = physical_bytes();
  std::ifstream info(root + "/proc/meminfo");
  for (std::string word; info >> word;) {
    if (std::size_t kibibytes = 0; word == "MemAvailable:" && info >> kibibytes) available = kibibytes * 1024;
  }
  for (const std::string& folder : cgroup_folders(root, "memory")) {
    for (const auto& [limit_file, use_file] :
         {std::pair{"/memory.max", "/memory.current"}, {"/memory.limit_in_bytes", "/memory.usage_in_bytes"}}) {
      if (std::uint64_t limit = 0; std::ifstream(folder + limit_file) >> limit)
        available = std::min<std::uint64_t>(available, limit - std::min(limit, held_in_cgroup(folder, use_file)));
    }
  }
  return available;
}

void release_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

std::optional<int> cpu_quota(const std::string& root) {
  std::optional<int> tightest;
  for (const std::string& folder : cgroup_folders(root, "cpu")) {
    // Both are microseconds. No quota is written as "max" in version 2, and as -1 in version 1.
    std::int64_t quota = 0;
    std::int64_t period = 0;
    if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
      std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
      std::ifstream(folder + "/cpu.cfs_period_us") >> period;
    }
    if (quota <= 0 || period <= 0) continue;
    const std::int64_t cores = (quota - 1) / period + 1;
    tightest = static_cast<int>(std::min<std::int64_t>(cores, tightest.value_or(std::numeric_limits<int>::max())));
  }
  return tightest;
}

int usable_cores() {
  static const std::optional<int> quota = cpu_quota();
  cpu_set_t allowed;
  const int cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : all_cores();
  return std::min(cores, quota.value_or(cores));
}

Stack stack_of_this_thread() {
  if (pthread_attr_t attributes; pthread_getattr_np(pthread_self(), &attributes) == 0) {
    void* bottom = nullptr;
    std::size_t size = 0;
    pthread_attr_getstack(&attributes, &bottom, &size);
    pthread_attr_destroy(&attributes);
    return {reinterpret_cast<std::uintptr_t>(bottom) + size, size};
  }
  // That fails only for the main thread without /proc, and the main thread's stack follows the ulimit.
  rlimit limit{};
  getrlimit(RLIMIT_STACK, &limit);
  return {reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)), limit.rlim_cur};
}

#endif

}  // namespace flowrel::platform
