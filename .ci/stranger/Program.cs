// Fits, saves, loads and applies a model from the packages alone, and leaves files for the installed tool to work on.
using Microsoft.ML;
using TensorKaczmarz;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;

Tensor3 a = Tensor3.Random(100, 10, 4, seed: 1),
    noise = Tensor3.Random(2000, 1, 1, seed: 2);
Npy.Write("A.npy", a);
Npy.Write("B.npy", Tensor3.Random(100, 2, 4, seed: 3));
File.WriteAllLines(
    "recording.csv",
    Enumerable
        .Range(0, 2000)
        .Select(t => FormattableString.Invariant($"{Math.Sin(t / 9.0)},{Math.Sin(t / 9.0) + (0.3 * noise[t, 0, 0])}"))
        .Prepend("clean,noisy")
);

var ml = new MLContext();
IDataView data = Csv.Read("recording.csv");
ml.Model.Save(ml.Transforms.MultichannelFilter(["out"], ["noisy"], ["clean"]).Fit(data), data.Schema, "model.zip");
double error = ml.Model.Load("model.zip", out _).Transform(data).ToTensor("out").RelativeError(data.ToTensor("clean"));
Console.WriteLine($"The reloaded model leaves a relative error of {error:0.000}.");
return error < 0.2 ? 0 : 1;
