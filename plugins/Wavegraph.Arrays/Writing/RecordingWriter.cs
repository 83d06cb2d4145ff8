using Wavegraph.Formats;

namespace Wavegraph.Arrays.Writing;

/// <summary>Writes frames as the arrays and the site of a recording folder.</summary>
internal sealed class RecordingWriter : IDisposable
{
    private readonly string prefix;
    private readonly NodeContext context;
    private readonly Stream csi,
        times,
        site;
    private readonly ReadingStore<double> clocks;
    private readonly ReadingStore<float> offsets;

    /// <param name="prefix">What stands before the files' names: nothing, or a subfolder and a slash.</param>
    /// <param name="header">The frames' header.</param>
    /// <param name="context">Creates the files.</param>
    public RecordingWriter(string prefix, StreamHeader header, NodeContext context)
    {
        (this.prefix, this.context) = (prefix, context);
        (csi, times, site) = (Create("csi.npy"), Create("time.npy"), Create(SiteFile.Name));
        Store = new(header, context.CreateScratchFile(), context.CreateScratchFile());
        (clocks, offsets) = (new(Store.Links, "f8", context), new(Store.Links, "f4", context));
    }

    public FrameStore Store { get; }

    public Stream Create(string name) => context.CreateFile(prefix + name);

    public void Add(double time, CsiFrame frame)
    {
        Store.Add(time, frame);
        clocks.Add(frame.Clocks);
        offsets.Add(frame.CarrierOffsets);
    }

    public void Finish()
    {
        Store.WriteValues(csi);
        Store.WriteTimes(times);
        clocks.Write(prefix + "clock.npy");
        offsets.Write(prefix + "cfo.npy");
        SiteWriter.Write(site, Store.Header);
    }

    public void Dispose() => Array.ForEach<IDisposable>([Store, clocks, offsets, csi, times, site], part => part.Dispose());
}
