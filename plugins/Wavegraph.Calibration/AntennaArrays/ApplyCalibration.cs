using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Calibration.AntennaArrays;

/// <summary>Takes an array's fixed phase errors out of its frames.</summary>
/// <remarks>
/// Antennas are matched by their number in the site and subcarriers by frequency, so the frames may hold fewer than the
/// calibration. A bad antenna's link is lost. An antenna that has died since the calibration is named when the run ends.
/// </remarks>
[Node("calibration.apply", Prompt = true), Gives(Facts.CoherentAcrossAntennas)]
public sealed class ApplyCalibration : Transform<CsiFrame, CsiFrame>
{
    private const double SameHz = 1,
        SamePlace = 0.01,
        DeadBelowDb = 20;

    private Correction? correction;
    private double[] energy = [];

    /// <summary>The calibration, from calibration.fit-array or from a file.</summary>
    [Port(ReadFirst = true)]
    public Input<ArrayCalibration> Calibration { get; } = new();

    /// <summary>Whether to give each link's mean over the subcarriers alone. That is faster than averaging afterwards.</summary>
    [Parameter]
    public bool Average { get; init; }

    protected override StreamHeader Open(StreamHeader input)
    {
        var (site, calibrated) = (input.GetSite(), Calibration.Header.GetSite());
        var (rows, columns) = (Rows(site, calibrated), Columns(site, calibrated));
        Calibration.OnMessage(found =>
            correction = new(CsiFrame.Create(rows.Length, columns.Length, (link, i) => found.Correction[rows[link], columns[i]]))
        );
        energy = new double[rows.Length];
        return Average ? input.WithFramesOf(BandMean.Narrowed(site)) : input;
    }

    [MethodImpl(Simd.Hot)]
    protected override void Process(CsiFrame message, Output<CsiFrame> output)
    {
        if (correction is null)
            throw new InputException("The wire to 'calibration' ended with no calibration on it. Fit or save one again.");
        var frame = (Average ? correction.Average(message) : correction.Apply(message)).WithoutOverflow(Context);
        ReadOnlySpan<float> real = frame.Real,
            imaginary = frame.Imaginary;
        for (int link = 0, at = frame.Subcarriers / 4; link < energy.Length; link++, at += frame.Subcarriers)
        {
            // One subcarrier tells a dead antenna. The middle one may be a null.
            if (!float.IsNaN(real[at]))
                energy[link] += (double)real[at] * real[at] + (double)imaginary[at] * imaginary[at];
        }

        output.Send(frame);
    }

    protected override void Finish()
    {
        var heard = energy.Where(sum => sum > 0).Order().ToList();
        if (correction is null || heard.Count == 0)
            return;
        var floor = heard[heard.Count / 2] * Math.Pow(10, -DeadBelowDb / 10);
        var links = In.Header.GetSite().Links;
        var dead = links
            .Where((_, link) => energy[link] < floor && !correction.IsBad(link))
            .Select(link => link.Receiver)
            .Distinct()
            .ToList();
        if (dead.Count > 0)
        {
            Context.Warn(
                $"These antennas, counted from 0, are silent or over {DeadBelowDb} dB weaker than the others: {string.Join(", ", dead)}. "
                    + "Check their cables."
            );
        }
    }

    private static int[] Columns(Site site, Site calibrated)
    {
        var known = calibrated.OffsetsHz.Select(offset => calibrated.CarrierHz + offset).ToList();
        int Find(double hertz) =>
            known.FindIndex(other => Math.Abs(other - hertz) < SameHz) is >= 0 and var index
                ? index
                : throw new InputException(
                    $"The frames have a subcarrier at {hertz / 1e6:0.######} MHz, and the calibration has none there: it has {known.Count} from "
                        + $"{known.Min() / 1e6:0.######} to {known.Max() / 1e6:0.######} MHz. Calibrate with the recording's carrier and subcarriers."
                );
        return [.. site.OffsetsHz.Select(offset => Find(site.CarrierHz + offset))];
    }

    private int[] Rows(Site site, Site calibrated)
    {
        if (site.Receivers.Count != calibrated.Receivers.Count)
        {
            throw new InputException(
                $"The site has {site.Receivers.Count} receive antennas, "
                    + $"and the calibration is for {calibrated.Receivers.Count}. Calibrate this array."
            );
        }

        if (site.Receivers.Zip(calibrated.Receivers).Any(pair => pair.First.DistanceTo(pair.Second) > SamePlace))
            Context.Warn(
                "Some antennas do not stand where they stood for the calibration. It holds only if they kept their order and their cables."
            );
        var known = calibrated.Links.Select(link => link.Receiver).ToList();
        int Find(int receiver) =>
            known.IndexOf(receiver) is >= 0 and var index
                ? index
                : throw new InputException(
                    $"The calibration has no link to antenna {receiver}. "
                        + "Calibrate that too, or leave it out with signal.select-antennas."
                );
        return [.. site.Links.Select(link => Find(link.Receiver))];
    }
}
