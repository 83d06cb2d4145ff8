namespace Wavegraph.Io.PointClouds;

/// <summary>A file of a radar's points.</summary>
internal interface IPointLog
{
    /// <summary>Whether its times come from a count of scans.</summary>
    bool CountsScans { get; }

    bool HasTimeUnit { get; }

    bool HasLengthUnit { get; }

    /// <summary>Starts a pass over the points, in the file's order.</summary>
    IEnumerable<LoggedPoint> Points();
}

/// <summary>A point as a file has it. One with a time and no place marks a scan that found nothing.</summary>
internal readonly record struct LoggedPoint(double Time, int Line, Detection Point)
{
    /// <summary>The same for the points of one scan, where the file numbers its scans.</summary>
    public int Scan { get; init; }

    /// <summary>Its number in its scan, where the file has one.</summary>
    public int Index { get; init; }
}
