using TensorKaczmarz;

namespace Paper;

/// <summary>Examples 3 and 4: a colour photo and a phantom volume, each under the blur of the paper's tables and that of its text.</summary>
internal static class BlurExamples
{
    public static void RunPhoto(Settings settings, Report report)
    {
        int size = settings.Quick ? 64 : 200;
        Run(
            "Table 3. Colour photo",
            settings.Photo is null ? Scenes.Flower(size) : Scenes.Photo(settings.Photo, size),
            band: 32,
            noise: 1e-2,
            x => x,
            settings,
            report
        );
    }

    public static void RunVolume(Settings settings, Report report)
    {
        Tensor3 volume = settings.Quick ? Scenes.Phantom(64, 3) : Scenes.Phantom(128, 27);
        int middle = volume.Depth / 2;
        Run(
            "Table 4. Shepp–Logan volume, central slice",
            volume,
            band: 64,
            noise: 1e-3,
            x => x[.., .., middle..(middle + 1)],
            settings,
            report
        );
    }

    private static void Run(
        string title,
        Tensor3 truth,
        int band,
        double noise,
        Func<Tensor3, Tensor3> shown,
        Settings settings,
        Report report
    )
    {
        int budget = settings.Quick ? 50 : 1000;
        foreach (bool ofText in (bool[])[false, true])
        {
            // The text's blur is singular to working precision, so the methods are compared on its ridge problem.
            Tensor3 a = Scenes.Blur(truth.Rows, truth.Depth, band, symmetric: ofText);
            var trial = Trial.Of(a, truth, noise, 1e-5, budget, seed: 1, ofText ? Ridge.Auto : Ridge.None);
            History[] runs =
            [
                .. Trial.Methods(eta: 0.5).Select(method => trial.Follow(method, withZ: !ofText && truth.Depth <= 3)),
            ];
            (string Name, SolveResult Result)[] results =
            [
                .. runs.Select(run => (run.Result.Method, run.Result)),
                .. ofText ? [("direct, no ridge", a.Solve(trial.B))] : Array.Empty<(string, SolveResult)>(),
            ];
            double Psnr(SolveResult result) => ImageQuality.Psnr(shown(truth), shown(Scenes.Clipped(result.Solution)));
            string blur = ofText ? "text" : "tables",
                ridge = ofText ? $", ridge {runs[0].Result.Ridge:0.0e0}" : "";
            report.Table(
                $"{title}: {truth.Rows}×{truth.Columns}×{truth.Depth}, the blur of the {blur}{ridge}, noise {noise}, at most {budget} iterations",
                ["method", "IT", "ms", "error of X", "error of Z", "PSNR", "SSIM"],
                results.Select(
                    (one, i) =>
                        new[]
                        {
                            one.Name,
                            $"{one.Result.Iterations}",
                            $"{one.Result.Elapsed.TotalMilliseconds:0}",
                            $"{one.Result.Error:0.0e0}",
                            runs.ElementAtOrDefault(i)?.Moments is [.., { ZError: > 0 } last] ? $"{last.ZError:0.0e0}" : "",
                            $"{Psnr(one.Result):0.00}",
                            $"{ImageQuality.Ssim(shown(truth), shown(Scenes.Clipped(one.Result.Solution))):0.000}",
                        }
                )
            );
            report.Convergence($"{blur}-error", $"The blur of the {blur}", runs);
            if (runs[0].Moments[0].ZError > 0)
            {
                report.Figure(
                    $"{blur}-z",
                    new Panel(
                        $"The blur of the {blur}",
                        "iteration",
                        "error of Z over |B|",
                        Report.Lines(runs, moment => (moment.Iteration, moment.ZError))
                    )
                );
            }

            report.Pictures(
                $"{blur}-pictures",
                [
                    ("true", shown(truth)),
                    ("blurred and noisy", shown(trial.B * (1 / Scenes.BlurGain))),
                    .. results.Select(one => ($"{one.Name}, {Psnr(one.Result):0.0} dB", shown(one.Result.Solution))),
                ]
            );
        }
    }
}
