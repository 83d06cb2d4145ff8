using Wavegraph.Formats;
using Wavegraph.Radios.Captures;

namespace Wavegraph.Radios.Tables;

/// <summary>What the user says of a table of CSI. A column is named by its heading, or by its number from 1.</summary>
public abstract class CsiTableOptions : RadioOptions
{
    /// <summary>The column of a table that holds a list of CSI values, or the columns that hold one each, as FIRST..LAST.</summary>
    [Parameter]
    public string? CsiColumn { get; init; }

    /// <summary>What the real numbers of an array or a table are. With none, whole numbers of both signs are an ESP32's pairs.</summary>
    [Parameter]
    public StoredValues? Values { get; init; }

    /// <summary>The heading of a table's time. A column may also be named by its number, from 1.</summary>
    [Parameter]
    public string? TimeColumn { get; init; }

    /// <summary>The unit of a table's time. With none, that of its heading, or what its size tells.</summary>
    [Parameter]
    public TimeUnit? TimeUnit { get; init; }

    /// <summary>The heading of the sender's address or name, in a table of CSI.</summary>
    [Parameter]
    public string? SenderColumn { get; init; }

    /// <summary>The heading of the channel's number, or of its frequency in MHz.</summary>
    [Parameter]
    public string? ChannelColumn { get; init; }

    /// <summary>The heading of the signal strength in dBm.</summary>
    [Parameter]
    public string? RssiColumn { get; init; }

    /// <summary>The heading of what was happening, which 'wavegraph convert --table' keeps.</summary>
    [Parameter]
    public string? LabelColumn { get; init; }

    /// <summary>Whether the user has said anything of the table, which a firmware's own layout must then yield to.</summary>
    internal bool SaysAnything =>
        (CsiColumn ?? TimeColumn ?? SenderColumn ?? ChannelColumn ?? RssiColumn ?? LabelColumn ?? (object?)Values ?? TimeUnit) is not null;
}
