using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Selection;

/// <summary>Blanks the windows in which nothing moves, so that later nodes find no targets in noise.</summary>
/// <remarks>
/// An echo turns steadily from one frame to the next, and noise and phase jitter do not. The gate measures that steadiness,
/// from 0 for noise to 1 for a single echo, and averages it over the links. It needs no power level and no recording of the empty room.
/// </remarks>
[Node("signal.motion-gate", Prompt = true), Needs(Facts.CoherentOverTime, Facts.StaticRemoved)]
public sealed class MotionGate : Transform<CsiWindow, CsiWindow>
{
    private const int FewestFrames = 4;

    // Noise passes now and then, but not this many times in a row.
    private const int SustainedWindows = 5;

    private CsiWindow? blank;
    private long blanked,
        passed,
        inARow;
    private bool isSustained;

    /// <summary>The least steadiness that counts as motion. With 0, every window passes.</summary>
    [Parameter(Min = 0, Max = 1)]
    public double Threshold { get; init; } = 0.15;

    /// <summary>The squared correlation of neighbouring frames, rescaled by what noise and what a tone give in as many frames.</summary>
    [MethodImpl(Simd.Hot)]
    internal static double Steadiness(CsiWindow window)
    {
        var (total, heard, frames) = (0.0, 0, window.Frames.ToArray());
        for (var link = 0; link < frames[0].Links; link++)
        {
            var (energy, real, imaginary, count, pairs) = (0.0, 0.0, 0.0, 0.0, 0.0);
            for (var t = 0; t < frames.Length; t++)
            {
                if (frames[t].IsLost(link))
                    continue;
                var follows = t > 0 && !frames[t - 1].IsLost(link);
                var before = frames[follows ? t - 1 : t];
                ReadOnlySpan<float> a = frames[t].RealOf(link),
                    b = frames[t].ImaginaryOf(link),
                    c = before.RealOf(link),
                    d = before.ImaginaryOf(link);
                for (var i = 0; i < a.Length; i++)
                {
                    energy += (double)a[i] * a[i] + (double)b[i] * b[i];
                    if (follows)
                        (real, imaginary) = (
                            real + (double)a[i] * c[i] + (double)b[i] * d[i],
                            imaginary + (double)b[i] * c[i] - (double)a[i] * d[i]
                        );
                }

                (count, pairs) = (count + 1, follows ? pairs + 1 : pairs);
            }

            if (energy == 0 || pairs < 2)
                continue;
            var (ofNoise, ofTone) = (pairs / (count * (count + 1)), pairs * pairs / (count * count));
            total += ((real * real + imaginary * imaginary) / (energy * energy) - ofNoise) / (ofTone - ofNoise);
            heard++;
        }

        return heard > 0 ? Math.Max(total / heard, 0) : 0;
    }

    protected override StreamHeader Open(StreamHeader input) =>
        Threshold > 0 && input.Axes is [{ Values.Count: < FewestFrames } times, _, _]
            ? throw new InputException(
                $"Windows of {times.Values.Count} frames are too short to tell motion from noise. "
                    + $"Use {FewestFrames} or more, or a 'threshold' of 0."
            )
            : input;

    protected override void Process(CsiWindow message, Output<CsiWindow> output)
    {
        if (Steadiness(message) >= Threshold)
        {
            passed++;
            isSustained |= ++inARow >= SustainedWindows;
            output.Send(message);
            return;
        }

        var first = message.Frames[0];
        (blanked, inARow) = (blanked + 1, 0);
        blank ??= new(
            [.. Enumerable.Repeat(CsiFrame.Create(first.Links, first.Subcarriers, out _, out _), message.Frames.Count)],
            message.Interval
        );
        output.Send(blank);
    }

    protected override void Finish()
    {
        Context.Count("stillWindows", blanked);
        if (blanked > passed && !isSustained)
        {
            Context.Warn(
                "Nothing moves for longer than a moment: the room is empty, or everyone stands still. "
                    + "If someone did walk, check that the transmitter shares the receivers' clock, or lower 'threshold'."
            );
        }
        else if (blanked > 0)
        {
            Context.Note($"Nothing moves in {blanked} of {blanked + passed} windows.");
        }
    }
}
