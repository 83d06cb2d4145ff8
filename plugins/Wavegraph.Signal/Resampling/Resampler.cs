using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Resampling;

/// <summary>Linear interpolation of each link onto a grid that starts at the first frame.</summary>
internal sealed class Resampler(double rate, double maxGap, int links, int subcarriers, Action<CsiFrame, double> send)
{
    // Of a longer silence on all links only this much is sent, which outlasts any window. A clock that leaps costs nothing.
    private const double LongestSilenceSent = 10;

    // Times that were meant to be on the grid may miss it by rounding.
    private const double Tolerance = 1e-9;

    // Beyond this a double cannot tell one grid point from the next.
    private const double MostSteps = 1e15;

    private readonly Queue<Timed<CsiFrame>>[] ahead = [.. Enumerable.Range(0, links).Select(_ => new Queue<Timed<CsiFrame>>())];
    private readonly Timed<CsiFrame>[] behind = new Timed<CsiFrame>[links];

    // The last frame, if it had every link. The links' own records then lag.
    private Timed<CsiFrame> passed;
    private double start = double.NaN,
        latest;
    private long next;

    private double NextTime => start + next / rate;

    [MethodImpl(Simd.Hot)]
    public void Add(CsiFrame frame, double time)
    {
        if (Math.Abs(time) * rate > MostSteps)
            throw new InputException(
                $"A frame has the time {time:G3} s, too large to count steps of the grid from. Give times in seconds."
            );
        if (double.IsNaN(start))
            start = latest = time;
        if (time - latest > LongestSilenceSent + maxGap)
        {
            TakeUpPassed();
            while (NextTime < latest + LongestSilenceSent)
                SendNext();
            next = (long)Math.Ceiling((time - start) * rate);
        }

        latest = time;
        var isWhole = IsWhole(frame);
        if (isWhole && Math.Abs(time - NextTime) <= Tolerance)
            SendNext(frame);
        else if (isWhole && !passed.IsIdle && time - passed.Time <= maxGap)
            SendSincePassed(frame, time);
        else
            SendLinkByLink(frame, time);
        if (isWhole)
            passed = new(time, frame);
    }

    /// <summary>The earliest that it can still send, if no frame comes before this time.</summary>
    public double Earliest(double time) => double.IsNaN(start) ? time : NextTime;

    public void Flush()
    {
        TakeUpPassed();
        while (NextTime <= latest + Tolerance)
            SendNext();
    }

    [MethodImpl(Simd.Hot)]
    private void SendSincePassed(CsiFrame frame, double time)
    {
        while (NextTime is var at && at <= time + Tolerance)
        {
            var between = CsiFrame.Create(links, subcarriers, out var real, out var imaginary);
            var share = (float)Math.Min(1, (at - passed.Time) / (time - passed.Time));
            Lerp(passed.Value.Real, frame.Real, share, real);
            Lerp(passed.Value.Imaginary, frame.Imaginary, share, imaginary);
            SendNext(between);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void SendLinkByLink(CsiFrame frame, double time)
    {
        TakeUpPassed();
        for (var link = 0; link < links; link++)
        {
            if (!frame.IsLost(link))
                ahead[link].Enqueue(new(time, frame));
        }

        while (NextTime <= time + Tolerance && IsSettled())
            SendNext();
    }

    /// <summary>Whether nothing that is still to come could change the next grid point.</summary>
    [MethodImpl(Simd.Hot)]
    private bool IsSettled()
    {
        var time = NextTime;
        for (var link = 0; link < links; link++)
        {
            if (!SkipTo(time, link) && !behind[link].IsIdle && latest - behind[link].Time <= maxGap)
                return false;
        }

        return true;
    }

    /// <summary>Passes a link's samples before this time, and says whether one is left at or after it.</summary>
    [MethodImpl(Simd.Inline)]
    private bool SkipTo(double time, int link)
    {
        var samples = ahead[link];
        while (samples.Count > 0 && samples.Peek().Time < time - Tolerance)
            behind[link] = samples.Dequeue();
        return samples.Count > 0;
    }

    [MethodImpl(Simd.Hot)]
    private void SendNext() => SendNext(Interpolate(NextTime));

    [MethodImpl(Simd.Inline)]
    private void SendNext(CsiFrame frame)
    {
        send(frame, NextTime);
        next++;
    }

    [MethodImpl(Simd.Inline)]
    private static void Lerp(ReadOnlySpan<float> from, ReadOnlySpan<float> to, float share, Span<float> into)
    {
        for (var i = 0; i < from.Length; i++)
            into[i] = float.Lerp(from[i], to[i], share);
    }

    [MethodImpl(Simd.Inline)]
    private bool IsWhole(CsiFrame frame)
    {
        var link = 0;
        while (link < links && !frame.IsLost(link))
            link++;
        return link == links;
    }

    [MethodImpl(Simd.Inline)]
    private void TakeUpPassed()
    {
        for (var link = 0; link < links && !passed.IsIdle; link++)
        {
            ahead[link].Clear();
            behind[link] = passed;
        }

        passed = default;
    }

    [MethodImpl(Simd.Hot)]
    private CsiFrame Interpolate(double time)
    {
        var frame = CsiFrame.Create(links, subcarriers, out var real, out var imaginary);
        for (var link = 0; link < links; link++)
        {
            var after = SkipTo(time, link) ? ahead[link].Peek() : default;
            var before = !after.IsIdle && after.Time <= time + Tolerance ? after : behind[link];
            var first = link * subcarriers;
            if (after.IsIdle || before.IsIdle || after.Time - before.Time > maxGap)
            {
                real.Slice(first, subcarriers).Fill(float.NaN);
                imaginary.Slice(first, subcarriers).Fill(float.NaN);
                continue;
            }

            var share = after.Time > before.Time ? (float)((time - before.Time) / (after.Time - before.Time)) : 0;
            Lerp(before.Value.RealOf(link), after.Value.RealOf(link), share, real[first..]);
            Lerp(before.Value.ImaginaryOf(link), after.Value.ImaginaryOf(link), share, imaginary[first..]);
        }

        return frame;
    }
}
