using Wavegraph.Formats;
using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Schemas;

/// <summary>Writes scene.schema.json and site.schema.json for a text editor, with the keys that the installed plugins add.</summary>
[Node("simulation.write-schemas")]
public sealed class SchemaWriter : Node
{
    protected override void Open()
    {
        Write("scene.schema.json", SceneFile.Schema(Context));
        Write("site.schema.json", JsonFileSchema.Of(typeof(SiteFile), _ => []));
    }

    private void Write(string name, string schema)
    {
        using var file = new StreamWriter(Context.CreateFile(name));
        file.Write(schema);
    }
}
