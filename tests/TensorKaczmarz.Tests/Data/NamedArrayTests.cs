namespace TensorKaczmarz.Tests.Data;

public sealed class NamedArrayTests
{
    [Fact]
    public void Values_are_shared_until_they_are_cloned()
    {
        float[] values = [0, 1, 2, 3, 4, 5];
        var array = new NamedArray(values, "tc", 3, 2);
        NamedArray copy = array.Clone();
        array.WithAxes("yx")[2, 0] = 9;
        Assert.Equal([0, 1, 2, 3, 9, 5], values);
        Assert.Equal([0, 1, 2, 3, 4, 5], copy.ToArray());
        Assert.Equal("3×2 (tc)", array.ToString());
    }

    [Fact]
    public void Spacing_follows_its_axis_to_a_new_letter()
    {
        var array = new NamedArray(new double[6], "zc", 3, 2)
        {
            Spacing = new Dictionary<char, Spacing> { ['z'] = new(4, "mm") },
            ChannelNames = ["red", "green"],
        };
        Assert.Equal([new('t', new(4, "mm"))], array.WithAxes("TC").Spacing);
        Assert.Equal(["red", "green"], array.WithAxes("tc").ChannelNames);
        Assert.Empty(array.WithAxes("ct").ChannelNames);
    }

    [Theory]
    [InlineData("yq", 2, "'q'")]
    [InlineData("yy", 2, "twice")]
    [InlineData("yxc", 2, "one letter for each length of 3×2")]
    [InlineData("yx", 3, "6 values do not fill the shape 3×3")]
    [InlineData("yx", 0, "positive")]
    public void Axes_that_do_not_fit_are_refused_by_cause(string axes, int width, string cause) =>
        Expect.Refused<ArgumentException>(() => _ = new NamedArray(new double[6], axes, 3, width), cause);

    [Fact]
    public void An_index_outside_is_refused() =>
        Assert.All<int[]>([[3, 0], [0, -1], [0]], index =>
            Expect.Refused<ArgumentOutOfRangeException>(() => _ = new NamedArray(new double[6], "yx", 3, 2)[index], "3×2")
        );
}
