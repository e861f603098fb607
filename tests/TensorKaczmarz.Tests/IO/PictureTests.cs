using NetVips;

namespace TensorKaczmarz.Tests.IO;

/// <summary>What <c>tkz deblur</c> keeps of a picture.</summary>
public sealed class PictureTests : FileTests
{
    [Theory]
    [InlineData("png")]
    [InlineData("tif")]
    public void Sixteen_bits_come_through_exactly(string format)
    {
        ushort[] values = [0, 200, 1001, 65535];
        Image
            .NewFromMemory(values, 2, 2, 1, Enums.BandFormat.Ushort)
            .Copy(interpretation: Enums.Interpretation.Grey16)
            .WriteToFile(At($"in.{format}"));
        Assert.Equal(values, Deblur($"in.{format}", $"out.{format}", "none --strength 0").WriteToMemory<ushort>());
        Expect.Refused<ArgumentException>(() => Picture.Read(At($"in.{format}")).Save(At("out.jpg")), "bit depth");
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void Alpha_the_channels_and_the_colour_profile_are_kept(int bands)
    {
        byte[] values = new byte[20 * 30 * bands];
        new Random(1).NextBytes(values);
        Image input = Image
            .NewFromMemory(values, 30, 20, bands, Enums.BandFormat.Uchar)
            .Copy(interpretation: bands == 2 ? Enums.Interpretation.Bw : Enums.Interpretation.Srgb);
        input.Pngsave(At("in.png"), profile: bands == 4 ? "p3" : null);
        Image output = Deblur("in.png", "out.png", "gaussian:1");
        Assert.Equal(bands, output.Bands);
        Assert.Equal(input[bands - 1].WriteToMemory<byte>(), output[bands - 1].WriteToMemory<byte>());
        Assert.NotEqual(input[0].WriteToMemory<byte>(), output[0].WriteToMemory<byte>());
        Assert.Equal(
            bands == 4 ? Image.NewFromFile(At("in.png")).Get("icc-profile-data") : null,
            output.Contains("icc-profile-data") ? output.Get("icc-profile-data") : null
        );
    }

    [Fact]
    public void The_PSF_applies_to_the_picture_as_it_is_displayed()
    {
        Tensor3 observed = Scenes.Observe(new GridShape([40, 64]), Psf.Motion(7, 0), 0.01, Scenes.Blocks).Observed;
        Picture.FromTensor(Tensor3.FromArray(observed.Values, 40, 64, 1)).Save(At("upright.png"));
        Image
            .NewFromFile(At("upright.png"))
            .Rot270()
            .Mutate(image => image.Set(GValue.GIntType, "orientation", 6))
            .Jpegsave(At("turned.jpg"), q: 100);
        Image turned = Deblur("turned.jpg", "a.png", "motion:7:0").Autorot(),
            upright = Deblur("upright.png", "b.png", "motion:7:0");
        Assert.Equal((64, 40), (turned.Width, turned.Height));
        Expect.AtMost((turned - upright).Abs().Avg(), 1.5);
    }

    [Theory]
    [InlineData(75)]
    [InlineData(90)]
    public void A_JPEG_comes_back_nearer_the_scene(int quality)
    {
        var shape = new GridShape([96, 128], 3, interleaved: true);
        (Tensor3 sharp, Tensor3 observed) = Scenes.Observe(shape, Psf.Gaussian(2), 0.008, Scenes.Blocks);
        Picture.FromTensor(Tensor3.FromArray(observed.Values, 96, 128, 3)).Save(At("in.png"));
        Image.NewFromFile(At("in.png")).Jpegsave(At("in.jpg"), q: quality);
        Deblur("in.jpg", "out.png", "gaussian:2");
        double Error(string name) => (Oracle.Tube(Picture.Read(At(name)).ToTensor().Values) - sharp).FrobeniusNorm();
        Expect.AtMost(Error("out.png"), 0.8 * Error("in.jpg"));
    }

    [DataTheory]
    [InlineData("chessboard_GRAY_U16.tif", 1, 200, 200, 5_100_000)]
    [InlineData("chessboard_GRAY_U16B.tif", 1, 200, 200, 5_100_000)]
    [InlineData("multipage.tif", 2, 15, 10, 38_144)]
    [InlineData("horse.png", 1, 328, 400, 0)]
    [InlineData("palette_color.png", 1, 10, 10, 0)]
    public void Published_pictures_come_through_unchanged(string name, int pages, int height, int width, double sum)
    {
        File.Copy(Places.Data($"images/{name}"), At(name));
        Assert.Equal(
            Image.NewFromFile(At(name)).Cast(Enums.BandFormat.Int).WriteToMemory<int>(),
            Deblur(name, "out-" + name, "none --strength 0").Cast(Enums.BandFormat.Int).WriteToMemory<int>()
        );
        var picture = Picture.Read(At("out-" + name));
        Assert.Equal([pages, height, width], [picture.PageCount, .. picture.Shape.Lengths]);
        Assert.True(
            sum == 0 || sum == Enumerable.Range(0, pages).SelectMany(picture.Page).Sum(value => Math.Round(value * picture.White))
        );
    }

    [Fact]
    public void A_cut_picture_and_one_past_the_limit_are_refused()
    {
        Picture.FromTensor(Tensor3.Random(64, 64, 3, 1)).Save(At("whole.png"));
        byte[] bytes = File.ReadAllBytes(At("whole.png"));
        Expect.Refused<InvalidDataException>(
            () => Picture.Read(Write("cut.png", bytes[..(bytes.Length / 2)])),
            "cut.png",
            "truncated or damaged"
        );

        // The header's width and height become 65,600 each, and its checksum is mended.
        (bytes[17], bytes[21]) = (1, 1);
        System.Buffers.Binary.BinaryPrimitives.WriteUInt32BigEndian(
            bytes.AsSpan(29),
            System.IO.Hashing.Crc32.HashToUInt32(bytes.AsSpan(12..29))
        );
        Expect.Refused<InvalidDataException>(() => Picture.Read(Write("huge.png", bytes)), "65600×65600", "limit");
    }

    private Image Deblur(string input, string output, string psf)
    {
        Processes.Tkz(Folder, $"deblur {input} -o {output} --psf {psf}").Succeeded();
        return Image.NewFromBuffer(File.ReadAllBytes(At(output)));
    }
}
