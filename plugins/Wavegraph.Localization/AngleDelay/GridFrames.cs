using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.AngleDelay;

/// <summary>Frames as [place on the array, place on the comb].</summary>
internal sealed record GridFrames(EvenGrid Antennas, EvenGrid Comb)
{
    /// <summary>The frame in the grids' order, with zeros for their gaps and for lost links. As a rule it is the same frame.</summary>
    [MethodImpl(Simd.Hot)]
    public CsiFrame Arrange(CsiFrame frame)
    {
        var isReady = Antennas.IsPlain && Comb.IsPlain;
        for (var link = 0; link < frame.Links; link++)
            isReady &= !frame.IsLost(link);
        if (isReady)
            return frame;

        var arranged = CsiFrame.Create(Antennas.Places, Comb.Places, out var real, out var imaginary);
        for (var link = 0; link < frame.Links; link++)
        {
            if (frame.IsLost(link))
                continue;
            for (var i = 0; i < frame.Subcarriers; i++)
            {
                var to = Antennas.PlaceOf[link] * Comb.Places + Comb.PlaceOf[i];
                (real[to], imaginary[to]) = (frame.RealOf(link)[i], frame.ImaginaryOf(link)[i]);
            }
        }

        return arranged;
    }
}
