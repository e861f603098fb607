using NetVips;

namespace TensorKaczmarz.Tests.IO;

/// <summary>The fixtures were written by tifffile, and hold 0, 1, 2 and so on.</summary>
public sealed class TiffTests : FileTests
{
    [Theory]
    [InlineData("imagej.tif", "2×3×2×4×5 (tzcyx)", 65535)]
    [InlineData("one-directory.tif", "3×2×4×5 (zcyx)", 1)]
    [InlineData("lookup-table.tif", "3×4×5 (zyx)", 255)]
    [InlineData("ctz.ome.tif", "2×3×2×4×5 (ctzyx)", 65535)]
    [InlineData("planar.tif", "2×4×5 (cyx)", 32767)]
    [InlineData("bands.tif", "4×5×3 (yxc)", uint.MaxValue)]
    [InlineData("tiles.tif", "2×17×18 (cyx)", 1)]
    [InlineData("zstd.tif", "4×5 (yx)", int.MaxValue)]
    [InlineData("unnamed.tif", "5×2×4×5 (nnyx)", 255)]
    [InlineData("truncated.tif", "5×4×6 (tyx)", 127)]
    [InlineData("geo.tif", "4×5 (yx)", 1)]
    public void A_stack_is_read_and_written_with_its_axes_and_its_type(string name, string shape, double white)
    {
        var file = ArrayFile.Read(Fixture(name));
        Assert.Empty(file.Notes);
        Assert.Empty(file.Save(At(name), file.Data));
        Assert.All([file.Data, ArrayFile.Read(At(name)).Data], data =>
        {
            Assert.Equal(shape, data.ToString());
            AssertCounts(data, white);
        });
    }

    [Theory]
    [InlineData("7", 1)]
    [InlineData("-9999", 0)]
    public void Values_that_GDAL_marks_as_no_data_are_counted(string marker, int notes)
    {
        TiffDirectory tags = LibTiff.Describe(Image.Black(3, 1), new TiffDirectory(BigEndian: false, [])).Tags;
        TiffOutputPage page = TiffStrips.Of(
            tags.With(TiffEntry.OfText(TiffTag.GdalNoData, marker)),
            deflate: false,
            (_, _, bytes) => new byte[] { 7, 8, 7 }.CopyTo(bytes)
        );
        using (FileStream stream = File.Create(At("map.tif")))
        {
            TiffWriter.Write(stream, [page], big: false);
        }

        Assert.Equal(notes, ArrayFile.Read(At("map.tif")).Notes.Count(note => note.Contains("2 values", StringComparison.Ordinal)));
        Assert.Equal(notes == 1 ? 7 : null, ArrayFile.Read(At("map.tif")).NoData);
    }

    [Theory]
    [InlineData("imagej.tif")]
    [InlineData("ctz.ome.tif")]
    [InlineData("lookup-table.tif")]
    [InlineData("geo.tif")]
    public void Every_tag_but_those_of_storage_is_kept_byte_for_byte(string name)
    {
        static string[] Tags(string path) =>
            [.. FirstDirectory(path).Without(TiffTags.Storage).Entries.Select(tag => $"{tag.Tag} {Convert.ToHexString(tag.Bytes)}")];

        Picture.Read(Fixture(name)).Save(At(name));
        Assert.Equal(Tags(Fixture(name)), Tags(At(name)));
    }

    [Fact]
    public void A_stack_tells_its_calibration_and_its_channels()
    {
        NamedArray imageJ = ArrayFile.Read(Fixture("imagej.tif")).Data;
        Assert.Equal([new(3, "s"), new(0.5, "µm"), new(0.25, "µm")], "tzx".Select(letter => imageJ.Spacing[letter]));
        NamedArray ome = ArrayFile.Read(Fixture("ctz.ome.tif")).Data;
        Assert.Equal(["DAPI", "GFP"], ome.ChannelNames);
        Assert.Equal(new(0.5, "µm"), ome.Spacing['z']);
    }

