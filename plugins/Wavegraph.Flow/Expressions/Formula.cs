using System.Globalization;
using NCalc;
using NCalc.Exceptions;
using Value = System.Func<Wavegraph.Flow.Expressions.Row, double>;

namespace Wavegraph.Flow.Expressions;

/// <summary>What an expression can see: a row's cells, its message's time, and how many rows that has.</summary>
internal readonly record struct Row(double[] Cells, double Time, int Count);

/// <summary>
/// Turns an expression into a function of a row. NCalc parses it, and only what is listed here is given a meaning. True is 1, false
/// is 0, and a comparison with what is unknown is false.
/// </summary>
/// <param name="columns">The names of the cells. With none, any name passes, for a check of the syntax alone.</param>
internal sealed class Formula(IReadOnlyList<string>? columns)
{
    // The parser and the functions recurse as deeply as an expression nests.
    private const int MostLetters = 1000,
        DeepestNesting = 12;

    private static readonly Dictionary<string, Value> Names = new(StringComparer.OrdinalIgnoreCase)
    {
        ["t"] = row => row.Time,
        ["count"] = row => row.Count,
        ["pi"] = _ => Math.PI,
        ["nan"] = _ => double.NaN,
    };

    private static readonly Dictionary<string, Delegate> Functions = new(StringComparer.OrdinalIgnoreCase)
    {
        ["abs"] = (double x) => Math.Abs(x),
        ["sqrt"] = Math.Sqrt,
        ["exp"] = Math.Exp,
        ["ln"] = (double x) => Math.Log(x),
        ["log10"] = Math.Log10,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
        ["floor"] = (double x) => Math.Floor(x),
        ["ceil"] = (double x) => Math.Ceiling(x),
        ["round"] = (double x) => Math.Round(x, MidpointRounding.AwayFromZero),
        ["sign"] = (double x) => x == 0 || double.IsNaN(x) ? x : Math.CopySign(1, x),
        ["isnan"] = (double x) => Number(double.IsNaN(x)),
        ["atan2"] = Math.Atan2,
        ["hypot"] = double.Hypot,
        ["pow"] = Math.Pow,
        ["min"] = (double x, double y) => Math.Min(x, y),
        ["max"] = (double x, double y) => Math.Max(x, y),
        ["if"] = (double condition, double yes, double no) => IsTrue(condition) ? yes : no,
    };

    public static bool IsTrue(double value) => Math.Abs(value) > 0;

    public Value Compile(string text)
    {
        var depth = 0;
        if (
            text.Length > MostLetters
            || text.Any(letter =>
                (
                    depth +=
                        letter == '(' ? 1
                        : letter == ')' ? -1
                        : 0
                ) > DeepestNesting
            )
        )
            throw new InputException(
                $"An expression may have {MostLetters} letters, and brackets {DeepestNesting} deep. Split it over several nodes."
            );
        try
        {
            return Compile(
                LogicalExpressionParser.Parse(text, new() { IntegerNumberType = IntegerNumberType.Int64 }, CultureInfo.InvariantCulture)
            );
        }
        catch (NCalcException error)
        {
            throw new InputException(
                $"'{text}' is no expression ({error.GetBaseException().Message.TrimEnd('.')}). Write it like abs(doppler) > 0.1 and y < 5."
            );
        }
    }

    /// <summary>The place of a column among the cells, or -1 where the columns are not known.</summary>
    public int IndexOf(string name) =>
        columns
            ?.Index()
            .Where(column => column.Item.Equals(name, StringComparison.OrdinalIgnoreCase))
            .Select(column => (int?)column.Index)
            .FirstOrDefault()
        ?? (columns is null ? -1 : throw new InputException($"There is no column '{name}'. {Words.Suggest(name, columns)}"));

    private static double Number(bool truth) => truth ? 1 : 0;

