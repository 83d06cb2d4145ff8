namespace Wavegraph;

/// <summary>What a reported figure tells its reader. The report prints it, and a sweep ranks the right way round by it.</summary>
/// <param name="Text">A short sentence, such as <c>Half of the errors are smaller.</c></param>
/// <param name="Better">Which way is good.</param>
public sealed record Meaning(string Text, Better Better = Better.Neither);

/// <summary>Which way a figure is good.</summary>
public enum Better
{
    /// <summary>It describes the run, and does not judge it.</summary>
    Neither,

    /// <summary>As for an error. No is better than yes.</summary>
    Lower,

    /// <summary>As for a share that was found. Yes is better than no.</summary>
    Higher,
}
