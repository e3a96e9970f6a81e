#include <flowrel/control.hpp>

#include "stdlib/solver/model/platform.hpp"
#include "tests/interpreter/checks.hpp"

namespace flowrel::testing {
namespace {

/// Runs the model, which calls `each(f, xs)`, with that as a comprehension and as parallel_map, and compares.
Finished expect_as_comprehension(const std::string& model) {
  const Workspace folder;
  folder.write("net.sfn", "network g { source s; sink t; arc s -> t capacity 7 }");
  const auto run = [&](const std::string& each) {
    folder.write("m.sfn", "fn each(f, xs) = " + each + '\n' + model);
    Finished finished = run_flowrel({.arguments = {"m.sfn", "--threads", "4"}, .folder = folder.path()});
    // The two differ only in the column at which the first line calls f.
    const std::size_t call = finished.err.find("called at m.sfn:1:");
    if (call != std::string::npos) finished.err.erase(call, finished.err.find('\n', call) - call);
    return finished;
  };
  const Finished in_turn = run("[f(x) for x in xs]");
  Finished shared = run("parallel_map(f, xs)");
  EXPECT_EQ(shared.out, in_turn.out);
  EXPECT_EQ(shared.err, in_turn.err);
  EXPECT_EQ(shared.status, in_turn.status);
  return shared;
}

TEST(ParallelMap, GivesTheComprehensionsResults) {
  const Finished run = expect_as_comprehension(R"(
let line = {0: 0.1, 1: 0.2, 2: 0.7}
each(fn(d) = [reliability(grid(3, 3, line), d), exp(-d), estimate(bridge(line), d, samples: 100).value], 1..4)
each(fn(n) = sum(each(fn(k) = k * n, 1..n)), 1..30)
each(fn(key) = key, {"a": 1, "b": 2}); each(abs, []); each(abs, [-1])
fn deep(n) = if n == 0 then 0 else 1 + deep(n - 1)
each(deep, [1000, 1001]))");
  EXPECT_EQ(run.status, 0) << run.err;
}

TEST(ParallelMap, ReportsTheFirstErrorInListOrder) {
  const Finished run = expect_as_comprehension(R"(
fn slowly(n) = if len([1 for i in 1..30000]) > 0 then error("item {n}") else 0
fn item(n) = if n == 1 then n else if n == 2 then slowly(n) else if n == 3 then 1 / 0
  else [1 for i in 1..10^6, j in 1..10^6 if false]
each(item, 1..4))");
  EXPECT_TRUE(mentions(run.err, "m.sfn:3:55: error: item 2"));
  EXPECT_TRUE(mentions(run.err, "in item"));
}

TEST(ParallelMap, WarnsInListOrderAndOnlyOfItemsBeforeAnError) {
  const Finished run = expect_as_comprehension(R"(
network one() { source s; sink t; arc s -> middle capacity 1; arc s -> middle capacity 1; arc midle -> t capacity 1 }
network two() { source s; sink t; arc s -> centre capacity 1; arc s -> centre capacity 1; arc cetre -> t capacity 1 }
network six() { source s; sink t; arc s -> border capacity 1; arc s -> border capacity 1; arc boder -> t capacity 1 }
each(fn(make) = max_flow(make()), [two, one, two, 0, six]))");
  EXPECT_LT(run.err.find("'cetre'"), run.err.find("'midle'"));
  EXPECT_TRUE(mentions(run.err, "'midle'"));
  EXPECT_FALSE(mentions(run.err, "'boder'"));
}

TEST(ParallelMap, WritesFilesAndLoadsModelsInTurn) {
  const Finished run = expect_as_comprehension(R"(
each(fn(n) = [save(series(1, n), "g.json"), max_flow(load("g.json"))][2], 1..12)
each(fn(n) = if n > 2 then max_flow(load("net.sfn")) else n, 1..5))");
  EXPECT_TRUE(mentions(run.out, "[1, 2, 7, 7, 7]"));
}

TEST(ParallelMap, SharesLazyListsAndReturnsThem) {
  const Finished run = run_text(R"(let wide = diophantine(2, repeat(1, 170))
let lists = parallel_map(fn(n) = [wide[14000 + n], diophantine(2, repeat(1, 170 + n))], 1..2)
assert lists[2][1] == wide[14002] and len(lists[2][2]) == choose(172, 2))",
                                {"--threads", "2"});
  EXPECT_EQ(run.status, 0) << run.err;
}

TEST(ParallelMap, StopsAtTheTimeLimitAndOnCtrlC) {
  const std::string endless = "1; parallel_map(fn(n) = [1 for i in 1..10^6, j in 1..10^6 if false], 1..9)";
  EXPECT_EQ(run_text(endless, {"--threads", "3", "--time-limit", "0.2"}).status, 3);
  const Finished run = run_flowrel({.arguments = {"--threads", "3", "-e", endless}, .interrupt_after = 0.05});
  EXPECT_TRUE(mentions(run.err, "interrupted"));
}

#ifdef __linux__
TEST(Platform, FindsTheTightestCpuQuotaInEitherVersionOfCgroups) {
  const Workspace root;
  EXPECT_EQ(platform::cpu_quota(root.path()), std::nullopt);
  root.write("proc/self/cgroup", "0::/job/step:1\n");
  root.write("sys/fs/cgroup/job/step:1/cpu.max", "max 100000\n");
  EXPECT_EQ(platform::cpu_quota(root.path()), std::nullopt);
  root.write("sys/fs/cgroup/cpu.max", "800000 100000\n");
  root.write("sys/fs/cgroup/job/cpu.max", "250000 100000\n");
  EXPECT_EQ(platform::cpu_quota(root.path()), 3);

  root.write("proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/box\n3:memory:/box\n");
  root.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  root.write("sys/fs/cgroup/cpu/box/cpu.cfs_quota_us", "50000\n");
  root.write("sys/fs/cgroup/cpu/box/cpu.cfs_period_us", "100000\n");
  root.write("sys/fs/cgroup/memory/box/memory.limit_in_bytes", "1048576\n");
  EXPECT_EQ(platform::cpu_quota(root.path()), 1);
  EXPECT_EQ(platform::available_bytes(root.path()), 1048576U);
}

TEST(Platform, AContainerOffersOnlyWhatIsNotInUse) {
  const Workspace root;
  root.write("proc/self/cgroup", "0::/job\n");
  root.write("sys/fs/cgroup/job/memory.max", "512000\n");
  root.write("sys/fs/cgroup/job/memory.current", "400000\n");
  root.write("sys/fs/cgroup/job/memory.stat", "anon 320000\nfile 80000\ninactive_file 50000\nactive_file 20000\n");
  EXPECT_EQ(platform::available_bytes(root.path()), 182000U);
  root.write("sys/fs/cgroup/memory.max", "900000\n");
  root.write("sys/fs/cgroup/memory.current", "950000\n");
  EXPECT_EQ(platform::available_bytes(root.path()), 0U);

  root.write("proc/self/cgroup", "3:memory:/\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "512000\n");
  root.write("sys/fs/cgroup/memory/memory.usage_in_bytes", "400000\n");
  root.write("sys/fs/cgroup/memory/memory.stat", "active_file 1\ntotal_inactive_file 3000\ntotal_active_file 5000\n");
  EXPECT_EQ(platform::available_bytes(root.path()), 120000U);
}

TEST(Platform, DefaultThreadsFollowTheAffinity) {
  cpu_set_t all;
  cpu_set_t one;
  ASSERT_EQ(sched_getaffinity(0, sizeof all, &all), 0);
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
  EXPECT_EQ(Control().threads(), 1);
  sched_setaffinity(0, sizeof all, &all);
}

TEST(Platform, MeasuresMemoryWithoutProc) {
  const Workspace empty;
  const std::vector<char> block(std::size_t{64} << 20U, 1);
  EXPECT_GE(platform::resident_bytes(empty.path()), block.size());
}
#endif

}  // namespace
}  // namespace flowrel::testing