    private static Value Binary(BinaryExpressionType type, Value a, Value b) =>
        type switch
        {
            BinaryExpressionType.Plus => row => a(row) + b(row),
            BinaryExpressionType.Minus => row => a(row) - b(row),
            BinaryExpressionType.Times => row => a(row) * b(row),
            BinaryExpressionType.Div => row => a(row) / b(row),
            BinaryExpressionType.Modulo => row => a(row) % b(row),
            BinaryExpressionType.Exponentiation => row => Math.Pow(a(row), b(row)),
            BinaryExpressionType.Lesser => row => Number(a(row) < b(row)),
            BinaryExpressionType.LesserOrEqual => row => Number(a(row) <= b(row)),
            BinaryExpressionType.Greater => row => Number(a(row) > b(row)),
            BinaryExpressionType.GreaterOrEqual => row => Number(a(row) >= b(row)),
            BinaryExpressionType.Equal => row => Number(a(row) == b(row)),
            BinaryExpressionType.NotEqual => row => Number(IsTrue(a(row) - b(row))),
            BinaryExpressionType.And => row => Number(IsTrue(a(row)) && IsTrue(b(row))),
            BinaryExpressionType.Or => row => Number(IsTrue(a(row)) || IsTrue(b(row))),
            _ => throw Refused(),
        };

    private static bool IsComparison(LogicalExpression expression) =>
        expression is BinaryExpression { Type: >= BinaryExpressionType.LesserOrEqual and <= BinaryExpressionType.Greater };

    private static InputException Refused() =>
        new(
            "An expression has numbers, columns, functions, + - * / % and ** for a power, comparisons, and 'and', 'or' and 'not'. Leave out the rest."
        );

    private Value Compile(LogicalExpression expression) =>
        expression switch
        {
            ValueExpression { Value: long or int or double or decimal or bool } constant
                when Convert.ToDouble(constant.Value) is var value => _ => value,
            Identifier name => Name(name.Name),
            Function call => Call(call.Identifier.Name, [.. call.Parameters.Select(Compile)]),

            // Each would be taken otherwise than in mathematics.
            BinaryExpression chain when IsComparison(chain) && IsComparison(chain.LeftExpression) => throw new InputException(
                "Comparisons cannot be chained. Write 1 < x and x < 2."
            ),
            BinaryExpression both => Binary(both.Type, Compile(both.LeftExpression), Compile(both.RightExpression)),
            TernaryExpression choice => Call(
                "if",
                [Compile(choice.LeftExpression), Compile(choice.MiddleExpression), Compile(choice.RightExpression)]
            ),
            UnaryExpression { Type: UnaryExpressionType.Negate } minus when Compile(minus.Expression) is var a => row => -a(row),
            UnaryExpression { Type: UnaryExpressionType.Not } denial when Compile(denial.Expression) is var a => row =>
                Number(!IsTrue(a(row))),
            UnaryExpression { Type: UnaryExpressionType.Positive } plus => Compile(plus.Expression),
            _ => throw Refused(),
        };

    private Value Name(string name)
    {
        if (columns?.Contains(name, StringComparer.OrdinalIgnoreCase) != true && Names.TryGetValue(name, out var value))
            return value;
        var index = IndexOf(name);
        return row => row.Cells[index];
    }

    private static Value Call(string name, Value[] arguments) =>
        (Functions.GetValueOrDefault(name), arguments) switch
        {
            (Func<double, double> function, [var a]) => row => function(a(row)),
            (Func<double, double, double> function, [var a, var b]) => row => function(a(row), b(row)),
            (Func<double, double, double, double> function, [var a, var b, var c]) => row => function(a(row), b(row), c(row)),
            ({ } function, _) => throw new InputException(
                $"{name} takes {Words.Count(function.Method.GetParameters().Length, "number")}, and is given {arguments.Length}. Decimals have a point."
            ),
            _ => throw new InputException($"There is no function '{name}'. {Words.Suggest(name, Functions.Keys)}"),
        };
}
