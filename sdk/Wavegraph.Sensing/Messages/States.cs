namespace Wavegraph.Sensing;

/// <summary>A batch of places and velocities on the floor, in metres and metres a second.</summary>
public readonly ref struct States
{
    /// <summary>A batch holds a multiple of this many states, so that it is whole vectors.</summary>
    public const int Multiple = 16;

    /// <summary>The states whose numbers stand at one index in each.</summary>
    public States(ReadOnlySpan<float> x, ReadOnlySpan<float> y, ReadOnlySpan<float> vx, ReadOnlySpan<float> vy)
    {
        if (x.Length % Multiple != 0 || y.Length != x.Length || vx.Length != x.Length || vy.Length != x.Length)
            throw new ArgumentException($"The four must have one length, which is a multiple of {Multiple}. Pad them.");
        X = x;
        Y = y;
        Vx = vx;
        Vy = vy;
    }

    /// <summary>How many there are.</summary>
    public int Count => X.Length;

    /// <summary>Metres.</summary>
    public ReadOnlySpan<float> X { get; }

    /// <summary>Metres.</summary>
    public ReadOnlySpan<float> Y { get; }

    /// <summary>Metres a second.</summary>
    public ReadOnlySpan<float> Vx { get; }

    /// <summary>Metres a second.</summary>
    public ReadOnlySpan<float> Vy { get; }

    /// <summary>Some of them.</summary>
    public States Slice(int start, int count) =>
        new(X.Slice(start, count), Y.Slice(start, count), Vx.Slice(start, count), Vy.Slice(start, count));
}
