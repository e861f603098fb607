namespace TensorKaczmarz.IO;

/// <summary>Tells the formats of <see cref="ArrayFile"/> apart by their first bytes.</summary>
internal static class ArrayFormats
{
    public static ArrayFile Read(string path)
    {
        byte[] head = InputFile.Head(path, 8);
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
            return new NpyFile(InputFile.Read(path, NpyArray.Read));
        }

        string cause = head.Length == 0 ? "The file is empty." : "This is not a PNG, JPEG, TIFF, NIfTI or npy file.";
        throw new InvalidDataException($"{path}: {cause}");
    }
}
