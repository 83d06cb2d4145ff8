using System.Runtime.CompilerServices;

namespace Wavegraph.Numerics;

/// <summary>Keeps the promise that a link is finite or lost, after arithmetic that can leave the range of a float.</summary>
public static class LostLinks
{
    /// <summary>The frame itself, or with a warning a copy in which the links that overflowed are lost.</summary>
    [MethodImpl(Simd.Hot)]
    public static CsiFrame WithoutOverflow(this CsiFrame frame, NodeContext context)
    {
        if (Simd.AreFinite(frame.Real) && Simd.AreFinite(frame.Imaginary))
            return frame;
        for (var link = 0; link < frame.Links; link++)
        {
            if (HasOverflowed(frame, link))
                return Mended(frame, context);
        }

        return frame;
    }

    [MethodImpl(Simd.Hot)]
    private static bool HasOverflowed(CsiFrame frame, int link)
    {
        if (!frame.IsLost(link))
            return !Simd.AreFinite(frame.RealOf(link)) || !Simd.AreFinite(frame.ImaginaryOf(link));
        foreach (var value in frame.RealOf(link))
        {
            if (!float.IsNaN(value))
                return true;
        }

        return false;
    }

    private static CsiFrame Mended(CsiFrame frame, NodeContext context)
    {
        context.Warn("Some values are too large or too small to compute with, and their links count as lost. Scale the CSI nearer to 1.");
        var isLost = Enumerable.Range(0, frame.Links).Select(link => HasOverflowed(frame, link)).ToList();
        return CsiFrame
            .Create(frame.Links, frame.Subcarriers, (link, bin) => isLost[link] ? System.Numerics.Complex.NaN : frame[link, bin])
            .WithReadingsOf(frame);
    }
}
