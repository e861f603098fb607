using System.Text;

namespace TensorKaczmarz.Tests.IO;

public sealed class MatrixMarketTests : FileTests
{
    [Theory]
    [InlineData("coordinate real general\n% note\n\n2 2 3\n1 2 1.5e0\n\n 2\t1  -3\n1 2 0.5", new double[] { 0, 2, -3, 0 })]
    [InlineData("COORDINATE Integer SYMMETRIC\r\n2 2 2\r\n1 1 4\r\n2 1 5\r\n", new double[] { 4, 5, 5, 0 })]
    [InlineData("coordinate pattern general\n2 2 1\n2 2\n", new double[] { 0, 0, 0, 1 })]
    [InlineData("coordinate real skew-symmetric\n2 2 1\n2 1 1.0D+01\n", new double[] { 0, -10, 10, 0 })]
    [InlineData("array real general\n2 2\n1\n2\n3\n4\n", new double[] { 1, 3, 2, 4 })]
    [InlineData("array real symmetric\n2 2\n1\n2\n3\n", new double[] { 1, 2, 2, 3 })]
    [InlineData("array integer skew-symmetric\n3 3\n1\n2\n3\n", new double[] { 0, -1, -2, 1, 0, -3, 2, 3, 0 })]
    public void Every_kind_is_read_plain_or_gzipped(string text, double[] expected)
    {
        byte[] bytes = Encoding.UTF8.GetBytes("%%MatrixMarket matrix " + text);
        byte[][] forms = [bytes, NpyTests.Gzip(bytes), [.. NpyTests.Gzip(bytes[..30]), .. NpyTests.Gzip(bytes[30..])]];
        Assert.All(forms, form => Assert.Equal(expected, MatrixMarket.Read(Write("a.mtx", form)).ToDense().Values));
    }

    [Fact]
    public void Columns_fold_into_frontal_slices() =>
        Assert.Equal(
            [(0, 1, 2, 7.0)],
            MatrixMarket.Read(Write("a.mtx", "%%MatrixMarket matrix coordinate real general\n1 6 1\n1 6 7\n"), depth: 3).Entries
        );

    [Theory]
    [InlineData("coordinate complex general\n2 2 0\n", "complex")]
    [InlineData("coordinate real general\n2 2 2\n1 1 1\n", "truncated")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1\n2 2 1\n", "Line 4: there are more entries")]
    [InlineData("coordinate real general\n2 2 1\n0 1 1\n", "Line 3: a row index")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1,500\n", "decimal point")]
    [InlineData("coordinate real general\n2 2 1\n1 1 nan\n", "finite")]
    [InlineData("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "one triangle")]
    [InlineData("coordinate real general\n2 3 0\n", "3 columns")]
    [InlineData("coordinate real general\n2000000000 2 0\n", "limit")]
    [InlineData("array real general\n1000000 1000000\n", "limit")]
    public void Faults_are_refused_by_line_and_cause(string text, string cause) =>
        Expect.Refused<InvalidDataException>(
            () => MatrixMarket.Read(Write("a.mtx", "%%MatrixMarket matrix " + text), depth: 2),
            "a.mtx",
            cause
        );

    [Fact]
    public void An_endless_line_and_a_cut_gzip_are_refused()
    {
        byte[] whole = NpyTests.Gzip("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 123456789012\n"u8.ToArray());
        Expect.Refused<InvalidDataException>(
            () => MatrixMarket.Read(Write("a.mtx", new string('1', 3 << 20))),
            "Line 1",
            "limit"
        );
        Expect.Refused<InvalidDataException>(() => MatrixMarket.Read(Write("a.mtx", whole[..^12])), "truncated");
    }

    [DataFact]
    public void Ash85_has_523_non_zeros() => Assert.Equal(523, MatrixMarket.Read(Places.Data("suitesparse/ash85.mtx")).NonZeros);
}
