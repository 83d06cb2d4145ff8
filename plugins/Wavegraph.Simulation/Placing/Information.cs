namespace Wavegraph.Simulation.Placing;

/// <summary>
/// The Fisher information that a second of measurements holds about someone who walks past one place, in any direction. Ranges and
/// angles tell the position. Doppler tells the velocity, and the position only by how the lines of sight turn.
/// </summary>
internal struct Information
{
    // Metres a second.
    private const double Speed = 1;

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

    /// <summary>The error of a tracker that has settled, where its drift and its corrections balance. It knows that the walker is in the area.</summary>
    public readonly double Error(Area area)
    {
        var drift = (velocity + Symmetric.Round(1 / (Speed * Speed))).Inverse();
        Symmetric Spent(Point3 x, Point3 y) => new(x.Dot(drift.Times(x)), x.Dot(drift.Times(y)), y.Dot(drift.Times(y)));
        var known = position - 0.5 * (Spent(xAlongX, yAlongX) + Spent(xAlongY, yAlongY));
        var settled = Symmetric.GeometricMean(drift, (known + Symmetric.Round(1e-9)).Inverse());
        var anywhere = new Symmetric(12 / (area.Width * area.Width), 0, 12 / (area.Depth * area.Depth));
        return Math.Sqrt((settled.Inverse() + known + anywhere).Inverse().Trace);
    }
}
