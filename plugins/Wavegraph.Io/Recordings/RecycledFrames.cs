using System.Collections;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Io.Recordings;

/// <summary>A stream that reads into the frames of its pool.</summary>
internal sealed class RecycledFrames(int links, int subcarriers, Func<FramePool, IEnumerable<Timed<CsiFrame>>> read)
    : FramePool(links, subcarriers),
        IEnumerable<Timed<CsiFrame>>
{
    public IEnumerator<Timed<CsiFrame>> GetEnumerator() => read(this).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
