namespace Wavegraph.Scenes;

/// <summary>
/// Plays a scene in its own way, as the devices of a protocol would hear it. Mark the record
/// <c>[Extension(typeof(ScenePlayer))]</c> and <c>[Section]</c>, and a scene that has this key is played by it.
/// </summary>
public abstract record ScenePlayer
{
    /// <summary>The scene as an input.</summary>
    public abstract OpenedInput Play(SceneFile file, NodeContext context);
}
