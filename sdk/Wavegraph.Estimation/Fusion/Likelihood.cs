namespace Wavegraph.Estimation;

/// <summary>
/// A likelihood that keeps scratch space, as fast ones do. Its evidence holds only the message, and takes turns at the scratch space
/// with all the rest.
/// </summary>
/// <typeparam name="T">What the sensor gives.</typeparam>
public abstract class Likelihood<T>
    where T : class, IMessage
{
    private readonly Lock turn = new();
    private T? observed;
    private bool isHeard;

    /// <summary>Whether it depends on the velocity.</summary>
    protected abstract bool UsesVelocity { get; }

    /// <summary>The evidence of a message.</summary>
    public Evidence EvidenceOf(T message, bool sawMotion = true) =>
        new Asked(this, message) { SawMotion = sawMotion, UsesVelocity = UsesVelocity };

    /// <summary>Takes the message that the next questions are about, and says whether it holds anything.</summary>
    public abstract bool Observe(T message);

    /// <summary>As <see cref="Evidence.AddTo"/>.</summary>
    public abstract void AddTo(States states, Span<float> sums);

    /// <summary>As <see cref="Evidence.Peaks"/>.</summary>
    public virtual IReadOnlyList<Detection> Peaks() => [];

    private bool TurnTo(T message)
    {
        if (!ReferenceEquals(observed, message))
            (isHeard, observed) = (Observe(message), message);
        return isHeard;
    }

    private sealed class Asked(Likelihood<T> likelihood, T message) : Evidence
    {
        public override long Bytes => message.Bytes;

        public override IReadOnlyList<Detection> Peaks
        {
            get
            {
                lock (likelihood.turn)
                    return likelihood.TurnTo(message) ? likelihood.Peaks() : [];
            }
        }

        public override void AddTo(States states, Span<float> sums)
        {
            lock (likelihood.turn)
            {
                if (likelihood.TurnTo(message))
                    likelihood.AddTo(states, sums);
            }
        }
    }
}
