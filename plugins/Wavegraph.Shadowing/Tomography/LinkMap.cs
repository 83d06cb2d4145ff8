namespace Wavegraph.Shadowing.Tomography;

/// <summary>What a body in each cell does to one link. The constants were fitted to a measured walk.</summary>
internal sealed class LinkMap
{
    // In metres: a body's size, which keeps the logarithms finite, and the excess path over which its shadow fades.
    private const double Body = 0.3,
        ShadowWidth = 0.1;

    // The log of a change: its deviation, what is added to the change first, and its fall with each decibel of a link's level.
    private const double Deviation = 0.43,
        Least = 0.02,
        PerDecibel = 0.035;

    // A body on the direct path takes about so many decibels, with this chance. Otherwise the signal mostly goes round it.
    private const double LossDb = 2,
        Shadowed = 0.6;

    // People keep away from the area's edge, and so change the links by this much more than its mean cell would.
    private const double Inner = 0.35;

    // Each link learns its own sensitivity at this rate, and forgets it at a third of that.
    private const double Learning = 0.006;

    private readonly float[] expected,
        shadow;
    private readonly double usual;
    private double offset;

    public LinkMap(Point3 from, Point3 to, Point3[] cells)
    {
        double Detour(Point3 place) => place.DistanceTo(from) + place.DistanceTo(to) - from.DistanceTo(to);
        double Legs(Point3 place) => (place.DistanceTo(from) + Body) * (place.DistanceTo(to) + Body);
        expected = Array.ConvertAll(cells, place => (float)(-0.5 * Math.Log(Legs(place)) - 0.2 * Math.Log(Detour(place) + Body)));
        usual = expected.Average() + Inner;
        shadow = Array.ConvertAll(cells, place => (float)(Shadowed * Math.Exp(-Detour(place) / ShadowWidth)));
    }

    /// <summary>By how much the log of a change exceeds that of a body in a usual place. Its mean tells how strongly the room echoes.</summary>
    public double Excess(Reading reading) => LogChange(reading) - usual;

    /// <summary>Adds each cell's log-likelihood: of the size of the change, which falls as a body's echo does, and of the loss.</summary>
    public void AddTo(float[] logs, Reading reading, double echoes)
    {
        var (change, odds) = (
            (float)(LogChange(reading) - echoes - offset),
            MathF.Exp((float)Math.Clamp(reading.LossDb - LossDb / 2, -2, 3)) - 1
        );
        for (var cell = 0; cell < logs.Length; cell++)
        {
            var surprise = (change - expected[cell]) / (float)Deviation;
            logs[cell] += (shadow[cell] > 0.001f ? 2 * MathF.Log(1 + shadow[cell] * odds) : 0) - surprise * surprise / 2;
        }
    }

    /// <summary>Learns from a reading while someone was in a cell.</summary>
    public void Learn(Reading reading, double echoes, int cell) =>
        offset += Learning * (LogChange(reading) - echoes - expected[cell] - 4 * offset / 3);

    private static double LogChange(Reading reading) => Math.Log(reading.Change + Least) + PerDecibel * reading.LevelDb;
}
