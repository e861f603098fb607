using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using NetVips;

namespace TensorKaczmarz.Tests.IO;

/// <summary>Nothing of a PNG or a JPEG is lost without a word.</summary>
public sealed class PhotoMetadataTests : FileTests
{
    private static Image Noise => Image.Gaussnoise(64, 48, seed: 1).Cast(Enums.BandFormat.Uchar);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_JPEG_whose_scan_ends_early_is_refused(bool progressive)
    {
        byte[] whole = Noise.JpegsaveBuffer(interlace: progressive);
        byte[] closedEarly = [.. whole[..^200], 0xFF, 0xD9];
        Assert.All([closedEarly, whole[..^200]], bytes =>
            Expect.Refused<InvalidDataException>(() => Picture.Read(Write("a.jpg", bytes)), "truncated or damaged")
        );
    }

    [Fact]
    public void A_progressive_JPEG_that_ends_between_two_scans_gets_a_note()
    {
        byte[] whole = Noise.JpegsaveBuffer(interlace: true, keep: Enums.ForeignKeep.None);
        int lastScan = whole.AsSpan().LastIndexOf<byte>([0xFF, 0xDA]);
        Assert.Empty(ArrayFile.Read(Write("a.jpg", whole)).Notes);
        string note = Assert.Single(ArrayFile.Read(Write("b.jpg", [.. whole[..lastScan], 0xFF, 0xD9])).Notes);
        Assert.Contains("before its last scan", note, StringComparison.Ordinal);
    }

    [Fact]
    public void A_JPEG_with_stray_bytes_between_its_segments_is_read_unless_its_scan_ends_early_too()
    {
        byte[] whole = Noise.JpegsaveBuffer(keep: Enums.ForeignKeep.None);
        int scan = whole.AsSpan().IndexOf<byte>([0xFF, 0xDA]);
        byte[] irregular = [.. whole[..scan], 1, 2, 3, .. whole[scan..]];
        var picture = Picture.Read(Write("a.jpg", irregular));
        Assert.Equal(Picture.Read(Write("b.jpg", whole)).Page(0), picture.Page(0));
        Expect.Refused<InvalidDataException>(() => Picture.Read(Write("c.jpg", [.. irregular[..^200], 0xFF, 0xD9])), "damaged");
    }

    [Fact]
    public void EXIF_goes_into_a_TIFF_and_on_into_the_next()
    {
        Noise
            .Mutate(image =>
            {
                image.Set(GValue.RefStrType, "exif-ifd0-Make", "Maker");
                image.Set(GValue.RefStrType, "exif-ifd2-DateTimeOriginal", "2024:01:02 03:04:05");
            })
            .Jpegsave(At("a.jpg"));
        Picture.Read(At("a.jpg")).Save(At("b.tif"));
        var tiff = Picture.Read(At("b.tif"));
        tiff.Save(At("c.tif"));
        TiffDirectory tags = TiffTests.FirstDirectory(At("c.tif"));
        Assert.Equal("Maker", tags.Find(TiffTag.Make)!.Text);
        Assert.Contains("2024:01:02 03:04:05", tags.Find(TiffTag.Exif)!.Child!.Entries.Select(entry => entry.Text));
        Assert.Empty(tiff.Notes);

        tiff.Save(At("d.png"));
        Assert.Contains("Make, Exif", Assert.Single(tiff.Notes));
    }

    [Fact]
    public void A_PNG_keeps_its_colour_space_and_tells_what_another_format_drops()
    {
        byte[] plain = Noise.PngsaveBuffer();
        byte[] gamma = Chunk("gAMA", [0, 1, 0x86, 0xA0]);
        byte[] primaries = Chunk("cHRM", [.. Enumerable.Repeat<byte[]>([0, 0, 0x7A, 0x26], 8).SelectMany(bytes => bytes)]);
        var picture = Picture.Read(Write("a.png", [.. plain[..33], .. gamma, .. primaries, .. Chunk("sBIT", [5]), .. plain[33..]]));

        picture.Save(At("b.png"));
        byte[] saved = File.ReadAllBytes(At("b.png"));
        Assert.All([gamma, primaries], chunk => Assert.True(saved.AsSpan().IndexOf(chunk) > 0));
        Assert.Equal(picture.Page(0), Picture.Read(At("b.png")).Page(0));
        Assert.EndsWith(": sBIT.", Assert.Single(picture.Notes));

        picture.Save(At("c.tif"));
        Assert.EndsWith(": gAMA, cHRM, sBIT.", Assert.Single(picture.Notes));
    }

    [Theory]
    [InlineData("png")]
    [InlineData("tif")]
    public void Clipped_values_are_counted(string format)
    {
        Noise.WriteToFile(At($"a.{format}"));
        var picture = Picture.Read(At($"a.{format}"));
        ((float[])[-0.1f, 1.1f, 1.001f]).CopyTo(picture.AsSpan());
        picture.Save(At($"b.{format}"));
        Assert.StartsWith("Clipped 2 of 3072 values", Assert.Single(picture.Notes));
    }

    [Fact]
    public void The_cache_of_libvips_is_left_on_and_a_changed_file_is_still_read_afresh()
    {
        foreach (int level in (int[])[10, 20])
        {
            (Image.Black(4, 4) + level).Cast(Enums.BandFormat.Uchar).Pngsave(At("a.png"));
            Assert.Equal(level / 255f, Picture.Read(At("a.png")).AsSpan()[0]);
        }

        Assert.NotEqual(0, Cache.Max);
    }

    private static byte[] Chunk(string type, byte[] data)
    {
        byte[] chunk = [0, 0, 0, (byte)data.Length, .. Encoding.ASCII.GetBytes(type), .. data, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(^4), Crc32.HashToUInt32(chunk.AsSpan(4..^4)));
        return chunk;
    }
}
