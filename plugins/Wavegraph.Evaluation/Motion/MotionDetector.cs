using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Evaluation.Motion;

/// <summary>Says when something moved, from how far each frame's magnitudes resemble those of the frame before.</summary>
/// <remarks>
/// Noise is new in every frame and motion is not, so the correlation is about 0 in a still room at any signal level, and
/// needs no calibration. Normalise the gain first. After Zhang et al., WiDetect, Proc. ACM IMWUT 3(3).
/// </remarks>
[Node("evaluation.motion")]
public sealed class MotionDetector : Transform<CsiFrame, Metrics>
{
    // With fewer frames, noise alone would cross the threshold.
    private const int FewestFrames = 20,
        MostListed = 10;

    private readonly List<(double From, double To)> spells = [];
    private Series[] series = [];
    private double first,
        start,
        end;
    private long seen;
    private int frames,
        judged;
    private bool wasMoving;

    /// <summary>The time over which each verdict is made. It grows to hold 20 frames.</summary>
    [Parameter(Unit = "s", Min = 0.01)]
    public double Duration { get; init; } = 0.5;

    /// <summary>The correlation above which something moved.</summary>
    [Parameter(Min = 0, Max = 1)]
    public double Threshold { get; init; } = 0.25;

    protected override StreamHeader Open(StreamHeader input)
    {
        var (links, subcarriers) = input.GetFrameShape();
        series = new Series[links * subcarriers];
        return StreamHeader.Empty;
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<Metrics> output)
    {
        // A silence says nothing of motion, so neither a verdict nor a spell reaches across it.
        if (seen > 1 && Time - end > Math.Max(Duration, FewestFrames * (end - first) / (seen - 1)))
        {
            Judge();
            wasMoving = false;
        }

        first = seen++ == 0 ? Time : first;
        (start, end) = (frames++ == 0 ? Time : start, Time);
        ReadOnlySpan<float> x = message.Real,
            y = message.Imaginary;
        for (var i = 0; i < series.Length; i++)
        {
            if (!float.IsNaN(x[i]))
                series[i].Add(MathF.Sqrt(x[i] * x[i] + y[i] * y[i]));
        }

        if (frames >= FewestFrames && end - start >= Duration)
            Judge();
    }

    protected override void Finish()
    {
        Judge();
        if (judged == 0)
        {
            Context.Warn($"Motion cannot be told from fewer than {FewestFrames} frames that differ. Record for longer.");
            return;
        }

        var listed = string.Join(", ", spells.Take(MostListed).Select(spell => $"from {spell.From:0.0} to {spell.To:0.0} s"));
        Context.Report("movingDuration", spells.Sum(spell => spell.To - spell.From), "s", new("How long something moved."));
        Context.Note(
            spells.Count == 0
                ? "Nothing moved."
                : $"Something moved {listed}{(spells.Count > MostListed ? $", and {spells.Count - MostListed} more times" : "")}."
        );
    }

    private void Judge()
    {
        var correlation = series.Select(one => one.Correlation).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
        var isTooShort = frames < FewestFrames;
        Array.Clear(series);
        frames = 0;
        if (isTooShort || double.IsNaN(correlation))
            return;
        var isMoving = correlation > Threshold;
        if (isMoving && wasMoving)
            spells[^1] = (spells[^1].From, end);
        else if (isMoving)
            spells.Add((start, end));
        (wasMoving, judged) = (isMoving, judged + 1);
        Out.Send(
            new("motion", new Dictionary<string, double> { ["correlation"] = correlation, ["threshold"] = Threshold }),
            (start + end) / 2
        );
    }

    private struct Series
    {
        private double first,
            previous,
            sum,
            squares,
            steps;
        private int count;

        /// <summary>One minus half the mean squared step over the variance, which for white noise is 0 at any length.</summary>
        public readonly double Correlation => count < FewestFrames / 2 ? double.NaN : 1 - steps / (2 * (squares - sum * sum / count));

        public void Add(double value)
        {
            first = count++ == 0 ? value : first;
            value -= first;
            (sum, squares, steps, previous) = (
                sum + value,
                squares + value * value,
                steps + (value - previous) * (value - previous),
                value
            );
        }
    }
}
