using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.IO;

public sealed class PublishedRecordingTests
{
    // The sums are BioSig's for test.edf, EDFlib's for the other EDF and BDF files, and NumPy's for the rest.
    [DataTheory]
    [InlineData("test.edf", "A1", 512.0, 3072, 139, -7386)]
    [InlineData("test_bdf_stim_channel.bdf", "C4", 500.0, 5000, 4, 83799196.81306344)]
    [InlineData("test_uneven_samp.edf", "3Hz +5/-5 V", 100.0, 11000, 1, 26.318359375)]
    [InlineData("test_uneven_samp.edf", "0.2Hz Blk 1/0uV", 12.8, 1408, 1, 704)]
    [InlineData("100.hea", "MLII", 360.0, 650000, 2, -199094.335)]
    [InlineData("s0010_re.hea", "vy", 1000.0, 38400, 15, 3.5545)]
    [InlineData("foetal_ecg.dat", "Column2", null, 2500, 9, 64.316)]
    public void Values_match_another_reader(string name, string column, double? rate, int rows, int columns, double sum)
    {
        TableFile table = TableFile.Open(Places.Data($"recordings/{name}"), [column]);
        Expect.Close(sum, table.View.GetColumn<double>(column).Sum(), 1e-9);
        Assert.Equal(rate, table.Rate);

        // This also holds every WFDB signal to its checksum.
        var frame = table.ToDataFrame();
        Assert.Equal(rows, frame.Rows.Count);
        Assert.Equal(columns, frame.Columns.Count);
    }
}
