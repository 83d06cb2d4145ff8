using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.CompressedSensing;

/// <summary>
/// The cells from which CBCS takes its next atoms: those that correlate best with what is still unexplained. They are few
/// enough to weigh at every step, which the whole grid is not. For each atom φ it keeps S = φᴴB⁻¹φ and Q = φᴴB⁻¹y up to date.
/// </summary>
internal sealed class CandidateAtoms
{
    // Powers are ranked by the leading bits of their floats, which gives 16 levels an octave.
    private const int LevelStep = 1 << 19;

    private readonly Steering steering;
    private readonly FloorGrid grid;
    private readonly SteeringTable table;
    private readonly int links,
        capacity;
    private readonly int[] cells;
    private readonly float[] power,
        x,
        y,
        s,
        qReal,
        qImaginary,
        isFree,
        vectorReal,
        vectorImaginary;

    // [eight atoms, link]
    private readonly (Vector256<float> Real, Vector256<float> Imaginary)[] atoms;

    public CandidateAtoms(SteeringTable table, int capacity)
    {
        (this.table, steering, grid) = (table, table.Steering, table.Grid);
        (links, this.capacity) = (steering.Links, Math.Min(capacity, grid.Count));
        var padded = Correlation.Padded(this.capacity);
        (cells, power, x, y) = (new int[padded], new float[table.Length], new float[padded], new float[padded]);
        (s, qReal, qImaginary, isFree) = (new float[padded], new float[padded], new float[padded], new float[padded]);
        (vectorReal, vectorImaginary) = (new float[links], new float[links]);
        atoms = new (Vector256<float>, Vector256<float>)[padded / Simd.Lanes * links];
    }

    /// <summary>Whether every cell is a candidate, so that choosing again would change nothing.</summary>
    public bool HoldsAll => capacity == grid.Count;

    /// <summary>Each cell's correlation with the vector of the latest <see cref="Choose"/>, as a power.</summary>
    public ReadOnlySpan<float> Power => power;

    private int Blocks => s.Length / Simd.Lanes;

    /// <summary>Chooses the candidates by one pass over the grid. Their S is that of an empty model until it is lowered.</summary>
    /// <param name="unexplained">B⁻¹y.</param>
    /// <param name="snapshot">Says which links are heard. An atom has unit norm over those, and is zero on the others.</param>
    [MethodImpl(Simd.Hot)]
    public void Choose(LinkVector unexplained, Snapshot snapshot)
    {
        unexplained.CopyTo(vectorReal, vectorImaginary);
        table.Power(vectorReal, vectorImaginary, power);
        Rank();
        Array.Fill(s, 1);
        for (var i = 0; i < capacity; i++)
            (x[i], y[i], isFree[i]) = ((float)grid.X(cells[i]), (float)grid.Y(cells[i]), 1);

        var size = 1 / MathF.Sqrt(snapshot.Heard);
        for (var block = 0; block < Blocks; block++)
        {
            var (across, along, sum) = (Simd.Vectors(x.AsSpan())[block], Simd.Vectors(y.AsSpan())[block], default(Correlation));
            for (var link = 0; link < links; link++)
            {
                var (real, imaginary) = steering.Response(link, across, along);
                var scale = snapshot.Hears(link) ? size : 0;
                (real, imaginary) = (real * scale, imaginary * scale);
                atoms[block * links + link] = (real, imaginary);
                sum.Add(real, imaginary, vectorReal[link], vectorImaginary[link]);
            }

            (Simd.Vectors(qReal.AsSpan())[block], Simd.Vectors(qImaginary.AsSpan())[block]) = (sum.Real, sum.Imaginary);
        }
    }

    /// <summary>Follows B⁻¹ as it loses κwwᴴ, and B⁻¹y as it loses <paramref name="share"/> times w.</summary>
    [MethodImpl(Simd.Hot)]
    public void Lower(LinkVector w, double kappa, Complex share)
    {
        w.CopyTo(vectorReal, vectorImaginary);
        ReadOnlySpan<float> real = vectorReal,
            imaginary = vectorImaginary.AsSpan(0, real.Length);
        var (loss, shareReal, shareImaginary) = ((float)kappa, (float)share.Real, (float)share.Imaginary);
        for (var block = 0; block < Blocks; block += 2)
        {
            Correlation sum = default,
                nextSum = default;
            var row = atoms.AsSpan(block * links, real.Length);
            var next = atoms.AsSpan((block + 1) * links, real.Length);
            for (var link = 0; link < real.Length; link++)
            {
                var (a, b) = (real[link], imaginary[link]);
                sum.Add(row[link].Real, row[link].Imaginary, a, b);
                nextSum.Add(next[link].Real, next[link].Imaginary, a, b);
            }

            Lower(block, sum, loss, shareReal, shareImaginary);
            Lower(block + 1, nextSum, loss, shareReal, shareImaginary);
        }
    }

