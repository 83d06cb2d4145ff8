using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.CompressedSensing;

/// <summary>What <see cref="SparseBayes"/> assumes, and when it stops. <see cref="Cbcs"/> describes each.</summary>
internal sealed record SparseSettings(double NoiseShape, double NoiseRate, double Price, double Tolerance, int Steps, int Candidates);

/// <summary>
/// Explains a snapshot y as a few atoms φ and noise of unknown level: the fast relevance vector machine, for complex values.
/// With B = I + Σ φφᴴ/α over the chosen atoms, each step adds, re-estimates or deletes the atom whose change of α raises the
/// marginal likelihood most. That takes a term κwwᴴ from B⁻¹, which is kept as the list of those terms.
/// </summary>
internal sealed class SparseBayes(SteeringTable table, SparseSettings settings)
{
    // Each new atom changes what is unexplained, so the candidates are chosen again after this many.
    private const int AdditionsPerChoice = 8;

    private readonly CandidateAtoms candidates = new(table, settings.Candidates);
    private readonly LinkVector y = new(table.Steering.Links),
        unexplained = new(table.Steering.Links);
    private readonly List<Atom> chosen = [];
    private readonly List<(LinkVector W, double Kappa)> terms = [];
    private readonly List<LinkVector> scratch = [];
    private Snapshot snapshot = null!;
    private int scratchInUse;

    // G = yᴴB⁻¹y + b, and its exponent in the marginal likelihood, N + a.
    private double energy,
        exponent;

    /// <summary>After <see cref="Start"/>, the power of the snapshot along every cell's response.</summary>
    public ReadOnlySpan<float> Power => candidates.Power;

    /// <summary>Begins with no atoms, on a snapshot that some link heard.</summary>
    public void Start(Snapshot heard)
    {
        (snapshot, scratchInUse) = (heard, 0);
        chosen.Clear();
        terms.Clear();
        y.Set(heard.Real, heard.Imaginary);
        unexplained.Set(y);
        (energy, exponent) = (y.Dot(y).Real + settings.NoiseRate, heard.Heard + settings.NoiseShape);
        candidates.Choose(unexplained, snapshot);
    }

    /// <summary>The chosen cells and their posterior mean amplitudes.</summary>
    [MethodImpl(Simd.Hot)]
    public List<(int Cell, Complex Amplitude)> Solve()
    {
        var (steps, added, isFresh) = (0, 0, true);
        while (steps < settings.Steps)
        {
            var (addition, revision) = (BestAddition(), BestRevision());
            var move = addition.Gain > revision.Gain ? addition : revision;
            var isSettled = !(move.Gain >= settings.Tolerance);
            if (!isFresh && !candidates.HoldsAll && (isSettled || added == AdditionsPerChoice))
            {
                ChooseCandidates();
                (added, isFresh) = (0, true);
                continue;
            }

            if (isSettled)
                break;
            Make(move);
            (steps, added, isFresh) = (steps + 1, move.Atom is null ? added + 1 : added, false);
        }

        return chosen.ConvertAll(atom => (atom.Cell, atom.Q / atom.Alpha));
    }

    [MethodImpl(Simd.Inline)]
    private static double Squared(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    /// <summary>What an atom of precision α adds to the log marginal likelihood, where s and ρ = |q|²/g leave the atom itself out.</summary>
    [MethodImpl(Simd.Inline)]
    private double Evidence(double alpha, double s, double rho) =>
        double.IsFinite(alpha) ? -Math.Log(1 + s / alpha) - exponent * Math.Log(Math.Max(1 - rho / (alpha + s), 1e-300)) : 0;

    /// <summary>The α that maximises <see cref="Evidence"/>. It is infinite where the atom is better left out.</summary>
    [MethodImpl(Simd.Inline)]
    private double BestAlpha(double s, double rho) =>
        exponent * rho > s ? s * Math.Max(s - rho, 1e-9) / (exponent * rho - s) : double.PositiveInfinity;

    [MethodImpl(Simd.Hot)]
    private Move BestAddition()
    {
        var (cell, s, power) = candidates.Best();
        var alpha = BestAlpha(s, power / energy);
        return new(Evidence(alpha, s, power / energy) - settings.Price, null, cell, alpha);
    }

    [MethodImpl(Simd.Hot)]
    private Move BestRevision()
    {
        var best = default(Move);
        foreach (var atom in chosen)
        {
            var (slack, power) = (atom.Alpha - atom.S, Squared(atom.Q));
            var stretch = atom.Alpha / slack;
            var (s, rho) = (stretch * atom.S, stretch * stretch * power / (energy + power / slack));
            var alpha = BestAlpha(s, rho);
            var worth = Evidence(alpha, s, rho) - settings.Price;
            var gain = Math.Max(worth, 0) - (Evidence(atom.Alpha, s, rho) - settings.Price);
            if (gain > best.Gain)
                best = new(gain, atom, atom.Cell, worth > 0 ? alpha : double.PositiveInfinity);
        }

        return best;
    }

    [MethodImpl(Simd.Hot)]
    private void Make(Move move)
    {
        var atom = move.Atom ?? new(move.Cell, Borrow());
        if (move.Atom is null)
        {
            candidates.CopyAtom(atom.Cell, atom.Response);
            chosen.Add(atom);
        }

        var w = Borrow();
        w.Set(atom.Response);
        foreach (var term in terms)
            w.Add(-term.Kappa * term.W.Dot(atom.Response), term.W);
        (atom.S, atom.Q) = (atom.Response.Dot(w).Real, w.Dot(y));

        var change = 1 / move.Alpha - 1 / atom.Alpha;
        var kappa = change / (1 + change * atom.S);
        var share = kappa * atom.Q;
        energy -= kappa * Squared(atom.Q);
        terms.Add((w, kappa));
        unexplained.Add(-share, w);
        candidates.Lower(w, kappa, share);
        foreach (var other in chosen)
        {
            var overlap = other.Response.Dot(w);
            (other.S, other.Q) = (other.S - kappa * Squared(overlap), other.Q - share * overlap);
        }

        atom.Alpha = move.Alpha;
        candidates.SetFree(atom.Cell, double.IsInfinity(atom.Alpha));
        if (double.IsInfinity(atom.Alpha))
            chosen.Remove(atom);
    }

    [MethodImpl(Simd.Hot)]
    private void ChooseCandidates()
    {
        candidates.Choose(unexplained, snapshot);
        foreach (var (w, kappa) in terms)
            candidates.Lower(w, kappa, share: 0);
        foreach (var atom in chosen)
            candidates.SetFree(atom.Cell, false);
    }

    private LinkVector Borrow()
    {
        if (scratchInUse == scratch.Count)
            scratch.Add(new(table.Steering.Links));
        return scratch[scratchInUse++];
    }

    /// <summary>A new α for an atom of the model, or for a candidate cell where there is no atom yet.</summary>
    private readonly record struct Move(double Gain, Atom? Atom, int Cell, double Alpha);

    /// <summary>An atom of the model, with S = φᴴB⁻¹φ and Q = φᴴB⁻¹y. These are doubles, because α − S loses most of their digits.</summary>
    private sealed class Atom(int cell, LinkVector response)
    {
        public int Cell => cell;

        public LinkVector Response => response;

        public double Alpha { get; set; } = double.PositiveInfinity;

        public double S { get; set; }

        public Complex Q { get; set; }
    }
}
