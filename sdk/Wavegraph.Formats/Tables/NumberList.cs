using System.Buffers;
using System.Globalization;
using csFastFloat;

namespace Wavegraph.Formats;

/// <summary>The real or complex numbers in cells, as Python, NumPy, MATLAB, JSON and firmware print a list. It is filled again for each row.</summary>
public sealed class NumberList
{
    private static readonly SearchValues<char> WordEnds = SearchValues.Create(",; ()[]");

    private double[] real = new double[512],
        imaginary = new double[512];

    /// <summary>How many it holds.</summary>
    public int Count { get; private set; }

    /// <summary>Whether any was written as a complex number.</summary>
    public bool IsComplex { get; private set; }

    /// <summary>The length of the first list within a list, or 0 if there is none.</summary>
    public int Width { get; private set; }

    /// <summary>The real parts.</summary>
    public Span<double> Real => real.AsSpan(0, Count);

    /// <summary>The imaginary parts.</summary>
    public Span<double> Imaginary => imaginary.AsSpan(0, Count);

    /// <summary>Empties it.</summary>
    public void Clear() => (Count, IsComplex, Width) = (0, false, 0);

    /// <summary>Adds one number.</summary>
    public void Add(double value)
    {
        if (Count == real.Length)
        {
            Array.Resize(ref real, 2 * Count);
            Array.Resize(ref imaginary, 2 * Count);
        }

        (real[Count], imaginary[Count]) = (value, 0);
        Count++;
    }

    /// <summary>Adds a cell's numbers, and says whether it held nothing else and closed its brackets. A name may stand before a list.</summary>
    public bool Add(ReadOnlySpan<char> text)
    {
        var (depth, first, mayContinue) = (0, Count, false);
        for (var at = text is [>= 'A' and not '[', ..] ? Math.Max(0, text.IndexOf('[')) : 0; at < text.Length;)
        {
            var letter = text[at];
            if (letter is ',' or ' ')
            {
                mayContinue &= letter == ' ';
                at++;
            }
            else if (letter is (>= '0' and <= '9') or '-' or '+' or '.')
            {
                if (!TakeNumber(text, ref at, ref mayContinue))
                    return false;
            }
            else if (letter is '[' or '(' or '{' or ']' or ')' or '}')
            {
                depth += letter is '[' or '(' or '{' ? 1 : -1;
                Width = Width == 0 && depth > 0 && letter is ']' or ')' && Count - first > 1 ? Count - first : Width;
                mayContinue = false;
                at++;
            }
            else if (letter is ';' or '|' or '"' or '\'' || char.IsWhiteSpace(letter))
            {
                at++;
            }
            else if (!TakeWord(text, ref at))
            {
                return false;
            }
        }

        return depth == 0;
    }

    private bool TakeNumber(ReadOnlySpan<char> text, ref int at, ref bool mayContinue)
    {
        var (sign, isSigned) = (text[at] == '-' ? -1 : 1, text[at] is '-' or '+');
        var end = at + (isSigned ? 1 : 0);
        while (isSigned && end < text.Length && text[end] == ' ')
            end++;
        var (start, whole) = (end, 0L);
        for (uint digit; end < text.Length && (digit = (uint)(text[end] - '0')) <= 9; end++)
            whole = 10 * whole + digit;
        double value = whole;
        if (end - start is 0 or > 15 || (end < text.Length && text[end] is '.' or 'e' or 'E'))
        {
            if (
                !FastDoubleParser.TryParseDouble(text[start..], out var used, out value, NumberStyles.Float)
                || used == 0
                || text[start] is '-' or '+'
            )
                return false;
            end = start + used;
        }

        var isImaginary = end < text.Length && text[end] is 'j' or 'i';
        if (!(isImaginary && isSigned && mayContinue))
        {
            // Lost bytes run two numbers together, as in 12-7.
            if (at > 0 && text[at - 1] is >= '0' and <= '9')
                return false;
            Add(isImaginary ? 0 : sign * value);
        }

        if (isImaginary)
            (imaginary[Count - 1], IsComplex) = (sign * value, true);
        (at, mayContinue) = (end + (isImaginary ? 1 : 0), !isImaginary);
        return true;
    }

    // NumPy wraps its numbers in the names of their types.
    private bool TakeWord(ReadOnlySpan<char> text, ref int at)
    {
        var rest = text[at..];
        var word = rest[..(rest.IndexOfAny(WordEnds) is >= 0 and var end ? end : rest.Length)];
        var isMissing = word is "nan" or "NaN" or "None" or "null";
        if (isMissing)
            Add(double.NaN);
        at += word.Length;
        return isMissing || word is "array" or "tensor" || word.StartsWith("np.") || word.StartsWith("dtype=");
    }
}
