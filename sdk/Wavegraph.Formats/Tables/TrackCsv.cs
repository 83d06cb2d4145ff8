using System.Globalization;

namespace Wavegraph.Formats;

/// <summary>Writes tracks as a table. What is unknown is empty.</summary>
/// <param name="csv">Where its rows go.</param>
/// <param name="format">How times, places and speeds are written.</param>
/// <param name="isBrief">Ends each row with the velocity, which is 0 where it is unknown.</param>
public sealed class TrackCsv(TextWriter csv, string format, bool isBrief = false)
{
    /// <summary>The first line, without its end.</summary>
    public static string Headings(bool isBrief = false) => isBrief ? "t,id,x,y,vx,vy" : "t,id,x,y,vx,vy,z,xx,xy,yy,moving";

    /// <summary>Writes a row. With no track it says that nobody is there.</summary>
    public void Write(double time, Track? track)
    {
        Cell(time, format);
        Cell(track?.Id, "0");
        Cell(track?.X, format);
        Cell(track?.Y, format);
        if (isBrief)
        {
            Cell(track?.Vx, format);
            Cell(track?.Vy, format, '\n');
            return;
        }

        Cell(track is { HasVelocity: true } ? track.Vx : null, format);
        Cell(track is { HasVelocity: true } ? track.Vy : null, format);
        Cell(track?.Z, format);
        Cell(track?.Covariance?.Xx, "G6");
        Cell(track?.Covariance?.Xy, "G6");
        Cell(track?.Covariance?.Yy, "G6");
        Cell(track?.IsMoving is { } isMoving ? (isMoving ? 1 : 0) : null, "0", '\n');
    }

    private void Cell(double? value, string how, char end = ',')
    {
        if (value is { } number && double.IsFinite(number))
            csv.Write(number.ToString(how, CultureInfo.InvariantCulture));
        csv.Write(end);
    }
}
