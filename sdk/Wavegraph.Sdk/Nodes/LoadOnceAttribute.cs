namespace Wavegraph;

/// <summary>Marks a library that all plugins share, in place of each loading its own copy. It should expose no third party's type.</summary>
[AttributeUsage(AttributeTargets.Assembly)]
public sealed class LoadOnceAttribute : Attribute;
