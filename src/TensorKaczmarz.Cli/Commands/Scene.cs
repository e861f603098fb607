using TensorKaczmarz.IO;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Cli;

/// <summary>A file to restore, as parts of one shape that are each restored alone: pages, or time points.</summary>
internal abstract record Scene(GridShape Shape, int Parts, double LeastNoise, Action<Stream> Save)
{
    // Rounding to steps of q leaves noise of q/√12.
    private static readonly double RoundingNoise = 1 / Math.Sqrt(12);

    public bool IsPicture => this is PictureScene;

    public static Scene Read(string path, string output, bool volumePsf)
    {
        byte[] head = InputFile.Head(path, 8);
        if (PictureSignature.Of(head) is not null)
        {
            // A JPEG's brightness error is the same in every channel, so it adds up along the brightness axis.
            var picture = Picture.Read(path);
            double levels = picture.JpegError is double error
                ? double.Hypot(error, 1) * Math.Sqrt(picture.Shape.Channels)
                : RoundingNoise;
            double least = picture.White == 1 ? 0 : levels / picture.White;
            bool stack = volumePsf && picture.PageCount > 1;
            GridShape shape = stack
                ? new([.. picture.Shape.Lengths, picture.PageCount], picture.Shape.Channels, interleaved: true)
                : picture.Shape;
            return new PictureScene(picture, shape, stack ? 1 : picture.PageCount, least, picture.Saver(output));
        }

        if (NiftiHeader.Starts(head))
        {
            RequireEnding(output, "a NIfTI volume", ".nii");
            var volume = NiftiVolume.Read(path);
            return new ArrayScene(
                volume.Values,
                new GridShape([.. volume.Shape.Take(3)]),
                volume.Quantum * RoundingNoise,
                volume.Save
            );
        }

        if (!head.AsSpan().StartsWith(NpyArray.Magic))
        {
            throw new InvalidDataException(
                $"{path}: " + (head.Length == 0 ? "The file is empty." : "This is not a PNG, JPEG, TIFF, NIfTI or npy file.")
            );
        }

        RequireEnding(output, "an npy array", ".npy");
        NpyArray array = InputFile.Read(path, NpyArray.Read);
        GridShape grid =
            array.Shape is [int height, int width, 3 or 4] && !volumePsf
                ? new([height, width], array.Shape[2], interleaved: true)
                : new([.. array.Shape.Take(3).DefaultIfEmpty(1)]);
        return new ArrayScene(array.Values, grid, array.Type.Kind == 'f' ? 0 : RoundingNoise, array.Write);
    }

    public abstract RestoreReport Restore(int part, Deblurrer deblurrer, RestoreOptions options);

    /// <summary>A copy of the first part, or of its middle slice, as rows × columns × channels.</summary>
    public abstract Tensor3 Preview();

    private static void RequireEnding(string output, string kind, string ending)
    {
        if (
            !output.EndsWith(ending, StringComparison.OrdinalIgnoreCase)
            && !output.EndsWith(ending + ".gz", StringComparison.OrdinalIgnoreCase)
        )
        {
            throw new ArgumentException(
                $"The input is {kind}, so the output must end in {ending} or {ending}.gz, and '{output}' does not."
            );
        }
    }

    private sealed record PictureScene(Picture Picture, GridShape Shape, int Parts, double LeastNoise, Action<Stream> Save)
        : Scene(Shape, Parts, LeastNoise, Save)
    {
        public override Tensor3 Preview() => Picture.ToTensor(Parts == 1 ? Picture.PageCount / 2 : 0);

        public override RestoreReport Restore(int part, Deblurrer deblurrer, RestoreOptions options)
        {
            if (Parts == Picture.PageCount)
            {
                return deblurrer.Restore(Picture.Page(part), options);
            }

            // The pages are the third axis of one volume.
            (int pages, int channels, float[] stack) = (Picture.PageCount, Shape.Channels, new float[Shape.Size]);
            ref float InPages(int at) =>
                ref Picture.Page(at / channels % pages)[(at / channels / pages * channels) + (at % channels)];
            for (int at = 0; at < stack.Length; at++)
            {
                stack[at] = InPages(at);
            }

            RestoreReport report = deblurrer.Restore(stack, options);
            for (int at = 0; at < stack.Length; at++)
            {
                InPages(at) = stack[at];
            }

            return report;
        }
    }

    /// <summary>The parts run along the last axes, so their values are interleaved.</summary>
    private sealed record ArrayScene(double[] Values, GridShape Shape, double LeastNoise, Action<Stream> Save)
        : Scene(Shape, Values.Length / Shape.Size, LeastNoise, Save)
    {
        public override Tensor3 Preview()
        {
            int[] lengths = [.. Shape.Lengths, 1, 1];
            Tensor3 whole = Tensor3.FromArray(Part(0), lengths[0], lengths[1], lengths[2] * Shape.Channels);
            return Shape.Channels > 1 ? whole : whole[.., .., (whole.Depth / 2)..((whole.Depth / 2) + 1)];
        }

        public override RestoreReport Restore(int part, Deblurrer deblurrer, RestoreOptions options)
        {
            double[] values = Part(part);
            RestoreReport report = deblurrer.Restore(values, options);
            for (int at = 0; at < values.Length; at++)
            {
                Values[(at * Parts) + part] = values[at];
            }

            return report;
        }

        private double[] Part(int part) =>
            Parts == 1 ? Values : [.. Enumerable.Range(0, Shape.Size).Select(at => Values[(at * Parts) + part])];
    }
}
