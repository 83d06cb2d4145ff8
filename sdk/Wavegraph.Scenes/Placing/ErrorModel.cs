namespace Wavegraph.Scenes;

/// <summary>
/// What error one way of measuring leaves at each place, from a site's geometry alone. Mark the class
/// <c>[Extension(typeof(ErrorModel))]</c>, and <c>wavegraph place</c> and the editor's room use it for the graphs that it suits.
/// </summary>
public abstract class ErrorModel
{
    /// <summary>What is measured, as in "Doppler on each link".</summary>
    public abstract string Name { get; }

    /// <summary>Whether a graph that has a node of this type measures so.</summary>
    public abstract bool Suits(string nodeType);

    /// <summary>The error in metres at any place. It throws an <see cref="InputException"/> for a site that cannot measure so.</summary>
    public abstract Func<Point3, double> Errors(Site site);
}
