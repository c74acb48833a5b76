using Plumb.Kernels;
using Plumb.Method;

namespace Plumb.Coordinator.Matrices;

/// <summary>
/// Keeps the named matrices' most recently used factors in memory: as many as fit its bound, and always the last.
/// A factor that it lets go lives on for as long as a job uses it. It is thread-safe.
/// </summary>
internal sealed class RecentFactors(long boundBytes)
{
    private const long LargestBoundBytes = 384 << 20;

    /// <summary>The most recent last. Its lock guards the total too.</summary>
    private readonly List<Factor> _kept = [];
    private long _keptBytes;

    public static long UsualBoundBytes => Math.Min(MachineMemory.LimitBytes / 10, LargestBoundBytes);

    public void Use(Factor factor)
    {
        lock (_kept)
        {
            int place = PlaceOf(factor);
            if (place >= 0)
                _kept.RemoveAt(place);
            else
                _keptBytes += factor.Bytes;
            _kept.Add(factor);

            while (_keptBytes > boundBytes && _kept.Count > 1)
                LetGo(0);
        }
    }

    public void Forget(Factor factor)
    {
        lock (_kept)
        {
            int place = PlaceOf(factor);
            if (place >= 0)
                LetGo(place);
        }
    }

    private int PlaceOf(Factor factor) => _kept.FindLastIndex(kept => ReferenceEquals(kept, factor));

    private void LetGo(int place)
    {
        long bytes = _kept[place].Bytes;
        _kept.RemoveAt(place);
        _keptBytes -= bytes;
        DeadMemory.Note(bytes);
    }
}
