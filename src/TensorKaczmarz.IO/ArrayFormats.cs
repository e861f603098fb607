namespace TensorKaczmarz.IO;

/// <summary>Tells the formats of <see cref="ArrayFile"/> apart by their first bytes.</summary>
internal static class ArrayFormats
{
    // Those that are read, and then some that are not.
    private static readonly string[] Endings =
    [
        ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".nii", ".npy", ".npz", ".mat",
        ".mtx", ".bmp", ".gif", ".webp", ".heic", ".avif", ".dcm", ".fits", ".mp4", ".avi",
    ];

    public static bool Claims(string path)
    {
        if (VariablePath.ForInput(path).File != path)
        {
            return true;
        }

        // A damaged picture, or a matrix, would give a baffling error as a table of text, or none.
        byte[] head = InputFile.Head(path, VariableFormats.HeadLength);
        return PictureSignature.Of(head) is not null
            || NiftiHeader.Starts(head)
            || head.AsSpan().StartsWith(NpyArray.Magic)
            || VariableFormats.Starts(head)
            || head.AsSpan().StartsWith("%%MatrixMarket"u8)
            || IsNamed(path);
    }

    public static bool IsNamed(string path) => Endings.Any(ending => FileName.EndsIn(path, ending));

    public static ArrayFile Read(string path)
    {
        var picked = VariablePath.ForInput(path);
        if (picked.File != path)
        {
            return PlainArrayFile.OpenVariable(picked);
        }

        byte[] head = InputFile.Head(path, VariableFormats.HeadLength);
        if (PictureSignature.Of(head) is not null)
        {
            return PictureFile.Open(path);
        }

        if (NiftiHeader.Starts(head))
        {
            return InputFile.Read(path, NiftiFile.Open);
        }

        if (head.AsSpan().StartsWith(NpyArray.Magic))
        {
            return PlainArrayFile.OpenNpy(path);
        }

        if (VariableFormats.Starts(head))
        {
            return PlainArrayFile.OpenVariable(picked);
        }

        string cause = head.Length == 0 ? "The file is empty." : "This is not a PNG, JPEG, TIFF, NIfTI, npy, npz or MATLAB file.";
        throw new InvalidDataException($"{path}: {cause}");
    }
}
