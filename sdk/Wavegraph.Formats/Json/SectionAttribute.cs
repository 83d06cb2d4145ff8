using System.Reflection;

namespace Wavegraph.Formats;

/// <summary>Gives an extension's record a key of its own in a hand-written file, as a fault has in a scene.</summary>
/// <param name="key">The key, in camel case.</param>
/// <param name="description">What the file's schema says of it.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SectionAttribute(string key, string description) : Attribute
{
    /// <summary>The key.</summary>
    public string Key { get; } = key;

    /// <summary>What the file's schema says of it.</summary>
    public string Description { get; } = description;

    /// <summary>The mark of a class that must have one.</summary>
    public static SectionAttribute Of(Type type) =>
        type.GetCustomAttribute<SectionAttribute>()
        ?? throw new InvalidOperationException($"{type.FullName} has no key. Mark it [Section(\"key\", \"What it does.\")].");
}

/// <summary>Marks an array that gathers the sections which extensions of its element type add beside their owner's own keys.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class SectionsAttribute : Attribute;
