using System.Diagnostics;
using System.Security.Authentication;
using MQTTnet;
using MQTTnet.Exceptions;

namespace Wavegraph.Mqtt.Brokers;

/// <summary>A connection to a broker that is made again whenever it breaks, and says so. Only the first attempt may fail the run.</summary>
internal sealed class MqttLink(MqttAddress address, MqttClientOptions options, NodeContext context) : IDisposable
{
    public const string NoQos = "it confirms no messages. Allow QoS 1, which in Mosquitto is max_qos 1.",
        NoRetain = "it retains no messages. Allow that, which in Mosquitto is retain_available true.";

    private static readonly TimeSpan Retry = TimeSpan.FromMilliseconds(200),
        Patience = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource closed = new();
    private Task running = Task.CompletedTask;

    public IMqttClient Client { get; } = new MqttClientFactory().CreateMqttClient();

    /// <summary>What the broker said of its limits when the link was last made.</summary>
    public MqttClientConnectResult Limits { get; private set; } = new();

    /// <summary>Throws what has ended the link for good, such as a topic that the broker forbids.</summary>
    public void ThrowIfFailed()
    {
        if (running.IsFaulted)
            running.GetAwaiter().GetResult();
    }

    /// <param name="session">Runs after each connection, with whether it is the first, and a token that its end cancels.</param>
    public void Start(Func<bool, CancellationToken, Task> session)
    {
        if (Task.Run(ConnectAsync).GetAwaiter().GetResult() is { } refusal)
            throw new InputException($"Cannot connect to the MQTT broker at {address.Broker}: {refusal}");
        running = Task.Run(() => RunAsync(session));
    }

    public void Dispose()
    {
        if (closed.IsCancellationRequested)
            return;
        closed.Cancel();
        Task.WaitAny(running);

        // Closing with no farewell makes the broker publish the last will.
        Client.Dispose();
        closed.Dispose();
    }

    /// <summary>Null, or the cause and the remedy.</summary>
    private async Task<string?> ConnectAsync()
    {
        using var attempt = CancellationTokenSource.CreateLinkedTokenSource(closed.Token);
        attempt.CancelAfter(Patience);
        try
        {
            return (Limits = await Client.ConnectAsync(options, attempt.Token)).ResultCode switch
            {
                MqttClientConnectResultCode.Success => null,
                MqttClientConnectResultCode.NotAuthorized or MqttClientConnectResultCode.BadUserNameOrPassword =>
                    $"it refuses the login. Write the address as mqtt://USER@HOST/TOPIC, and set {MqttAddress.PasswordVariable}.",
                MqttClientConnectResultCode.QoSNotSupported => NoQos,
                MqttClientConnectResultCode.RetainNotSupported => NoRetain,
                var code => $"it answers {code}. It must speak MQTT 5.",
            };
        }
        catch (Exception error) when (error is MqttCommunicationException or OperationCanceledException or InvalidOperationException)
        {
            return error.GetBaseException() switch
            {
                OperationCanceledException => "it does not answer. Check the address, and any firewall.",
                AuthenticationException => "TLS fails. It needs a certificate for this host name that this machine trusts, "
                    + $"or one from the authority whose file {MqttAddress.AuthorityVariable} names.",
                var cause => $"{cause.Message.TrimEnd('.')}. Check that it runs there.",
            };
        }
    }

    private async Task RunAsync(Func<bool, CancellationToken, Task> session)
    {
        for (var isFirst = true; ; isFirst = false)
        {
            await ServeAsync(session, isFirst);
            closed.Token.ThrowIfCancellationRequested();
            var away = Stopwatch.StartNew();
            context.Warn($"The connection to the MQTT broker at {address.Broker} broke. It is made again as soon as the broker answers.");
            do await Task.Delay(Retry, closed.Token);
            while (await ConnectAsync() is not null);
            context.Count("reconnections");
            context.Announce($"The MQTT broker at {address.Broker} is back after {away.Elapsed.TotalSeconds:0.0} s.");
        }
    }

    private async Task ServeAsync(Func<bool, CancellationToken, Task> session, bool isFirst)
    {
        using var over = CancellationTokenSource.CreateLinkedTokenSource(closed.Token);
        var work = session(isFirst, over.Token);
        while (Client.IsConnected && !over.IsCancellationRequested && !work.IsFaulted && !work.IsCanceled)
            await Task.Delay(Retry / 4, over.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await over.CancelAsync();
        await work.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (work.Exception?.InnerException is InputException mistake)
            throw mistake;
        if (Client.IsConnected && !closed.IsCancellationRequested)
            await Client.TryDisconnectAsync();
    }
}
