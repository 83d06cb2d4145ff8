namespace Wavegraph.Formats;

/// <summary>What a column measures, which decides the units that its heading may name.</summary>
public enum Quantity
{
    /// <summary>A plain number, whose unit is ignored.</summary>
    Count,

    /// <summary>Read as seconds.</summary>
    Time,

    /// <summary>Read as metres.</summary>
    Length,

    /// <summary>Read as metres a second.</summary>
    Speed,

    /// <summary>Read as square metres.</summary>
    Area,
}

/// <summary>The units that a parameter may give a length.</summary>
public enum LengthUnit
{
    /// <summary>Metres.</summary>
    M,

    /// <summary>Centimetres.</summary>
    Cm,

    /// <summary>Millimetres.</summary>
    Mm,

    /// <summary>Inches.</summary>
    In,

    /// <summary>Feet.</summary>
    Ft,
}

/// <summary>The units that a parameter may give a time.</summary>
public enum TimeUnit
{
    /// <summary>Seconds.</summary>
    S,

    /// <summary>Milliseconds.</summary>
    Ms,

    /// <summary>Microseconds.</summary>
    Us,

    /// <summary>Nanoseconds.</summary>
    Ns,
}

/// <summary>The units that a heading or a parameter may name.</summary>
public static class Units
{
    private static readonly (double Scale, string[] Names)[] Times =
    [
        (1, ["s", "sec", "secs", "second", "seconds"]),
        (1e-3, ["ms", "msec", "millis", "millisecond", "milliseconds"]),
        (1e-6, ["us", "µs", "μs", "usec", "micros", "microsecond", "microseconds"]),
        (1e-9, ["ns", "nsec", "nanosecond", "nanoseconds"]),
        (60, ["min", "mins", "minute", "minutes"]),
        (3600, ["h", "hr", "hour", "hours"]),
    ];

    private static readonly (double Scale, string[] Names)[] Lengths =
    [
        (1, ["m", "metre", "metres", "meter", "meters"]),
        (1e-1, ["dm"]),
        (1e-2, ["cm", "centimetre", "centimetres", "centimeter", "centimeters"]),
        (1e-3, ["mm", "millimetre", "millimetres", "millimeter", "millimeters"]),
        (1e3, ["km"]),
        (0.0254, ["in", "inch", "inches"]),
        (0.3048, ["ft", "foot", "feet"]),
        (0.9144, ["yd", "yard", "yards"]),
    ];

    /// <summary>Whether the end of a heading such as <c>x_mm</c> is a unit. Pixels are one, so that they are refused by name.</summary>
    internal static bool IsSuffix(string unit) => unit is "px" || (Find(Times, unit) ?? Find(Lengths, unit)) is not null;

    /// <summary>The factor to seconds or metres, or null for a unit that is unknown or of another quantity.</summary>
    public static double? Scale(string unit, Quantity quantity) =>
        (quantity, unit.Replace(" ", "").ToLowerInvariant()) switch
        {
            (Quantity.Count, _) or (_, "") => 1,
            (Quantity.Time, var name) => Find(Times, name),
            (Quantity.Length, var name) => Find(Lengths, name),
            (Quantity.Area, var name) => name is [.., '2' or '²'] && Find(Lengths, name[..^1].TrimEnd('^')) is { } side
                ? side * side
                : null,
            (_, "mps") => 1,
            (_, "kph") => 1 / 3.6,
            (_, "mph") => 0.44704,
            (_, var name) => name.Split('/') is [var length, var time] ? Find(Lengths, length) / Find(Times, time) : Find(Lengths, name),
        };

    /// <summary>The metres in a unit, if one is given.</summary>
    public static double? Metres(LengthUnit? unit) => unit is null ? null : Scale($"{unit}", Quantity.Length);

    /// <summary>The seconds in a unit, if one is given.</summary>
    public static double? Seconds(TimeUnit? unit) => unit is null ? null : Scale($"{unit}", Quantity.Time);

    internal static string Choices(Quantity quantity) =>
        quantity switch
        {
            Quantity.Time => string.Join(", ", Times.Select(unit => unit.Names[0])),
            Quantity.Length => string.Join(", ", Lengths.Select(unit => unit.Names[0])),
            Quantity.Area => "a length squared, such as m2",
            _ => "a length over a time, such as m/s",
        };

    private static double? Find((double Scale, string[] Names)[] units, string name) =>
        Array.Find(units, unit => unit.Names.Contains(name)) is { Names: not null } found ? found.Scale : null;
}
