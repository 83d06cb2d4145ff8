namespace Wavegraph.Tests.Support;

public static class OutcomeChecks
{
    public static Outcome Succeeded(this Outcome outcome)
    {
        Assert.True(outcome.ExitCode == 0, $"Exit code {outcome.ExitCode}:\n{outcome.Error}{outcome.Output}");
        return outcome;
    }

    /// <summary>A user's mistake: exit code 2, these words, and no stack trace.</summary>
    public static void WasRefused(this Outcome outcome, params string[] words)
    {
        Assert.True(outcome.ExitCode == 2, $"Exit code {outcome.ExitCode}:\n{outcome.Error}{outcome.Output}");
        Assert.All(words, word => Assert.Contains(word, outcome.Error));
        Assert.DoesNotContain("   at ", outcome.Error);
    }
}
