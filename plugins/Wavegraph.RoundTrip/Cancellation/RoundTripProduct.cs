using System.Runtime.CompilerServices;
using Wavegraph.Numerics;
using Wavegraph.RoundTrip.Devices;

namespace Wavegraph.RoundTrip.Cancellation;

/// <summary>Multiplies each exchange's request by its response, in which the two devices' oscillators all but cancel.</summary>
/// <remarks>
/// Links 2l and 2l+1 become link l, which is lost if either is. Its clock is the asker's receive time less the responder's, and
/// its carrier offset is the asker's reading. The node also says how much of each exchange was lost, and when one fell silent.
/// This is the round-trip CSI (RTCSI) of Shi et al., ML-Track, Eq. 10.
/// </remarks>
[
    Node("round-trip.product", Prompt = true),
    Gives(RoundTripFacts.Product),
    Lacks(Facts.CoherentOverTime, Facts.CoherentAcrossAntennas, Facts.CoherentWithinRadios)
]
public sealed class RoundTripProduct : Transform<CsiFrame, CsiFrame>
{
    private LossTally losses = null!;

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = input.GetSite();
        var exchanges = RingSite.ExchangesOf(site)
            ?? AnchorsOf(site)
            ?? throw new InputException(
                "The input's links are not round trips. "
                    + "List each exchange under \"links\" in the site as [asker, responder], [responder, asker], "
                    + "or for a tracked device each anchor twice under \"receivers\"."
            );
        losses = new(exchanges, input.Rate, Context);
        return input.WithFramesOf(site with { Links = [.. site.Links.Where((_, link) => link % 2 == 0)] });
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        var (exchanges, width) = (message.Links / 2, message.Subcarriers);
        var product = CsiFrame.Create(exchanges, width, out var real, out var imaginary);
        ReadOnlySpan<float> x = message.Real,
            y = message.Imaginary;
        for (var exchange = 0; exchange < exchanges; exchange++)
        {
            for (int at = exchange * width, there = 2 * at, back = there + width; at < (exchange + 1) * width; at++, there++, back++)
                (real[at], imaginary[at]) = (x[there] * x[back] - y[there] * y[back], x[there] * y[back] + y[there] * x[back]);
        }

        losses.Add(product, Time);
        output.Send(message.Clocks.IsEmpty ? product : WithReadings(product, message));
    }

    protected override void Finish() => losses.Report();

    private static (int Asker, int Responder)[]? AnchorsOf(Site site) =>
        site.Transmitters.Count == 0 && site.Receivers.Chunk(2).All(pair => pair is [var there, var back] && there == back)
            ? [.. Enumerable.Range(0, site.Links.Count / 2).Select(anchor => (LossTally.Device, anchor))]
            : null;

    [MethodImpl(Simd.Hot)]
    private static CsiFrame WithReadings(CsiFrame product, CsiFrame packets)
    {
        var (lags, offsets) = (new double[product.Links], packets.HasReadings() ? new float[product.Links] : null);
        for (var i = 0; i < lags.Length; i++)
        {
            lags[i] = packets.Clocks[2 * i + 1] - packets.Clocks[2 * i];
            offsets?[i] = packets.CarrierOffsets[2 * i + 1];
        }

        return product.WithReadings(lags, offsets);
    }
}
