using System.Net;
using System.Net.Sockets;

namespace Wavegraph.Tests.Support;

/// <summary>A Mosquitto of one test's own, on loopback. A user may use the topics under its name.</summary>
public sealed class Broker : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string configuration;
    private Background? server;

    public Broker(string? user = null, string? password = null, string settings = "")
    {
        using (var probe = new TcpListener(IPAddress.Loopback, 0))
        {
            probe.Start();
            Port = ((IPEndPoint)probe.LocalEndpoint).Port;
        }

        if (user is not null)
            Command.Run("mosquitto_passwd", ["-c", "-b", scratch["passwords"], user, password!]);
        var rights = scratch.Write("rights", "pattern readwrite %u/#\n");
        var login = user is null ? "allow_anonymous true" : $"password_file {scratch["passwords"]}\nacl_file {rights}";

        // Started by root, it would otherwise become a user that cannot read the folder.
        configuration = scratch.Write("mosquitto.conf", $"user {Environment.UserName}\nlistener {Port} 127.0.0.1\n{login}\n{settings}\n");
        Start();
    }

    /// <summary>Debian keeps it where only root's PATH looks. Null where it is not installed.</summary>
    public static string? Program { get; } =
        $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin"
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "mosquitto"))
            .FirstOrDefault(File.Exists);

    public int Port { get; }

    public string Address(string topic, string login = "") => $"mqtt://{login}127.0.0.1:{Port}/{topic}";

    public void Start() => (server = new(Program ?? "mosquitto", ["-c", configuration])).Until(" running");

    public void Kill()
    {
        server?.Dispose();
        server = null;
    }

    public void Dispose()
    {
        Kill();
        scratch.Dispose();
    }
}
