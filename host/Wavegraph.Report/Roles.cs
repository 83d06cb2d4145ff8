using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Report;

/// <summary>What a node is for, as far as its declaration and its findings tell.</summary>
internal static class Roles
{
    extension(Finding finding)
    {
        public bool SaysSimulated => finding is { Name: "origin", Value: "simulated" };
    }

    extension(PlannedNode node)
    {
        /// <summary>Whether it judges a result against the truth.</summary>
        public bool IsScorer => node.Description.Outputs.Any(port => port.Name == "errors");

        /// <summary>The input that it reads, or else its example. Null for a node that is no source.</summary>
        public string? Reads =>
            node.Description.Parameters.FirstOrDefault(parameter => parameter.Option == "input") is { } input
                ? (string?)node.Parameters.GetValueOrDefault(input.Name) ?? (string?)node.Parameters.GetValueOrDefault("example")
                : null;
    }
}