    /// <summary>Says whether a cell may be added, which it may not while it is in the model.</summary>
    public void SetFree(int cell, bool free)
    {
        if (cells.AsSpan(0, capacity).BinarySearch(cell) is >= 0 and var index)
            isFree[index] = free ? 1 : 0;
    }

    /// <summary>The free candidate that would gain most, which is that with the greatest |Q|²/S. Its power is 0 where there is none.</summary>
    [MethodImpl(Simd.Hot)]
    public (int Cell, double S, double Power) Best()
    {
        Span<Vector256<float>> sparsities = Simd.Vectors(s.AsSpan()),
            reals = Simd.Vectors(qReal.AsSpan()),
            imaginaries = Simd.Vectors(qImaginary.AsSpan());
        var (greatest, least) = (default(ArgMax), Vector256.Create(1e-4f));
        for (var block = 0; block < Blocks; block++)
        {
            var powers = Simd.Fma(reals[block], reals[block], imaginaries[block] * imaginaries[block]);
            greatest.Offer(Simd.Vectors(isFree.AsSpan())[block] * powers / Vector256.MaxNative(sparsities[block], least), block);
        }

        var best = greatest.Index();
        return (cells[best], Math.Max(s[best], least[0]), isFree[best] * (qReal[best] * qReal[best] + qImaginary[best] * qImaginary[best]));
    }

    [MethodImpl(Simd.Hot)]
    public void CopyAtom(int cell, LinkVector into)
    {
        var (block, lane) = Math.DivRem(cells.AsSpan(0, capacity).BinarySearch(cell), Simd.Lanes);
        Span<double> real = into.Real,
            imaginary = into.Imaginary;
        for (var link = 0; link < links; link++)
            (real[link], imaginary[link]) = (atoms[block * links + link].Real[lane], atoms[block * links + link].Imaginary[lane]);
    }

    [MethodImpl(Simd.Inline)]
    private void Lower(int block, in Correlation overlap, float kappa, float shareReal, float shareImaginary)
    {
        Simd.Vectors(s.AsSpan())[block] -= overlap.Power * kappa;
        Simd.Vectors(qReal.AsSpan())[block] -= overlap.Real * shareReal - overlap.Imaginary * shareImaginary;
        Simd.Vectors(qImaginary.AsSpan())[block] -= overlap.Imaginary * shareReal + overlap.Real * shareImaginary;
    }

    /// <summary>Lists the strongest cells in rising order. Bisection finds the power that they reach, with no sorting.</summary>
    [MethodImpl(Simd.Hot)]
    private void Rank()
    {
        // The bits of floats that are not negative rise with them. Bit by bit, this finds the highest level that enough cells reach.
        var bits = MemoryMarshal.Cast<float, Vector256<int>>(power.AsSpan());
        var level = 0;
        for (var bit = 1 << 30; bit >= LevelStep; bit >>= 1)
            level |= CountReaching(bits, level | bit) >= capacity ? bit : 0;

        // Cells of that level fill the places that the stronger ones leave.
        var (spare, count) = (capacity - CountReaching(bits, level + LevelStep), 0);
        for (var block = 0; block < bits.Length; block++)
        {
            for (
                var lanes = Vector256.GreaterThanOrEqual(bits[block], Vector256.Create(level)).ExtractMostSignificantBits();
                lanes != 0;
                lanes &= lanes - 1
            )
            {
                var cell = block * Simd.Lanes + BitOperations.TrailingZeroCount(lanes);
                if (BitConverter.SingleToInt32Bits(power[cell]) >= level + LevelStep || spare-- > 0)
                    cells[count++] = cell;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static int CountReaching(ReadOnlySpan<Vector256<int>> bits, int level)
    {
        var (counts, below) = (Vector256<int>.Zero, Vector256.Create(level - 1));
        for (var i = 0; i < bits.Length; i += 2)
            counts -= Vector256.GreaterThan(bits[i], below) + Vector256.GreaterThan(bits[i + 1], below);
        return Vector256.Sum(counts);
    }
}
