namespace TensorKaczmarz.IO;

/// <summary>A NIfTI-1 or NIfTI-2 file. Saving keeps its header and its extensions, but for a scaling that would clip.</summary>
internal sealed class NiftiFile(NiftiHeader header, NamedArray voxels) : ArrayFile("NIfTI", voxels)
{
    public bool IsScaled => header.Slope != 1 || header.Intercept != 0;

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
            ReadingsOf = number => header.Type.Readings(number, header.Slope, header.Intercept),
        };
        return new NiftiFile(header, voxels);
    }

    public override void CheckOutputName(string path) => RequireEnding(path, "a NIfTI volume", ".nii");

    public override Psf ToPsf(ArrayFile? blurred)
    {
        if (header.Shape.Skip(3).Any(length => length > 1))
        {
            throw new ArgumentException($"The PSF's file holds {Data}, which is more than one PSF. Save one of them alone.");
        }

        int[] lengths = [.. header.Shape, 1, 1];
        var volume = new Tensor3(Data.ValuesAs<double>(), lengths[0], lengths[1], lengths[2], TubeTransform.Fourier);
        if (blurred is { HasRowsFirst: true })
        {
            Tensor3 turned = Tensor3.Create(volume.Columns, volume.Rows, volume.Depth, (y, x, z) => volume[x, y, z]);
            return Psf.FromArray(turned.Values, turned.Rows, turned.Columns, turned.Depth);
        }

        return Psf.FromArray(volume.Values, lengths[..3]);
    }

    /// <param name="stream">Takes the file.</param>
    /// <param name="data">The new voxels.</param>
    /// <param name="mayRescale">Whether integers that would not fit get a new slope, instead of being clipped.</param>
    /// <param name="notes">Told of either.</param>
    public void Write(Stream stream, NamedArray data, bool mayRescale, List<string> notes)
    {
        double[] stored = AxisOrder.FromFortran(data.ValuesAs<double>(), [.. header.Shape.Reverse()]);
        var own = new NiftiScaling(header.Slope, header.Intercept);
        NiftiScaling scaling = mayRescale ? own.Holding(stored, header.Type) : own;
        foreach (ref double value in stored.AsSpan())
        {
            value = (value - scaling.Intercept) / scaling.Slope;
        }

        if (scaling != own)
        {
            notes.Add($"The values did not fit {header.Type} with {own}, so they were stored with {scaling}.");
        }

        stream.Write(scaling == own ? header.Bytes : header.BytesWith(scaling));
        header.Type.NoteClipped(header.Type.Write(stream, stored), stored.Length, notes);
    }

    private protected override void Write(Stream stream, string path, NamedArray data, List<string> notes) =>
        Write(stream, data, mayRescale: true, notes);
}
