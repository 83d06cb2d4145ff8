using Newtonsoft.Json;
using Newtonsoft.Json.Serialization;

namespace Wavegraph.Editor.Serving;

/// <summary>The calls that the page can make, each with the type of its request.</summary>
internal sealed class Routes
{
    public static readonly JsonSerializerSettings Json = new()
    {
        ContractResolver = new DefaultContractResolver { NamingStrategy = new CamelCaseNamingStrategy() },
        DateParseHandling = DateParseHandling.None,
    };

    private readonly Dictionary<string, Func<string, Task<object?>>> answers = [];
    private readonly Sessions sessions;

    public Routes(Workspace workspace, Sessions sessions)
    {
        this.sessions = sessions;
        new StartRoutes(workspace, sessions).AddTo(this);
        new DocumentRoutes(workspace, sessions).AddTo(this);
        new RoomRoutes(workspace, sessions).AddTo(this);
        new RunRoutes(workspace, sessions).AddTo(this);
    }

    public void Add(string name, Func<object?> answer) => answers.Add(name, _ => Task.FromResult(answer()));

    public void Add<TRequest>(string name, Func<TRequest, object?> answer) =>
        AddAsync<TRequest>(name, request => Task.FromResult(answer(request)));

    public void AddAsync<TRequest>(string name, Func<TRequest, Task<object?>> answer) =>
        answers.Add(name, body => answer(Read<TRequest>(body)));

    public bool Has(string name) => answers.ContainsKey(name);

    public Task<object?> Answer(string name, string body)
    {
        sessions.FollowPlugins();
        return answers[name](body);
    }

    private static TRequest Read<TRequest>(string body)
    {
        try
        {
            return JsonConvert.DeserializeObject<TRequest>(body, Json) ?? throw new JsonException("It is empty.");
        }
        catch (JsonException error)
        {
            throw new BadRequestException($"The editor cannot read the page's request, so reload the page. {error.Message}");
        }
    }
}

internal sealed class BadRequestException(string message) : Exception(message);
