namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>How a walker shows in a link's spectrum. Widths are deviations of a path's rate of change, in metres a second.</summary>
/// <param name="Narrow">The width of the torso's line.</param>
/// <param name="Torso">Its share of the walker's power.</param>
/// <param name="Width">The width of the rest, from limbs and by way of walls.</param>
/// <param name="Slant">Those echoes come in at a slant, so they lie at this share of the torso's rate.</param>
/// <param name="Mirror">The share that shows at the opposite Doppler.</param>
/// <param name="Slow">The share that lies near zero whatever the walker's speed.</param>
/// <param name="Floor">The share of the spectrum that is flat.</param>
/// <param name="Looks">How many independent looks at all that a second of signal is worth.</param>
internal sealed record LineShape(float Narrow, float Torso, float Width, float Slant, float Mirror, float Slow, float Floor, float Looks)
{
    public static LineShape WithPhase { get; } =
        new(Narrow: 0.11f, Torso: 0.35f, Width: 0.4f, Slant: 0.9f, Mirror: 0, Slow: 0, Floor: 0.4f, Looks: 32);

    /// <summary>A packet's gain is unknown, which takes most of a short echo with it and leaves the walls' long ones.</summary>
    public static LineShape PowerAlone { get; } =
        new(Narrow: 0.15f, Torso: 0.6f, Width: 1.2f, Slant: 0.9f, Mirror: 0.2f, Slow: 0.05f, Floor: 0.4f, Looks: 28);
}
