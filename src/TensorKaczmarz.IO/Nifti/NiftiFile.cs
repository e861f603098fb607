namespace TensorKaczmarz.IO;

/// <summary>A NIfTI-1 or NIfTI-2 file. Saving keeps its header and its extensions byte for byte.</summary>
internal sealed class NiftiFile(NiftiHeader header, NamedArray voxels) : ArrayFile("NIfTI", voxels)
{
    public static NiftiFile Open(Stream stream)
    {
        var header = NiftiHeader.Read(stream);
        double[] values = header.Type.Read(stream, header.Count);

        // Reading on makes gzip check its sum.
        stream.ReadByte();
        if (header.Slope != 1 || header.Intercept != 0)
        {
            foreach (ref double value in values.AsSpan())
            {
                value = (value * header.Slope) + header.Intercept;
            }
        }

        var voxels = new NamedArray(AxisOrder.FromFortran(values, header.Shape), header.Axes, header.Shape)
        {
            Spacing = header.Spacing(),
            NoiseFloor = header.Type.NoiseFloor(header.Slope),
            Range = header.Type.Range(header.Slope, header.Intercept),
        };
        return new NiftiFile(header, voxels);
    }

    public override void CheckOutputName(string path) => RequireEnding(path, "a NIfTI volume", ".nii");

    public void Write(Stream stream, NamedArray data)
    {
        double[] stored = AxisOrder.FromFortran(data.ValuesAs<double>(), [.. header.Shape.Reverse()]);
        foreach (ref double value in stored.AsSpan())
        {
            value = (value - header.Intercept) / header.Slope;
        }

        stream.Write(header.Bytes);
        header.Type.Write(stream, stored);
    }

    private protected override void Write(Stream stream, string path, NamedArray data, List<string> notes) => Write(stream, data);
}
