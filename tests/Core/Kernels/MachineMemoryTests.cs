using Plumb.Kernels;

namespace Plumb.Core.Tests;

public sealed class MachineMemoryTests
{
    private const long Physical = 64L << 30;
    private const string Unlimited = "9223372036854771712\n";
    private const string Second = "30 25 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";

    [Theory]
    [InlineData("max\n", "max\n", Physical)]
    [InlineData("1073741824\n", "max\n", 1L << 30)]
    [InlineData("max\n", "536870912\n", 1L << 29)]
    [InlineData("1073741824\n", "536870912\n", 1L << 29)]
    [InlineData("137438953472\n", "nonsense", Physical)]
    public void The_least_of_a_group_and_its_ancestors_counts(string own, string parent, long expected) =>
        Assert.Equal(expected, Limit(new()
        {
            ["/proc/self/cgroup"] = "0::/pods/one\n",
            ["/proc/self/mountinfo"] = "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n" + Second,
            ["/sys/fs/cgroup/pods/one/memory.max"] = own,
            ["/sys/fs/cgroup/pods/memory.max"] = parent,
            ["/sys/fs/cgroup/pods/other/memory.max"] = "4096\n",
        }));

    [Fact]
    public void A_container_with_its_own_namespace_has_the_limit_at_the_top() =>
        Assert.Equal(1L << 30, Limit(new()
        {
            ["/proc/self/cgroup"] = "0::/\n",
            ["/proc/self/mountinfo"] = Second,
            ["/sys/fs/cgroup/memory.max"] = "1073741824\n",
        }));

    [Theory]
    [InlineData("/", "/my groups/docker/abc/job")]
    [InlineData("/docker/abc", "/my groups/job")]
    public void The_first_version_is_found_below_the_root_of_its_mount(string root, string folder) =>
        Assert.Equal(1L << 28, Limit(new()
        {
            ["/proc/self/cgroup"] = "5:cpu:/elsewhere\n4:blkio,memory:/docker/abc/job\n0::/\n",
            ["/proc/self/mountinfo"] = "33 32 0:30 / /cpu rw - cgroup cgroup rw,cpu\n"
                + $"36 32 0:33 {root} /my\\040groups rw - cgroup cgroup rw,blkio,memory\n" + Second,
            ["/cpu/memory.limit_in_bytes"] = "4096\n",
            ["/my groups/memory.limit_in_bytes"] = Unlimited,
            [folder + "/memory.limit_in_bytes"] = "268435456\n",
        }));

    [Fact]
    public void The_first_version_tells_of_a_limit_above_the_mount() =>
        Assert.Equal(1L << 29, Limit(new()
        {
            ["/proc/self/cgroup"] = "4:memory:/pods/abc\n",
            ["/proc/self/mountinfo"] = "36 32 0:33 /pods/abc /memory rw - cgroup cgroup rw,memory\n",
            ["/memory/memory.limit_in_bytes"] = Unlimited,
            ["/memory/memory.stat"] = "cache 0\nhierarchical_memory_limit 536870912\n",
        }));

    [Fact]
    public void Without_groups_the_machine_decides() => Assert.Equal(Physical, Limit([]));

    [Fact]
    public void Mapped_files_do_not_count_as_held() => Assert.Equal(
        300 * 1024, MachineMemory.Held(_ => "VmRSS:\t  9300 kB\nRssAnon:\t   300 kB\nRssFile:\t  9000 kB\n"));

    [Fact]
    public void Physical_memory_is_read_in_kibibytes()
    {
        Assert.Equal(2048 * 1024, MachineMemory.Physical(_ => "MemTotal:       2048 kB\nMemFree:  1 kB\n"));
        Assert.Null(MachineMemory.Physical(_ => null));
    }

    [Fact]
    public void This_process_has_no_less_than_its_heap_may_take() => Assert.InRange(
        MachineMemory.LimitBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, MachineMemory.PhysicalBytes);

    private static long Limit(Dictionary<string, string> files) =>
        MachineMemory.Limit(files.GetValueOrDefault, Physical);
}