    [Theory]
    [InlineData("twelve-bits.tif", 65535, "1 × 12 bits became 1 × uint16", null)]
    [InlineData("previews.tif", 255, "Skipped 1 of the TIFF's 2 pages", "SubIfds")]
    public void What_is_changed_or_left_out_is_told(string name, double white, string onReading, string? onSaving)
    {
        var file = ArrayFile.Read(Fixture(name));
        AssertCounts(file.Data, white);
        Assert.Contains(onReading, Assert.Single(file.Notes));
        IReadOnlyList<string> notes = file.Save(At(name), file.Data);
        Assert.Equal(onSaving is null ? 0 : 1, notes.Count(note => note.Contains(onSaving ?? "")));
        AssertCounts(ArrayFile.Read(At(name)).Data, white);
    }

    [Fact]
    public void A_picture_gives_planar_doubles_interleaved_and_keeps_the_digits_that_it_did_not_change()
    {
        var file = ArrayFile.Read(Fixture("tiles.tif"));
        file.Data[0, 0, 1] = Math.PI;
        file.Save(At("a.tif"), file.Data);

        var picture = Picture.Read(At("a.tif"));
        Assert.Equal([0, 306, MathF.PI, 307], picture.AsSpan()[..4].ToArray());
        picture.AsSpan()[1] = -1;
        picture.Save(At("b.tif"));
        NamedArray saved = ArrayFile.Read(At("b.tif")).Data;
        Assert.Equal((Math.PI, -1), (saved[0, 0, 1], saved[1, 0, 0]));
    }

    [Fact]
    public void Each_channel_of_a_stack_is_a_volume_with_its_own_noise()
    {
        var shape = new GridShape([24, 24, 8]);
        Tensor3 bright = Scenes.Observe(shape, Psf.Gaussian(1), 0.02, Scenes.Blocks).Observed;
        Tensor3 dim = 1e-3 * Scenes.Observe(shape, Psf.Gaussian(1), 0.1, Scenes.Blocks).Observed;
        double Value(int page, int y, int x) => (page % 2 == 0 ? bright : dim).Values[(((y * 24) + x) * 8) + (page / 2)];
        WritePages("in.tif", Tensor3.Create(16, 24, 24, Value), "ImageJ=1.54\nimages=16\nchannels=2\nslices=8\n");

        RestoreResult result = Deblurring.Restore(ArrayFile.Read(At("in.tif")).Data, Psf.Gaussian(1));
        Assert.Equal([24, 24, 8], result.PartShape.Lengths);
        Assert.Collection(
            result.Parts,
            part => Assert.InRange(part.Noise, 0.015, 0.025),
            part => Assert.InRange(part.Noise, 0.75e-4, 1.25e-4)
        );
    }

    [Fact]
    public void A_PSF_of_three_axes_takes_the_only_axis_of_pages_as_depth_and_does_not_choose_among_several()
    {
        Psf cube = Psf.FromArray([8, 1, 1, 1, 1, 1, 1, 1], 2, 2, 2);
        RestoreResult result = Deblurring.Restore(ArrayFile.Read(Fixture("truncated.tif")).Data, cube);
        Assert.Contains("taken as zyx", Assert.Single(result.Notes));
        Expect.Refused<ArgumentException>(() => Deblurring.Restore(ArrayFile.Read(Fixture("unnamed.tif")).Data, cube), "--axes");
        Expect.Refused<ArgumentException>(() => ArrayFile.Read(Fixture("one-directory.tif")).ToPsf(null), "more than one PSF");
    }

    [Fact]
    public void OME_planes_are_found_in_any_pages_and_the_output_does_not_refer_to_the_input()
    {
        static string Plane(int z, int page) =>
            $"<TiffData FirstZ='{z}' IFD='{page}'><UUID FileName='in.tif'>urn:uuid:1</UUID></TiffData>";

        WritePages("in.tif", Tensor3.Create(3, 2, 2, (page, _, _) => page), Ome("SizeZ='3'", Plane(0, 2) + Plane(1, 0) + Plane(2, 1)));
        var file = ArrayFile.Read(At("in.tif"));
        file.Save(At("out.tif"), file.Data);
        Assert.All([file.Data, ArrayFile.Read(At("out.tif")).Data], data => Assert.Equal([2, 0, 1], data.ToArray().Distinct()));
        Assert.DoesNotContain("in.tif", FirstDirectory(At("out.tif")).Descriptions.Single());
    }

