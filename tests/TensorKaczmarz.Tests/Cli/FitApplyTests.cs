using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.Tests.Cli;

public sealed class FitApplyTests : FileTests
{
    private const string Fit = "fit train.csv --inputs A,b --targets X,y -o model.zip";
    private const string Leads = "I,II,V1,V2,V3,V4,V5,V6";
    private const string NoisyLeads = "I_noisy,II_noisy,V1_noisy,V2_noisy,V3_noisy,V4_noisy,V5_noisy,V6_noisy";

    public FitApplyTests() => Write("train.csv", Recordings.Fir(4000, 1).AsCsv());

    [Fact]
    public void A_short_filter_is_recovered_and_the_model_is_an_ordinary_one()
    {
        Write("test.csv", Recordings.Fir(500, 2).AsCsv());
        Processes.Tkz(Folder, Fit).Succeeded();
        Processes.Tkz(Folder, "apply model.zip test.csv -o test.csv").Succeeded();
        DataFrame output = Csv.Read(At("test.csv"));
        Assert.Equal(["a", "b", "x", "y", "X_predicted", "y_predicted"], output.Columns.Select(column => column.Name));
        Expect.AtMost(
            output.Rms(["X_predicted", "y_predicted"], ["x", "y"]),
            0.1 * output.ToTensor("y").FrobeniusNorm() / Math.Sqrt(500)
        );

        ITransformer model = new MLContext().Model.Load(At("model.zip"), out DataViewSchema schema);
        Assert.Equal(["A", "b", "X", "y"], schema.Select(column => column.Name));
        Expect.SameBits(
            output.ToTensor("y_predicted"),
            model.Transform(Csv.Open(At("test.csv"), ["A", "b"])).ToTensor("y_predicted")
        );
    }

    [Fact]
    public void Cells_pass_through_as_typed_but_formulas_stay_text_and_gaps_stay_empty()
    {
        Write("test.csv", "note;a;b;@id\n=1+1;1,50;-2;007\n\"+x;y\";NA;-2;1e3\n-1,5;1,25; 3 ;-\n");
        Processes.Tkz(Folder, Fit).Succeeded();
        Assert.Contains(
            "1 of 3 rows",
            Processes.Tkz(Folder, "apply model.zip test.csv -o out.csv").Succeeded().Errors,
            StringComparison.Ordinal
        );
        Assert.Matches(
            @"^note;a;b;'@id;X_predicted;y_predicted\n'=1\+1;1,50;-2;007(;-?\d+,\d+){2}\n""'\+x;y"";NA;-2;1e3;;\n-1,5;1,25; 3 ;-(;-?\d+,\d+){2}\n$",
            File.ReadAllText(At("out.csv"))
        );
    }

    [Fact]
    public void Fit_says_how_many_windows_it_left_out_and_when_it_stopped_short()
    {
        DataFrame frame = Recordings.Fir(1000, 1);
        frame["y"][500] = null;
        Write("train.csv", frame.AsCsv());
        Finished run = Processes.Tkz(Folder, $"{Fit} --window 32 --method trek --max-iterations 3");
        Assert.Equal((3, true), (run.ExitCode, File.Exists(At("model.zip"))));
        Assert.Contains("left out 4 of 122 windows", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_truncated_or_foreign_model_is_refused_by_cause()
    {
        var ml = new MLContext();
        IDataView data = Recordings.Fir(9, 1);
        ml.Model.Save(ml.Transforms.CopyColumns("c", "a").Fit(data), data.Schema, At("foreign.zip"));
        Write("cut.zip", File.ReadAllBytes(Places.Fixture("v1/filter.zip"))[..500]);
        Assert.All([("foreign.zip", "no TensorKaczmarz transformer"), ("cut.zip", "truncated")], one =>
            Assert.Contains(
                one.Item2,
                Processes.Tkz(Folder, $"apply {one.Item1} train.csv -o out.csv").Errors,
                StringComparison.Ordinal
            )
        );
    }

    [DataTheory]
    [InlineData(NoisyLeads, Leads, "", 30.5)]
    [InlineData(Leads, "VX,VY,VZ", "", 29)]
    [InlineData(NoisyLeads, Leads, "--future 4", 34)]
    [InlineData(NoisyLeads, Leads, "--window 64", 35)]
    [InlineData(Leads, "VX,VY,VZ", "--window 256", 35)]
    public void The_ECG_tasks_come_within_so_many_microvolts(string inputs, string targets, string flags, double limit)
    {
        Array.ForEach(["train.csv", "test.csv"], name => Write(name, File.ReadAllBytes(Places.Data($"ecg/{name}"))));
        Processes.Tkz(Folder, $"fit train.csv --inputs {inputs} --targets {targets} {flags} -o model.zip").Succeeded();
        Processes.Tkz(Folder, "apply model.zip test.csv -o out.csv").Succeeded();
        Expect.AtMost(
            Csv.Read(At("out.csv")).Rms(targets.Split(',').Select(name => name + "_predicted"), targets.Split(',')),
            limit / 1000
        );
    }
}
