namespace TensorKaczmarz.Tests.IO;

public sealed class NpyDictionaryTests
{
    [Theory]
    [InlineData("{'shape': (3, 4), }", "3 4")]
    [InlineData("{\"shape\" :( 3L ,4L )}", "3 4")]
    [InlineData("{'shape': (3,)}", "3")]
    [InlineData("{'shape': ()}", "")]
    [InlineData("{'name': 'shape', 'shape': (2,)}", "2")]
    [InlineData("{'shape': (99999999999999999999,)}", "9223372036854775807")]
    [InlineData("{'shape': (3 4)}", null)]
    [InlineData("{'shape': (-3,)}", null)]
    [InlineData("{'shape': (,)}", null)]
    [InlineData("{'shape': (3,", null)]
    [InlineData("{'shape': 3}", null)]
    [InlineData("{'reshape': (3,)}", null)]
    [InlineData("shape", null)]
    public void A_shape_is_a_tuple_of_whole_numbers(string text, string? expected) =>
        Assert.Equal(expected, new NpyDictionary(text).Shape() is { } lengths ? string.Join(' ', lengths) : null);

    [Theory]
    [InlineData("'>f8'", 'f', 8, true)]
    [InlineData("\"i2\"", 'i', 2, false)]
    [InlineData("'|O'", 'O', 0, false)]
    [InlineData("'<M8[ns]'", 'M', 8, false)]
    public void A_type_has_an_order_a_kind_and_a_size(string text, char kind, int size, bool bigEndian) =>
        Assert.Equal(new ElementType(kind, size, bigEndian), new NpyDictionary($"{{'descr': {text}}}").Type());

    [Theory]
    [InlineData("{'descr': f8}")]
    [InlineData("{'descr': '<8'}")]
    [InlineData("{'descr': '<f8x'}")]
    [InlineData("{'descr': '<M8[ns'}")]
    [InlineData("{'descr': '<")]
    [InlineData("{}")]
    public void Anything_else_is_no_type(string text) => Assert.Null(new NpyDictionary(text).Type());

    [Theory]
    [InlineData("True", true)]
    [InlineData("False", false)]
    [InlineData("1", null)]
    public void The_order_is_true_or_false(string text, bool? expected) =>
        Assert.Equal(expected, new NpyDictionary($"{{'fortran_order': {text}}}").FortranOrder);
}
