namespace TensorKaczmarz.Tests.IO;

public sealed class NiftiTests : FileTests
{
    [Theory]
    [InlineData(4, 0.01, 243, -20, 1500, -20)]
    [InlineData(4, 1, 0, -5, 50_000, -5)]
    [InlineData(4, -0.5, 0, -40_000, 7, -40_000)]
    [InlineData(512, 0.01, 100, 60, 900, 60)]
    [InlineData(512, 1, 0, -30, 70_000, 0)]
    public void Integers_that_do_not_fit_get_a_new_slope(short type, float slope, float intercept, double low, double high, double kept)
    {
        byte[] bytes = Blank(2, 1, 1, secondVersion: false, bigEndian: false);
        BitConverter.GetBytes(type).CopyTo(bytes, 70);
        BitConverter.GetBytes(slope).CopyTo(bytes, 112);
        BitConverter.GetBytes(intercept).CopyTo(bytes, 116);
        IReadOnlyList<string> notes = ArrayFile.Read(Write("a.nii", bytes)).Save(At("b.nii"), new([low, high], "xyz", 2, 1, 1));

        double[] saved = NiftiVolume.Read(At("b.nii")).Values;
        Assert.Equal(kept, saved[0], (high - low) / 30_000);
        Assert.Equal(high, saved[1], (high - low) / 30_000);
        Assert.Contains("stored with slope", notes[0]);
        Assert.Equal(kept == low ? 0 : 1, notes.Count(note => note.StartsWith("Clipped 1 of 2", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_volume_serves_as_a_PSF_and_is_turned_to_suit_a_picture()
    {
        NiftiVolume volume = NiftiVolume.Read(new MemoryStream(Blank(3, 2, 1, secondVersion: false, bigEndian: false)));
        volume.AsSpan()[1] = 1;
        volume.Save(At("psf.nii"));
        var file = ArrayFile.Read(At("psf.nii"));
        Assert.Equal([0, 1, 0, 0, 0, 0], file.ToPsf(file).Values);

        Psf turned = file.ToPsf(ArrayFile.Read(Places.Fixture("tiff/imagej.tif")));
        Assert.Equal([2, 3, 1], turned.Lengths);
        Assert.Equal([0, 0, 0, 1, 0, 0], turned.Values);
    }

    [DataTheory]
    [InlineData("anatomical.nii", new[] { 33, 41, 25 }, 8401.0667, 10098)]
    [InlineData("functional.nii", new[] { 17, 21, 3, 20 }, 3637.4085, 3674.1563)]
    [InlineData("example_nifti2.nii.gz", new[] { 32, 20, 12, 2 }, 450.96367, 421)]
    public void Published_volumes_read_as_nibabel_reads_them_and_save_unchanged(
        string name,
        int[] shape,
        double mean,
        double voxel
    )
    {
        var volume = NiftiVolume.Read(Places.Data($"nifti/{name}"));
        int point = (((3 * shape[1]) + 5) * shape[2]) + 2;
        Assert.Equal(shape, volume.Shape);
        Assert.Equal(mean, volume.Values.Average(), 1e-4);
        Assert.Equal(voxel, volume.Values[shape.Length == 3 ? point : (point * shape[3]) + 1], 1e-4);
        volume.Save(At("copy.nii.gz"));
        Assert.Equal(InputFile.Head(Places.Data($"nifti/{name}"), 1 << 20), InputFile.Head(At("copy.nii.gz"), 1 << 20));
    }

    [Theory]
    [InlineData(0, 7)]
    [InlineData(double.NaN, 7)]
    [InlineData(2, 19)]
    public void A_slope_of_zero_or_NaN_means_no_scaling(double slope, double expected)
    {
        byte[] bytes = Blank(1, 1, 1, secondVersion: false, bigEndian: false);
        BitConverter.GetBytes((float)slope).CopyTo(bytes, 112);
        BitConverter.GetBytes(5f).CopyTo(bytes, 116);
        BitConverter.GetBytes(7.0).CopyTo(bytes, 352);
        Assert.Equal([expected], NiftiVolume.Read(new MemoryStream(bytes)).Values);
    }

    /// <summary>A float64 volume of zeros, laid out from the specification.</summary>
    internal static byte[] Blank(int x, int y, int z, bool secondVersion, bool bigEndian)
    {
        int size = secondVersion ? 540 : 348,
            whole = secondVersion ? 8 : 2;
        using var stream = new MemoryStream(new byte[size + 4 + (8 * x * y * z)]);
        void Put(int at, char kind, int bytes, params double[] values)
        {
            stream.Position = at;
            new ElementType(kind, bytes, bigEndian).Write(stream, values);
        }

        Put(0, 'i', 4, size);
        Put(secondVersion ? 4 : 344, 'u', 1, 'n', '+', secondVersion ? '2' : '1');
        Put(secondVersion ? 12 : 70, 'i', 2, 64, 64);
        Put(secondVersion ? 16 : 40, 'i', whole, 3, x, y, z);
        Put(secondVersion ? 168 : 108, secondVersion ? 'i' : 'f', secondVersion ? 8 : 4, size + 4);
        return stream.ToArray();
    }
}