    [Fact]
    public void One_file_of_several_is_read_alone_and_says_so()
    {
        static string Channel(int c, string name) =>
            $"<TiffData FirstC='{c}' IFD='0' PlaneCount='3'><UUID FileName='{name}'>urn:uuid:{c}</UUID></TiffData>";

        WritePages("b.tif", Tensor3.Random(3, 2, 2, 1), Ome("SizeZ='3' SizeC='2'", Channel(0, "a.tif") + Channel(1, "b.tif")));
        var file = ArrayFile.Read(At("b.tif"));
        Assert.Equal("zyx", file.Data.Axes);
        Assert.Contains("6 planes, and only the 3 in this file", Assert.Single(file.Notes));
        Assert.Contains("ImageDescription", Assert.Single(file.Save(At("out.tif"), file.Data)));
    }

    [Fact]
    public void A_stack_that_is_cut_short_is_refused_and_a_slice_with_a_stale_description_is_read()
    {
        byte[] whole = File.ReadAllBytes(Fixture("one-directory.tif"));
        Expect.Refused<InvalidDataException>(() => ArrayFile.Read(Write("cut.tif", whole[..^100])), "6 planes, and holds 4");

        WritePages("slice.tif", Tensor3.Random(1, 20, 20, 1), "ImageJ=1.54\nimages=16\nslices=16\n");
        Assert.Contains("does not fit its 1 pages", Assert.Single(ArrayFile.Read(At("slice.tif")).Notes));
    }

    [Theory]
    [InlineData(Enums.ForeignTiffCompression.None)]
    [InlineData(Enums.ForeignTiffCompression.Lzw)]
    [InlineData(Enums.ForeignTiffCompression.Jpeg)]
    public void Every_orientation_is_turned_as_libvips_turns_it(Enums.ForeignTiffCompression compression)
    {
        Image plain = (Image.Xyz(24, 17).Bandjoin(9) * 10).Cast(Enums.BandFormat.Uchar).Copy(interpretation: Enums.Interpretation.Srgb);
        for (int code = 1; code <= 8; code++)
        {
            byte[] bytes = plain.Mutate(image => image.Set(GValue.GIntType, "orientation", code)).TiffsaveBuffer(compression);
            Picture.Read(Write("in.tif", bytes)).Save(At("out.tif"));
            Image saved = Image.NewFromBuffer(File.ReadAllBytes(At("out.tif"))).Autorot();
            Image expected = Image.NewFromBuffer(bytes).Autorot();
            Assert.Equal(expected.Width, saved.Width);
            Assert.Equal(expected.WriteToMemory<byte>(), saved.WriteToMemory<byte>());
        }
    }

    [Theory]
    [InlineData(Enums.ForeignTiffCompression.None)]
    [InlineData(Enums.ForeignTiffCompression.Packbits)]
    public void A_strip_may_be_of_any_size(Enums.ForeignTiffCompression compression)
    {
        Image ramp = Image.Xyz(2600, 5100)[1].Cast(Enums.BandFormat.Float);
        ramp.Tiffsave(At("in.tif"), compression, tileHeight: 5104);
        Assert.Equal(5099, ArrayFile.Read(At("in.tif")).Data[5099, 2599]);
    }

    private static string Fixture(string name) => Places.Fixture($"tiff/{name}");

    private static string Ome(string sizes, string planes) =>
        $"<OME><Image><Pixels DimensionOrder='XYZCT' {sizes}>{planes}</Pixels></Image></OME>";

    private static void AssertCounts(NamedArray data, double white)
    {
        double[] values = data.ToArray();
        Assert.Equal(Enumerable.Range(0, values.Length).Select(i => (double)i), values.Select(value => Math.Round(value * white)));
    }

    internal static TiffDirectory FirstDirectory(string path) =>
        new TiffDirectoryReader(new MemoryStream(File.ReadAllBytes(path))).ReadFirst();

    // libvips writes them, as [page, row, column].
    private void WritePages(string name, Tensor3 pages, string description) =>
        Image
            .NewFromMemoryCopy<double>(pages.Values, pages.Depth, pages.Rows * pages.Columns, 1, Enums.BandFormat.Double)
            .Cast(Enums.BandFormat.Float)
            .Mutate(image => image.Set(GValue.RefStrType, "image-description", description))
            .Tiffsave(At(name), pageHeight: pages.Columns);
}
