using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Radios.Captures;

/// <summary>Where one link of a frame comes from in its radio's packets.</summary>
internal readonly record struct FrameRow(int Link, int Antenna, int Stream);

/// <summary>
/// Joins radios' packets into frames. A frame takes the earliest packet that is left and every other radio's next one, if that
/// comes within half a nominal interval. No packet is dropped, and a radio that has none is lost in that frame.
/// </summary>
internal sealed class FrameJoiner(
    PacketCursor[] radios,
    IEnumerable<List<FrameRow>> rowsOfRadios,
    int links,
    double rate,
    NodeContext context
)
{
    // Loggers that are started and stopped by hand leave a little at each end.
    private const double LeastOverlap = 0.5,
        MostMissingShare = 0.1,
        MostMissingSeconds = 2;

    // In seconds.
    private const double NotableDrift = 0.005;

    private readonly FrameRow[][] rows = [.. rowsOfRadios.Select(ofRadio => ofRadio.ToArray())];
    private readonly int subcarriers = radios[0].Capture.OffsetsHz.Count;
    private readonly bool[] isFilled = new bool[links];

    // Live radios are on the run's clock already.
    private readonly bool followsDrift = Array.TrueForAll(radios, radio => radio.Capture is { HasClock: true, IsLive: false });
    private long otherBands;

    public IEnumerable<Timed<CsiFrame>> Frames()
    {
        try
        {
            Array.ForEach(radios, radio => radio.Advance());
            while (true)
            {
                if (PacketCursor.MustWait(radios, 0.5 / rate))
                    yield return default;
                else if (Next() is { IsIdle: false } frame)
                    yield return frame;
                else
                    break;
            }

            CheckOverlap();
            foreach (var radio in radios.Where(radio => Math.Abs(radio.Drift.Correction) > NotableDrift))
                context.Note($"The clock of {radio.Capture.Name} drifted by {-1000 * radio.Drift.Correction:0} ms, which was taken out.");
        }
        finally
        {
            if (otherBands > 0)
                context.Warn(
                    $"{Words.Count(otherBands, "packet")} with another bandwidth than most were left out. " + "Fix the sender's bandwidth."
                );
            Array.ForEach(radios, radio => radio.Dispose());
        }
    }

    [MethodImpl(Simd.Hot)]
    private Timed<CsiFrame> Next()
    {
        var time = double.PositiveInfinity;
        foreach (var radio in radios)
            time = Math.Min(time, radio.Time);
        if (double.IsInfinity(time))
            return default;

        PacketCursor.MarkPassed(radios, time);
        if (followsDrift)
            FollowDrift();
        var frame = CsiFrame.Create(links, subcarriers, out var real, out var imaginary);
        var (powers, sender) = (new float[radios.Length], (long?)null);
        for (var i = 0; i < radios.Length; i++)
        {
            powers[i] = float.NaN;
            if (radios[i].Time - time > 0.5 / rate)
                continue;
            (powers[i], sender) = ((float)radios[i].Packet!.PowerDbm, sender ?? radios[i].Packet!.Sender);
            if (radios[i].Capture.Band.ColumnsOf(radios[i].Packet!) is { } columns)
                Copy(radios[i].Packet!, rows[i], columns, real, imaginary);
            else
                otherBands++;
            radios[i].Advance();
        }

        for (var link = 0; link < links; link++)
        {
            if (!isFilled[link])
            {
                real.Slice(link * subcarriers, subcarriers).Fill(float.NaN);
                imaginary.Slice(link * subcarriers, subcarriers).Fill(float.NaN);
            }

            isFilled[link] = false;
        }

        return new(time, frame.WithReception(new(powers, sender)));
    }

    [MethodImpl(Simd.Inline)]
    private void FollowDrift()
    {
        for (var i = 1; i < radios.Length; i++)
        {
            if (radios[i].Time - radios[0].Time is var late && Math.Abs(late) < 0.5 / rate)
                radios[i].Drift.Add(late);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Copy(CsiPacket packet, FrameRow[] targets, int[] columns, Span<float> real, Span<float> imaginary)
    {
        var (antennas, csi, scale) = (packet.Antennas as int[] ?? [.. packet.Antennas], packet.Csi, (float)packet.Scale);
        var streams = csi.Links / antennas.Length;
        foreach (var (link, antenna, stream) in targets)
        {
            var stored = 0;
            while (stored < antennas.Length && antennas[stored] != antenna)
                stored++;
            if (stored == antennas.Length || stream >= streams)
                continue;
            CopyRow(csi.RealOf(stored * streams + stream), columns, scale, real[(link * subcarriers)..]);
            CopyRow(csi.ImaginaryOf(stored * streams + stream), columns, scale, imaginary[(link * subcarriers)..]);
            isFilled[link] = true;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void CopyRow(ReadOnlySpan<float> stored, int[] columns, float scale, Span<float> into)
    {
        if (columns.Length == 0)
            Simd.Scale(stored, scale, into);
        for (var i = 0; i < columns.Length; i++)
            into[i] = scale * stored[columns[i]];
    }

    private void CheckOverlap()
    {
        var shared = radios.Min(radio => radio.Reached) - radios.Max(radio => radio.Capture.Start);
        var whole = radios.Max(radio => radio.Reached) - radios.Min(radio => radio.Capture.Start);
        if (shared >= LeastOverlap * whole)
        {
            CheckSilences();
            return;
        }

        var spans = string.Join(
            ", ",
            radios.Select(radio => $"{radio.Capture.Name} runs from {radio.Capture.Start:0.#} to {radio.Reached:0.#} s")
        );
        context.Warn(
            $"The captures {(shared > 0 ? $"overlap for only {shared:0.#} of {whole:0.#} s" : "do not overlap")}: {spans}. "
                + "A track needs the radios at once. Check \"startOffset\", and that the files belong to one recording."
        );
    }

    private void CheckSilences()
    {
        var longest = radios.Max(radio => radio.Heard);
        foreach (var radio in radios.Where(radio => longest - radio.Heard > Math.Max(MostMissingSeconds, MostMissingShare * longest)))
            context.Warn(
                $"{radio.Capture.Name} has packets for only {radio.Heard:0.#} s, from {radio.Capture.Start:0.#} to {radio.Reached:0.#} s, "
                    + $"and another radio for {longest:0.#} s. The track is worse without it. Check that its logger ran throughout."
            );
    }
}
