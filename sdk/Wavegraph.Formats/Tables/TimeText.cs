using System.Globalization;

namespace Wavegraph.Formats;

/// <summary>Times as loggers write them.</summary>
public static class TimeText
{
    /// <summary>
    /// The seconds since 1970 of a date that starts with its year, which is UTC unless it names a zone, or the seconds of a time of day.
    /// Null for anything else: the order of day and month in 01/02/2025 is anyone's guess.
    /// </summary>
    public static double? Seconds(ReadOnlySpan<char> text)
    {
        Span<char> plain = stackalloc char[Math.Min(text.Length, 48)];
        text[..plain.Length].Replace(plain, ',', '.');
        if (plain is not [_, _, _, _, '-' or '/' or '.', _, _, _, _, ..] || plain[..4].Contains(':'))
            return OfDay(plain);
        return
            DateTimeOffset.TryParseExact(
                plain,
                "yyyy-MM-ddTHH:mm:ss.FFFFFFFK",
                CultureInfo.InvariantCulture,
                DateTimeStyles.AssumeUniversal,
                out var date
            ) || DateTimeOffset.TryParse(plain, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out date)
            ? (date - DateTimeOffset.UnixEpoch).TotalSeconds
            : null;
    }

    /// <summary>A time with no unit in seconds. Unix milliseconds, microseconds and nanoseconds of this century show by their size.</summary>
    public static double SecondsSince1970(double time) =>
        time switch
        {
            >= 1e12 and < 4e12 => time / 1e3,
            >= 1e15 and < 4e15 => time / 1e6,
            >= 1e18 and < 4e18 => time / 1e9,
            _ => time,
        };

    // 12:00:00.5, or 00:00.5 as a spreadsheet shows it.
    private static double? OfDay(ReadOnlySpan<char> text)
    {
        var seconds = 0.0;
        foreach (var part in text.Split(':'))
        {
            if (
                text.Count(':') > 2
                || !double.TryParse(text[part], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value)
                || !double.IsFinite(value)
            )
                return null;
            seconds = 60 * seconds + value;
        }

        return seconds;
    }
}
