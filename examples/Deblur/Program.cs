// Sharpens every picture in a folder with an ML.NET image pipeline, and writes the results to the folder "deblurred".
//   Deblur                  on a picture that it makes up and blurs
//   Deblur FOLDER [SIGMA]   on PNG and JPEG files with a Gaussian blur of SIGMA pixels, 2 by default
using System.Globalization;
using Deblur;
using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
try
{
    string output = Directory.CreateDirectory("deblurred").Name;
    double sigma = args.Length > 1 ? double.Parse(args[1], CultureInfo.InvariantCulture) : 2;
    Tensor3? truth = args.Length == 0 ? TestCard.SaveBlurred(Path.Join(output, "card.png"), sigma) : null;
    string[] files = truth is not null
        ? [Path.Join(output, "card.png")]
        :
        [
            .. Directory
                .GetFiles(args[0])
                .Where(path => Path.GetExtension(path).ToLowerInvariant() is ".png" or ".jpg" or ".jpeg")
                .Order(),
        ];
    if (files.Length == 0)
    {
        throw new ArgumentException($"{args[0]} holds no PNG or JPEG file.");
    }

    var ml = new MLContext();
    foreach (string file in files)
    {
        // ExtractPixels needs a fixed size and each picture has a noise of its own, so each gets its own fit.
        using MLImage original = MLImage.CreateFromFile(file);
        IDataView data = ml.Data.LoadFromEnumerable([new PictureFile(Path.GetFullPath(file))]);
        var model = ml
            .Transforms.LoadImages("Image", null, nameof(PictureFile.Path))
            .Append(ml.Transforms.ResizeImages("Image", original.Width, original.Height))
            .Append(ml.Transforms.ExtractPixels("Pixels", "Image", interleavePixelColors: true))
            .Append(ml.Transforms.Restore("Sharp", "Pixels", Psf.Gaussian(sigma)))
            .Append(ml.Transforms.ConvertToImage(original.Height, original.Width, "Result", "Sharp", interleavedColors: true))
            .Fit(data);

        string target = Path.Join(output, Path.GetFileNameWithoutExtension(file) + "-sharp.png");
        Tensor3 sharp = model.Transform(data).GetColumn<MLImage>("Result").Select(ToTensor).Single();
        Picture.FromTensor(sharp).Save(target);
        RestoreTransformer restore = model.OfType<RestoreTransformer>().Single();
        Console.WriteLine($"Wrote {target}: noise {restore.Noise:0.00} grey levels, strength {restore.Strength:G3}.");
        if (truth is not null)
        {
            Console.WriteLine(
                $"PSNR {ImageQuality.Psnr(truth, Picture.Read(file).ToTensor()):0.0} dB before, {ImageQuality.Psnr(truth, sharp):0.0} dB after."
            );
        }
    }

    return 0;
}
catch (Exception error)
    when (error is ArgumentException or IOException or InvalidDataException or FormatException or InvalidOperationException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}

static Tensor3 ToTensor(MLImage image)
{
    (byte[] bytes, bool blueFirst) = (image.Pixels.ToArray(), image.PixelFormat == MLPixelFormat.Bgra32);
    return Tensor3.Create(image.Height, image.Width, 3, (i, j, k) =>
        bytes[(4 * ((i * image.Width) + j)) + (blueFirst ? 2 - k : k)] / 255.0
    );
}

internal sealed record PictureFile(string Path);
