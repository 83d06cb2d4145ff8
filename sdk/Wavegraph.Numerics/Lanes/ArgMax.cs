using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Wavegraph.Numerics;

/// <summary>Finds the greatest of some positive values while a loop works them out, eight at a time. With none, its index is 0.</summary>
public struct ArgMax
{
    private Vector256<float> values;
    private Vector256<int> vectors;

    /// <summary>Takes the values of one vector, which has this number.</summary>
    [MethodImpl(Simd.Inline)]
    public void Offer(Vector256<float> offered, int vector)
    {
        var isGreater = Vector256.GreaterThan(offered, values);
        values = Vector256.ConditionalSelect(isGreater, offered, values);
        vectors = Vector256.ConditionalSelect(isGreater.AsInt32(), Vector256.Create(vector), vectors);
    }

    /// <summary>The place of the greatest value so far.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly int Index()
    {
        var best = 0;
        for (var lane = 1; lane < Simd.Lanes; lane++)
            best = values[lane] > values[best] ? lane : best;
        return vectors[best] * Simd.Lanes + best;
    }
}
