using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;

namespace Wavegraph.Mqtt.Brokers;

/// <summary>A topic on a broker, written as mqtt://USER@HOST:PORT/TOPIC, or with mqtts for TLS.</summary>
internal sealed record MqttAddress(string Host, int Port, bool UsesTls, string? User, string Topic)
{
    public const string PasswordVariable = "WAVEGRAPH_MQTT_PASSWORD",
        HostVariable = "WAVEGRAPH_MQTT_HOST",
        AuthorityVariable = "WAVEGRAPH_MQTT_CA";

    public static bool Is(string text) => text.Trim().Split("://")[0].ToLowerInvariant() is "mqtt" or "mqtts";

    // No message repeats the text, which may hold a password.
    public static MqttAddress Parse(string text)
    {
        if (text.Split("://", 2)[^1] is var rest && (rest[..Math.Max(0, rest.LastIndexOf('@'))].Contains(':') || rest.Contains('?')))
            throw new InputException(
                "An MQTT address takes no password or settings, since receipts keep it. "
                    + $"Write mqtt://USER@HOST/TOPIC, and set {PasswordVariable}."
            );
        if (!Is(text) || !Uri.TryCreate(text.Trim(), UriKind.Absolute, out var uri) || uri.IdnHost.Length == 0)
            throw new InputException(
                "That is no MQTT address. Write it as mqtt://HOST:PORT/TOPIC, as in mqtt://localhost/wavegraph/frames."
            );
        var topic = Uri.UnescapeDataString(uri.AbsolutePath.TrimStart('/'));
        if (topic.Length == 0 || uri.Fragment.Length > 0 || topic.AsSpan().ContainsAny('+', '#', '\0'))
            throw new InputException("An MQTT address ends in one topic, with no + or #, as in mqtt://localhost/wavegraph/frames.");
        var usesTls = uri.Scheme == "mqtts";
        var user = uri.UserInfo.Length > 0 ? Uri.UnescapeDataString(uri.UserInfo) : null;
        if (user is not null && Environment.GetEnvironmentVariable(PasswordVariable) is not null && !IsUsersChoice(uri, text))
            throw new InputException(
                $"The graph would send {PasswordVariable} to {uri.IdnHost}. If that is your broker, set {HostVariable}={uri.IdnHost}."
            );
        return new(
            uri.IdnHost,
            uri.Port > 0 ? uri.Port
                : usesTls ? 8883
                : 1883,
            usesTls,
            user,
            topic
        );
    }

    public string Broker => $"{Host}:{Port}";

    public MqttClientOptionsBuilder Options()
    {
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(Host, Port)
            .WithClientId($"wavegraph-{Guid.NewGuid():N}")
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(10))
            .WithTimeout(TimeSpan.FromSeconds(10))
            .WithTlsOptions(tls =>
                // A private authority publishes no revocations, and a check of them would refuse it.
                tls.UseTls(UsesTls).WithTargetHost(Host).WithRevocationMode(X509RevocationMode.NoCheck).WithTrustChain(Authorities())
            );
        return User is null ? options : options.WithCredentials(User, Environment.GetEnvironmentVariable(PasswordVariable));
    }

    public override string ToString() => $"{(UsesTls ? "mqtts" : "mqtt")}://{Broker}/{Topic}";

    /// <summary>Those of the user's file, in place of the machine's, or none.</summary>
    private X509Certificate2Collection Authorities()
    {
        var authorities = new X509Certificate2Collection();
        if (!UsesTls || Environment.GetEnvironmentVariable(AuthorityVariable) is not { Length: > 0 } path)
            return authorities;
        var remedy = "Name the authority's certificate, in PEM form.";
        try
        {
            authorities.ImportFromPemFile(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new InputException($"{AuthorityVariable} cannot be read ({error.Message.TrimEnd('.')}). {remedy}", error);
        }

        return authorities.Count > 0
            ? authorities
            : throw new InputException($"{AuthorityVariable} names {path}, which has no certificate. {remedy}");
    }

    // A graph from someone else must not take the password to a host of its own.
    private static bool IsUsersChoice(Uri uri, string text) =>
        Environment.GetEnvironmentVariable(HostVariable) is { Length: > 0 } host
            ? uri.IdnHost.Equals(host.Trim(), StringComparison.OrdinalIgnoreCase)
            : uri.IsLoopback
                || Array.Exists(Environment.GetCommandLineArgs(), argument => argument.EndsWith(text, StringComparison.Ordinal));
}
