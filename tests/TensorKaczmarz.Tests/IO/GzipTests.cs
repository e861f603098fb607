namespace TensorKaczmarz.Tests.IO;

public sealed class GzipTests : FileTests
{
    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(1, 1, 0)]
    [InlineData(1, 512, 0)]
    [InlineData(1, 100_000, 0xFF)]
    [InlineData(2, 1, '\n')]
    [InlineData(3000, 0, 0)]
    [InlineData(3000, 10_240, 0)]
    public void Members_and_padding_are_read(int members, int padding, byte filler)
    {
        byte[] contents = Noise(30_000);
        byte[] packed = [.. contents.Chunk(contents.Length / members).SelectMany(NpyTests.Gzip)];
        Assert.Equal(contents, Unpack([.. packed, .. Enumerable.Repeat(filler, padding)]));
    }

    [Fact]
    public void A_last_member_may_be_large_or_empty()
    {
        byte[] large = Noise(Limits.HeaderBytes + 1000);
        byte[] empty = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 3, 3, .. new byte[9]];
        Assert.True(large.AsSpan().SequenceEqual(Unpack([.. NpyTests.Gzip(large[..5]), .. NpyTests.Gzip(large[5..])])));
        Assert.Equal([7], Unpack([.. NpyTests.Gzip([7]), .. empty]));
    }

    [Fact]
    public void A_cut_anywhere_inside_a_member_is_refused()
    {
        byte[] member = NpyTests.Gzip([.. Enumerable.Range(0, 300).Select(i => (byte)(i % 23))]);
        for (int length = 2; length < member.Length; length++)
        {
            Expect.Refused<InvalidDataException>(() => Unpack(member[..length]), "truncated");
            Expect.Refused<InvalidDataException>(() => Unpack([.. member, .. member[..(length - 1)]]), "truncated");
        }

        Expect.Refused<InvalidDataException>(() => Unpack([.. member[..^12], .. new byte[512]]), "gzip");
    }

    [Fact]
    public void A_changed_byte_never_changes_the_contents_unnoticed()
    {
        byte[] contents = Noise(60);
        byte[] packed = [.. contents.Chunk(20).SelectMany(NpyTests.Gzip), .. new byte[16]];
        for (int place = 2; place < packed.Length; place++)
        {
            byte[] changed = [.. packed];
            changed[place] ^= 0x55;
            Exception? error = Record.Exception(() => Assert.Equal(contents, Unpack(changed)));
            Assert.True(error is null or InvalidDataException, $"Byte {place}: {error}");
        }
    }

    [Fact]
    public void A_reader_that_stops_at_its_last_value_still_meets_the_checksum()
    {
        using var array = new MemoryStream();
        Npy.Write(array, Tensor3.Random(3, 3, 3, seed: 1));
        byte[] packed = NpyTests.Gzip(array.ToArray());
        Expect.Refused<InvalidDataException>(() => Npy.Read(Write("a.npy.gz", packed[..^6])), "a.npy.gz", "truncated");
    }

    private static byte[] Noise(int length)
    {
        var bytes = new byte[length];
        new Random(1).NextBytes(bytes);
        return bytes;
    }

    private byte[] Unpack(byte[] packed) =>
        InputFile.Read(Write("a.gz", packed), stream =>
        {
            using var contents = new MemoryStream();
            stream.CopyTo(contents);
            return contents.ToArray();
        });
}
