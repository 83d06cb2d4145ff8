using System.Collections;

namespace Wavegraph.Estimation;

/// <summary>
/// What a fixed-lag smoother holds back. Results leave in batches, so that one pass over the buffer serves many, and each has seen
/// at least three quarters of the lag.
/// </summary>
/// <param name="lag">The longest that a result is held back, in seconds.</param>
/// <param name="memory">For how many seconds an item is kept after its result has left, or null for not at all.</param>
/// <typeparam name="T">What the smoother keeps of each instant.</typeparam>
public sealed class FixedLagBuffer<T>(double lag, double? memory = null) : IReadOnlyList<T>
{
    private const double LeastSeen = 0.75;

    // Times are sums of floats, and a lag of a whole number of steps must not depend on their last digit.
    private const double Rounding = 1e-6;

    private readonly List<T> items = [];
    private readonly List<double> times = [];
    private int sent;

    /// <inheritdoc/>
    public int Count => items.Count;

    /// <summary>Each item's time.</summary>
    public IReadOnlyList<double> Times => times;

    /// <summary>Whether any result has yet to leave.</summary>
    public bool IsWaiting => sent < Count;

    /// <inheritdoc/>
    public T this[int index] => items[index];

    /// <summary>Takes the next instant.</summary>
    public void Add(double time, T item)
    {
        times.Add(time);
        items.Add(item);
    }

    /// <summary>The time up to which results must leave now, or null if all can wait for the next message.</summary>
    /// <param name="next">When that message is expected.</param>
    public double? Due(double next) =>
        IsWaiting && (lag == 0 || next - times[sent] > lag + Rounding) ? Math.Max(times[sent], times[^1] - LeastSeen * lag) : null;

    /// <summary>Sends the waiting results up to a time, forgets what is too old, and says how many items that was.</summary>
    /// <param name="until">The last time to send.</param>
    /// <param name="send">Is given each item's index and time.</param>
    public int Release(double until, Action<int, double> send)
    {
        for (; IsWaiting && times[sent] <= until; sent++)
            send(sent, times[sent]);
        var old = memory is { } seconds ? times.Take(sent).Count(time => time < until - seconds) : sent;
        items.RemoveRange(0, old);
        times.RemoveRange(0, old);
        sent -= old;
        return old;
    }

    /// <inheritdoc/>
    public IEnumerator<T> GetEnumerator() => items.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
