namespace Wavegraph.Tests.Support;

public static class Mutations
{
    /// <summary>Reads seeded cuts and changes of a file, each of which must give data or an <see cref="InputException"/>.</summary>
    public static void Survive(byte[] file, Action<byte[]> read, int trials = 200)
    {
        var random = new Random(file.Length);
        for (var trial = 0; trial < trials; trial++)
        {
            var bytes = file[..(trial % 4 == 0 ? random.Next(1, file.Length) : file.Length)];

            // Headers come first, and lengths are most hurt by extremes.
            for (var change = 0; change < trial % 7; change++)
                bytes[random.Next(change % 2 == 0 ? Math.Min(bytes.Length, 100 + trial) : bytes.Length)] = (byte)(
                    random.Next(3) switch
                    {
                        0 => 0,
                        1 => 255,
                        _ => random.Next(256),
                    }
                );

            var error = Record.Exception(() => read(bytes));

            Assert.True(error is null or InputException, $"Trial {trial}: {error}");
        }
    }
}
