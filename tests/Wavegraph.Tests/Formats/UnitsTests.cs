using Wavegraph.Formats;

namespace Wavegraph.Tests.Formats;

public sealed class UnitsTests
{
    [Theory]
    [InlineData("cm^2", Quantity.Area, 1e-4)]
    [InlineData("mm²", Quantity.Area, 1e-6)]
    [InlineData("ft2", Quantity.Area, 0.09290304)]
    [InlineData("mm / ms", Quantity.Speed, 1)]
    [InlineData("km/h", Quantity.Speed, 1000 / 3600.0)]
    [InlineData("KPH", Quantity.Speed, 1000 / 3600.0)]
    [InlineData("mph", Quantity.Speed, 1609.344 / 3600)]
    public void A_compound_unit_has_its_defined_size(string unit, Quantity quantity, double size) =>
        Assert.Equal(1, Units.Scale(unit, quantity)!.Value / size, 1e-12);

    [Theory]
    [InlineData("m", Quantity.Area)]
    [InlineData("s/m", Quantity.Speed)]
    [InlineData("m/s", Quantity.Length)]
    public void A_unit_of_another_quantity_has_none(string unit, Quantity quantity) => Assert.Null(Units.Scale(unit, quantity));
}
