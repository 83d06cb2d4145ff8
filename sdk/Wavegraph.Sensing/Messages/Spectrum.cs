using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Wavegraph.Sensing;

/// <summary>
/// Power over the axes of its stream's header: [link, Doppler], [delay, angle], or [y, x] for a map of the floor. NaN means
/// that nothing was measured there.
/// </summary>
/// <param name="Power">The values, with the last axis fastest.</param>
/// <param name="Shape">The length of each axis.</param>
[PortType("spectra")]
public sealed record Spectrum(ReadOnlyMemory<float> Power, IReadOnlyList<int> Shape) : IStorable<Spectrum>, IViewable
{
    // Deeper nulls would only flatten the colours of everything else.
    private const float ShownRangeDb = 40;

    /// <inheritdoc/>
    public long Bytes => 64 + 4L * Power.Length;

    /// <inheritdoc/>
    public static Spectrum FromArrays(IReadOnlyDictionary<string, NdArray> arrays) =>
        new(arrays["power"].As<float>().ToArray(), arrays["power"].Shape);

    /// <summary>The values along the last axis, such as one link's spectrum.</summary>
    public ReadOnlySpan<float> Row(int row) => Power.Span.Slice(row * Shape[^1], Shape[^1]);

    /// <inheritdoc/>
    public string? Misfit(ReadOnlySpan<int> axes) => axes.SequenceEqual(Shape as int[] ?? [.. Shape]) ? null : string.Join(" x ", Shape);

    /// <inheritdoc/>
    public IReadOnlyDictionary<string, NdArray> ToArrays() =>
        new Dictionary<string, NdArray> { ["power"] = NdArray.Of(Power.Span, [.. Shape]) };

    /// <summary>One line a link, a map of the floor, or a heat map of the last two axes, in which the greatest of any other axis stands.</summary>
    public View Show(StreamHeader header)
    {
        var axes = header.Axes.Count == Shape.Count ? header.Axes : [.. Shape.Select(length => Axis.Counting("index", length))];
        if (axes is [_] or [{ Unit: "" }, _])
        {
            // Lines stand side by side over time. Each against its own peak, mere noise would be the brightest.
            var rows = Enumerable.Range(0, Power.Length / Shape[^1]);
            return new LinesView(
                "power (dB)",
                axes[^1],
                [.. rows.Select(row => new Line(axes is [_] ? "" : $"{axes[0].Name} {row}", Decibels(Row(row), isAbsolute: true)))]
            );
        }

        var greatest = Power[..(Shape[^2] * Shape[^1])].ToArray();
        for (var rest = Power.Span[greatest.Length..]; !rest.IsEmpty; rest = rest[greatest.Length..])
        {
            for (var i = 0; i < greatest.Length; i++)
                greatest[i] = rest[i] > greatest[i] || float.IsNaN(greatest[i]) ? rest[i] : greatest[i];
        }

        var map = new HeatMapView("power (dB from the peak)", axes[^1], axes[^2], Decibels(greatest, isAbsolute: false));
        return axes is [.., { Name: "y" }, { Name: "x" }] ? new FloorPlanView { Map = map } : map;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Memory<float> Decibels(ReadOnlySpan<float> power, bool isAbsolute)
    {
        var peak = float.Epsilon;
        foreach (var value in power)
        {
            if (value > peak)
                peak = value;
        }

        var levels = new float[power.Length + Vector128<float>.Count - 1];
        power.CopyTo(levels);
        var least = Vector128.Create(MathF.Pow(10, -ShownRangeDb / 10));
        var level = Vector128.Create(isAbsolute ? 10 * MathF.Log10(peak) : 0);
        foreach (ref var values in MemoryMarshal.Cast<float, Vector128<float>>(levels.AsSpan()))
        {
            var shares = values / peak;
            values =
                level
                + Vector128.ConditionalSelect(Vector128.LessThanOrEqual(shares, least), Vector128.Create(-ShownRangeDb), Decibels(shares));
        }

        return levels.AsMemory(0, power.Length);
    }

    // Within 0.002 dB. A report turns millions of values, and the framework's logarithms would take a tenth of a run.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Decibels(Vector128<float> ratios)
    {
        var twos = (ratios.AsInt32() >> 23) - Vector128.Create(127);
        var mantissa = (ratios.AsInt32() - (twos << 23)).AsSingle();
        var z = (mantissa - Vector128<float>.One) / (mantissa + Vector128<float>.One);
        var log = z * (Vector128.Create(2f) + z * z * (Vector128.Create(2f / 3) + z * z * Vector128.Create(2f / 5)));

        // The last term keeps NaN.
        return (Vector128.ConvertToSingle(twos) * MathF.Log(2) + log) * (10 / MathF.Log(10)) + ratios * 0;
    }
}
