namespace TensorKaczmarz.Tests.IO;

public sealed class WfdbTests : RecordingTests
{
    private const double NaN = double.NaN;

    public WfdbTests() => Write("r.dat", Shorts(1, 10, 2, 20, 3, 30));

    // Each file holds 1, −2, the invalid value, the highest value and 3.
    [Theory]
    [InlineData(16, "0100 FEFF 0080 FF7F 0300", 32767)]
    [InlineData(61, "0001 FFFE 8000 7FFF 0003", 32767)]
    [InlineData(160, "0180 FE7F 0000 FFFF 0380", 32767)]
    [InlineData(80, "81 7E 00 FF 83", 127)]
    [InlineData(212, "01F0FE 0078FF 0300", 2047)]
    [InlineData(212, "01F0FE 0078FF 030000", 2047)]
    [InlineData(24, "010000 FEFFFF 000080 FFFF7F 030000", 8388607)]
    [InlineData(32, "01000000 FEFFFFFF 00000080 FFFFFF7F 03000000", int.MaxValue)]
    public void Each_format_is_decoded_and_its_invalid_value_is_missing(int format, string hex, int highest)
    {
        Write("r.dat", Convert.FromHexString(hex.Replace(" ", "")));
        TableFile table = Open($"r 1 360 5\nr.dat {format} 2/uV 12 0 1 1 0 lead II\n");

        HasValues(table, "lead II", 0.5, -1, NaN, highest / 2.0, 1.5);
        Assert.Equal(360, table.Rate);
        Assert.Equal("uV", table.Units["lead II"]);
        Assert.Contains("1 sample (1 in lead II)", Assert.Single(table.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void Pairs_of_format_212_straddle_frames_and_reads()
    {
        int[] values = [.. Enumerable.Range(0, 30_000).Select(i => (i % 4001) - 2000)];
        Write("r.dat", [.. values.Chunk(2).SelectMany(two => BitConverter.GetBytes(Packed(two[0], two[1]))[..3])]);
        TableFile table = Open("r 3 100 10000\nr.dat 212 1\nr.dat 212 1\nr.dat 212 1\n");
        HasValues(table, "Column3", [.. values.Chunk(3).Select(frame => frame[2])]);
    }

    [Fact]
    public void Several_files_offsets_baselines_comments_and_line_endings_are_read()
    {
        // This one starts as gzip does, and is not.
        Write("other.bin", [0x1F, 0x8B, 0x08, .. Shorts(-1, -2, -3)]);
        TableFile table = Open(
            "# made by hand\r\n\r\nr 3 1e2/50(7) 3 13:5:0.5 25/4/1989\r\n"
                + "r.dat 16 10(-4)/mmHg 16 9 1 6 0 p\r\n  # between\r\n"
                + "r.dat\t16\t2,5 16 10 10 60 0 q \r\n"
                + "other.bin 16+3 -1 16 0 -1 65530 0 n\r\n# age: 81"
        );

        HasValues(table, "p", 0.5, 0.6, 0.7);
        HasValues(table, "q", 0, 4, 8);
        HasValues(table, "n", 1, 2, 3);
        Assert.Equal("mV", table.Units["q"]);
        Assert.Equal(["r.hea", "r.dat", "other.bin"], table.Paths.Select(Path.GetFileName));
        Assert.Empty(table.Notes);

        WriteWith(table, "out.edf", "new", 1, 2, 3);
        Assert.Equal("25.04.8913.05.00"u8, File.ReadAllBytes(At("out.edf")).AsSpan(168, 16));
    }

    [Fact]
    public void Missing_fields_take_their_defaults_with_notes()
    {
        TableFile table = Open("r 2\nr.dat 16\nr.dat 16 0 12 10 0 999\n");
        HasValues(table, "Column1", 0.005, 0.01, 0.015);
        HasValues(table, "Column2", 0, 0.05, 0.1);
        Assert.Equal(250, table.Rate);
        Assert.All(["no rate", "no length", "no gain for 2 signals"], part => HasNote(table.Notes, part));
    }

    [Theory]
    [InlineData(1, 20, 30)]
    [InlineData(2, 30, NaN)]
    [InlineData(99, NaN, NaN)]
    public void A_skewed_signal_is_lined_up_and_its_checksum_still_holds(int skew, double first, double second)
    {
        TableFile table = Open($"r 2 100 3\nr.dat 16 1 16 0 1 6 0 a\nr.dat 16:{skew} 1 16 0 10 60 0 b\n");
        HasValues(table, "b", first, second, NaN);
        Assert.Equal([1.0, 2.0, 3.0], table.ToDataFrame()["a"].Cast<double>());
        HasNote(table.Notes, "skews", $"{Math.Min(skew, 3)} in b");
    }

    [Fact]
    public void Several_samples_in_a_frame_make_another_rate()
    {
        string path = Write("r.hea", "r 2 100 2\nr.dat 16x2 1 16 0 1 34 0 fast\nr.dat 16 1 16 0 2 32 0 slow\n");
        Expect.Refused<InvalidDataException>(() => TableFile.Open(path), "'fast' at 200 Hz", "'slow' at 100 Hz");
        HasValues(TableFile.Open(path, ["fast"]), "fast", 1, 10, 20, 3);
        HasValues(TableFile.Open(path, ["slow"]), "slow", 2, 30);
    }

    [Fact]
    public void A_wrong_checksum_is_refused_unless_it_is_zero()
    {
        const string Start = "r 2 100 3\nr.dat 16 1 16 0 1 6 0 a\nr.dat 16 1 16 0 10 ";
        Expect.Refused<InvalidDataException>(() => Open(Start + "61 0 b").ToDataFrame(), "checksum of 'b' is 60 and not 61");

        TableFile table = Open(Start + "0 0 b");
        HasValues(table, "b", 10, 20, 30);
        HasNote(table.Notes, "Could not verify", "3 in b");
    }

    [Fact]
    public void Samples_past_the_stated_length_get_a_note() => HasNote(Open("r 1 100 4\nr.dat 16 1").Notes, "Left out 4 bytes");

    [Fact]
    public void Gzipped_files_and_a_header_of_another_name_are_read()
    {
        Write("z.dat.gz", Gzipped(Shorts(9, 4, 5)));
        HasValues(TableFile.Open(Write("z.hea.gz", Gzipped("z 1 10 2\nz.dat 16+2 1"u8.ToArray()))), "Column1", 4, 5);
        HasValues(TableFile.Open(Write("r.hea.txt", "# x\nr 2 10 3\nr.dat 16 1\nr.dat 16 1")), "Column1", 1, 2, 3);
    }

    [Theory]
    [InlineData("", "no record line")]
    [InlineData("r 0 100", "no signals")]
    [InlineData("r 2 100 3\nr.dat 16", "1 of its 2 signals")]
    [InlineData("r 1 100 7\nr.dat 16", "r.dat is truncated: it holds 6 frames of the 7")]
    [InlineData("r 1 100 999999999999\nr.dat 16x1000000", "truncated")]
    [InlineData("r 1 0 6\nr.dat 16", "Line 1: '0' cannot be a sampling frequency")]
    [InlineData("r 1 100 6\nr.dat 16 1,000", "Line 2: '1,000' cannot be a gain")]
    [InlineData("r 1 100 6\nr.dat 16 200 MLII", "'MLII' cannot be an ADC resolution")]
    [InlineData("r 1 100 6\nr.dat 516", "Format 516 cannot be read")]
    [InlineData("r 2 100 1\nr.dat 16\nr.dat 80", "one format")]
    [InlineData("r/2 1 100 6\nr_1 3\nr_2 3", "multi-segment")]
    [InlineData("r 1 100 6\nabsent.dat 16", "'absent.dat' is not beside the header")]
    public void A_faulty_record_is_refused_by_cause(string header, string cause) =>
        Expect.Refused<InvalidDataException>(() => Open(header), "r.hea", cause);

    [Fact]
    public void A_signal_file_cannot_lie_outside_the_folder_of_its_header()
    {
        Directory.CreateDirectory(At("inner"));
        File.CreateSymbolicLink(At("inner/link.dat"), "../r.dat");
        Directory.CreateSymbolicLink(At("inner/up"), "..");
        Assert.All(["../r.dat", "..\\r.dat", "/r.dat", "link.dat", "up/r.dat"], name =>
            Expect.Refused<InvalidDataException>(
                () => TableFile.Open(Write("inner/r.hea", $"r 1 100 6\n{name} 16")),
                "not in the header's folder"
            )
        );

        File.CreateSymbolicLink(At("inner/linked.hea"), Write("r.hea", "r 1 100 6\nr.dat 16"));
        Assert.Equal(6, TableFile.Open(At("inner/linked.hea")).ToDataFrame().Rows.Count);
    }

    [Fact]
    public void A_signal_file_points_to_its_header()
    {
        Write("r.hea", "r 1 100 6\nr.dat 16");
        Expect.Refused<InvalidDataException>(() => TableFile.Open(At("r.dat")), "Give its header", "r.hea");
    }

    private static byte[] Shorts(params short[] values) => [.. values.SelectMany(BitConverter.GetBytes)];

    private static int Packed(int first, int second) => (first & 0xFFF) | ((second & 0xF00) << 4) | ((second & 0xFF) << 16);

    private TableFile Open(string header) => TableFile.Open(Write("r.hea", header));
}
