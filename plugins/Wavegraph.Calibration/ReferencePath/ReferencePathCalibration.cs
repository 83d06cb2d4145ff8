using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Calibration.ReferencePath;

/// <summary>Removes each frame's timing, phase and gain error by putting the direct path back where the site says that it is.</summary>
/// <remarks>
/// The errors must be common to a radio's antennas, and the direct path must be the strongest in a beam that is steered at the
/// transmitter, so nobody may block it. It comes out with its true delay and phase, and an amplitude of 1.
/// </remarks>
[Node("calibration.reference-path", Prompt = true), Gives(Facts.CoherentOverTime)]
public sealed class ReferencePathCalibration : Transform<CsiFrame, CsiFrame>
{
    private DirectPath[] paths = [];

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        if (site.Transmitters.Count == 0)
            throw new InputException(
                "The site has no transmitter, so there is no direct path to refer to. List it under \"transmitters\"."
            );
        if (input.Facts.GetValueOrDefault(Facts.StaticRemoved))
            throw new InputException(
                "The direct path was removed with the other static paths. Put this node before the one that removes them."
            );
        paths =
        [
            .. site
                .Links.Index()
                .GroupBy(link => (link.Item.Transmitter, site.Radios.FirstOrDefault(radio => radio.Receivers.Contains(link.Item.Receiver))))
                .Select(links => new DirectPath(site, [.. links.Select(link => link.Index)])),
        ];
        return input;
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        var frame = CsiFrame.Create(message.Links, message.Subcarriers, out var real, out var imaginary);
        foreach (var path in paths)
            path.Restore(message, real, imaginary);
        output.Send(frame.WithoutOverflow(Context));
    }
}
