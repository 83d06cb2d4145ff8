namespace Wavegraph.Simulation.Placing;

/// <summary>
/// The Fisher information that a second of measurements holds about someone who walks past one place, in any direction. Ranges and
/// angles tell the position. Doppler tells the velocity, and the position only by how the lines of sight turn.
/// </summary>
internal struct Information
{
    // Metres a second.
    private const double Speed = 1;

    // How many seconds a tracker averages over, as fitted to simulated walks.
    private const double Memory = 20;

    private Symmetric position,
        velocity;

    // For a walk along x and one along y: how each of the position's axes is bound up with the velocity.
    private Point3 xAlongX,
        yAlongX,
        xAlongY,
        yAlongY;

    /// <summary>Adds a quantity that changes by this gradient with the position, and is known to this deviation.</summary>
    public void AddPosition(Point3 gradient, double deviation) => position += Symmetric.Outer(1 / deviation * gradient);

    /// <summary>Adds the rate at which a path grows, whose length has this gradient and this curvature.</summary>
    public void AddDoppler(Point3 gradient, Symmetric curvature, double deviation)
    {
        var slope = 1 / deviation * gradient;
        var (alongX, alongY) = (curvature.Times(new(Speed / deviation, 0, 0)), curvature.Times(new(0, Speed / deviation, 0)));
        velocity += Symmetric.Outer(slope);
        position += 0.5 * (Symmetric.Outer(alongX) + Symmetric.Outer(alongY));
        (xAlongX, yAlongX) = (xAlongX + alongX.X * slope, yAlongX + alongX.Y * slope);
        (xAlongY, yAlongY) = (xAlongY + alongY.X * slope, yAlongY + alongY.Y * slope);
    }

    /// <summary>A tracker's error. Averaging gains only as far as one second tells more than that the walker is in the area.</summary>
    public readonly double Error(Area area)
    {
        var unknownVelocity = (velocity + Symmetric.Round(1 / (Speed * Speed))).Inverse();
        Symmetric Spent(Point3 x, Point3 y) =>
            new(x.Dot(unknownVelocity.Times(x)), x.Dot(unknownVelocity.Times(y)), y.Dot(unknownVelocity.Times(y)));
        var known = position - 0.5 * (Spent(xAlongX, yAlongX) + Spent(xAlongY, yAlongY));
        var anywhere = new Symmetric(area.Width * area.Width / 12, 0, area.Depth * area.Depth / 12);
        var variance = (known + anywhere.Inverse()).Inverse().Trace;
        return Math.Sqrt(variance / (1 + Memory * Math.Max(0, 1 - variance / anywhere.Trace)));
    }
}
