using McMaster.NETCore.Plugins;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Wavegraph.Runtime.Declarations;

namespace Wavegraph.Tests.Support;

/// <summary>Builds small libraries and plugins from source, in a fraction of the time that a project takes.</summary>
public static class Compiler
{
    private static readonly MetadataReference[] Common =
    [
        .. new[] { "System.Private.CoreLib", "System.Runtime", "System.Linq", "System.Collections", "System.Memory" }
            .Select(name => Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location)!, name + ".dll"))
            .Concat([typeof(Node).Assembly.Location, typeof(Tracks).Assembly.Location])
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    /// <summary>Writes an assembly into a folder, beside copies of those that it references, and gives its path.</summary>
    public static string Library(string folder, string name, string version, string source, params string[] references)
    {
        var preamble = $"""
            global using System; global using System.Linq; global using Wavegraph; global using Wavegraph.Sensing;
            [assembly: System.Reflection.AssemblyVersion("{version}"), System.Reflection.AssemblyInformationalVersion("{version}")]
            """;
        var path = Path.Combine(Directory.CreateDirectory(folder).FullName, name + ".dll");
        using var image = new MemoryStream();
        var result = CSharpCompilation
            .Create(
                name,
                [CSharpSyntaxTree.ParseText(preamble), CSharpSyntaxTree.ParseText(source)],
                [.. Common, .. references.Select(reference => MetadataReference.CreateFromFile(reference))],
                new(OutputKind.DynamicallyLinkedLibrary)
            )
            .Emit(image);
        Assert.True(result.Success, string.Join('\n', result.Diagnostics));
        File.WriteAllBytes(path, image.ToArray());
        foreach (var reference in references)
            File.Copy(reference, Path.Combine(folder, Path.GetFileName(reference)), overwrite: true);
        return path;
    }

    /// <summary>As <see cref="Library"/>, with the manifest that a plugin's build writes last.</summary>
    public static string Plugin(string folder, string name, string version, string source, params string[] references)
    {
        var path = Library(folder, name, version, source, references);
        using var loader = PluginLoader.CreateFromAssemblyFile(path, [typeof(Node), typeof(Tracks)], config => config.LoadInMemory = true);
        var manifest = Path.Combine(folder, ManifestFile.Name);
        File.WriteAllText(manifest + ".new", ManifestFile.ToJson(PluginDescriber.Describe(loader.LoadDefaultAssembly())));
        File.Move(manifest + ".new", manifest, overwrite: true);
        return path;
    }

    /// <summary>The source of a node that sends nothing, and writes the value of an expression into a file named after its type.</summary>
    public static string Writing(string type, string expression) =>
        $$"""
            [Node("{{type}}")]
            public sealed class {{type.Replace('.', '_')}} : Source<Tracks>
            {
                protected override Feed<Tracks> Read()
                {
                    using var file = new System.IO.StreamWriter(Context.CreateFile("{{type}}.txt"));
                    file.Write({{expression}});
                    return new(StreamHeader.Empty, []);
                }
            }
            """;
}
