using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.RoundTrip.Cancellation;

/// <summary>Takes out of round-trip CSI (RTCSI) the phase that the carrier offset gathers over the jitter between request and response.</summary>
/// <remarks>
/// The jitter comes from the two devices' receive times, and the offset is the mean of the asker's latest readings, so no frame
/// is held back. For a tracked device, the output is what one way would give at twice the carrier. After Shi et al., ML-Track, Eq. 16-18.
/// </remarks>
[
    Node("round-trip.cancel-phase-noise", Prompt = true),
    Needs(RoundTripFacts.Product),
    Gives(Facts.CoherentOverTime),
    Lacks(RoundTripFacts.Product)
]
public sealed class PhaseNoiseCancellation : Transform<CsiFrame, CsiFrame>
{
    private JitterPhase[] phases = [];
    private float[] turns = [],
        cos = [],
        sin = [];

    /// <summary>How many readings of the carrier offset are averaged.</summary>
    [Parameter(Unit = "frames", Min = 1, Max = 1_000_000)]
    public int Window { get; init; } = 256;

    protected override StreamHeader Open(StreamHeader input)
    {
        // Other frames have clocks too, which mean something else, so an unknown fact must not pass here.
        if (!input.Facts.GetValueOrDefault(RoundTripFacts.Product))
            throw new InputException("It takes round-trip products, and these frames are not. Put round-trip.product before it.");
        var site = input.GetSite();
        phases = [.. site.Links.Select(_ => new JitterPhase(site.CarrierHz, Window))];
        var padded = Simd.Padded(phases.Length);
        (turns, cos, sin) = (new float[padded], new float[padded], new float[padded]);

        // A tracked device's own motion turns the phase on the way there and on the way back.
        return site.Transmitters.Count > 0 ? input : input.WithPart(site with { CarrierHz = 2 * site.CarrierHz });
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        if (!message.HasReadings())
        {
            throw new InputException(
                "The frames have no receive times or no carrier offsets. "
                    + "Add clock.npy and cfo.npy to the recording, or give --input the capture itself. "
                    + "With times alone, put round-trip.offset-from-drift before this node."
            );
        }

        for (var link = 0; link < phases.Length; link++)
        {
            var (lag, offset) = (message.Clocks[link], message.CarrierOffsets[link]);
            turns[link] = message.IsLost(link) || !double.IsFinite(lag + offset) ? float.NaN : (float)phases[link].Next(Time, lag, offset);
        }

        for (var i = 0; i < turns.Length / Simd.Lanes; i++)
            (Simd.Vectors(cos.AsSpan())[i], Simd.Vectors(sin.AsSpan())[i]) = Simd.Phasor(Vector256.Create(turns, i * Simd.Lanes));

        var frame = CsiFrame.Create(message.Links, message.Subcarriers, out var real, out var imaginary);
        ReadOnlySpan<float> x = message.Real,
            y = message.Imaginary;
        for (var link = 0; link < phases.Length; link++)
        {
            for (var i = link * message.Subcarriers; i < (link + 1) * message.Subcarriers; i++)
                (real[i], imaginary[i]) = (x[i] * cos[link] + y[i] * sin[link], y[i] * cos[link] - x[i] * sin[link]);
        }

        output.Send(frame);
    }
}
