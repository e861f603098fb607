// Makes up the files that the samples in the README and the docs read.
//   Samples FOLDER            writes them there
//   Samples FOLDER PICTURES   also draws the pictures of the recipes and of the t-product, in the folder PICTURES
using System.Globalization;
using Samples;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
if (args.Length is not (1 or 2))
{
    Console.Error.WriteLine("error: Give a folder for the sample files, and perhaps another for the manual's pictures.");
    return 1;
}

try
{
    string folder = Directory.CreateDirectory(args[0]).FullName;
    SampleFiles.Write(folder);
    Console.WriteLine($"Wrote {string.Join(", ", SampleFiles.Names)} in {folder}.");
    if (args.Length == 2)
    {
        string pictures = Directory.CreateDirectory(args[1]).FullName;
        TensorDiagram.Save(Path.Join(pictures, "t-product.png"));
        RecipePictures.Save(folder, pictures);
        Console.WriteLine($"Drew the pictures in {pictures}.");
    }

    return 0;
}
catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}
