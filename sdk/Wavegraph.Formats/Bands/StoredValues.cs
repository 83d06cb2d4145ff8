namespace Wavegraph.Formats;

/// <summary>What the real numbers in a row of CSI are.</summary>
public enum StoredValues
{
    /// <summary>Pairs with the imaginary part first, as an ESP32 gives them.</summary>
    ImaginaryFirst,

    /// <summary>Pairs with the real part first.</summary>
    RealFirst,

    /// <summary>One magnitude for each subcarrier.</summary>
    Magnitudes,
}
