namespace Wavegraph;

/// <summary>The user's input, site or parameters are wrong. The run stops with exit code 2 and prints the message alone.</summary>
/// <param name="message">A sentence or two that name the cause and the remedy.</param>
/// <param name="cause">The error behind it, if any.</param>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
