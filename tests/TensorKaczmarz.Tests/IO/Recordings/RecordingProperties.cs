using System.Text;
using FsCheck;
using Microsoft.Data.Analysis;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.IO;

/// <summary>The <see cref="ParserProperties"/> of recordings. A damaged file that still opens can be copied too.</summary>
public sealed class RecordingProperties : RecordingTests
{
    [Seeded]
    public Property Written_EDF_files(RandomSystem s) =>
        s.Holds(() =>
        {
            string path = At(s.Seed % 2 == 0 ? "x.edf" : "x.bdf");
            double[] values = s.A.Values;
            TableFile.Write(path, new DataFrame(new DoubleDataFrameColumn("a", values)), rate: 100);

            double step = values.Max(Math.Abs) / 30_000;
            Assert.Equal(values, TableFile.Open(path).View.GetColumn<double>("a"), (one, other) => Math.Abs(one - other) <= step);
            Survives(File.ReadAllBytes(path), s.Seed, "damaged.edf", "damaged.edf");
        });

    [Seeded]
    public Property Annotated_EDF_files(RandomSystem s) =>
        s.Holds(() =>
        {
            var sketch = new EdfSketch(3, new SignalSketch("a", [1, 2, 3, 4, 5, 6])) { IsBdf = s.Seed % 2 == 0 };
            Survives(sketch.Stamped("EDF+D", "+0", "+1", s.ZeroSlices ? "+2" : "+7").Bytes(), s.Seed, "x.edf", "x.edf");
        });

    [Seeded]
    public Property WFDB_records(RandomSystem s) =>
        s.Holds(() =>
        {
            int format = ((int[])[16, 24, 32, 80, 212])[s.Seed % 5];
            var samples = new byte[200];
            new Random(s.Seed).NextBytes(samples);
            byte[] header = Encoding.ASCII.GetBytes(
                $"r 2 360 10 1:2:3 4/5/2006\nr.dat {format}x2:1+3 200(7)/mV 12 0 0 0 0 a\nr.dat {format}x2+3 1e2 12 5 0 0 0 b\n"
            );

            Write("r.dat", samples);
            Assert.Equal(20, TableFile.Open(Write("r.hea", header)).ToDataFrame().Rows.Count);
            Survives(header, s.Seed, "r.hea", "r.hea");
            Write("r.hea", header);
            Survives(samples, s.Seed, "r.dat", "r.hea");
        });

    private void Survives(byte[] bytes, int seed, string damagedName, string openedName) =>
        ParserProperties.Survives(bytes, seed, damaged =>
        {
            Write(damagedName, damaged.ToArray());
            TableFile table = TableFile.Open(At(openedName));
            DataFrame frame = table.ToDataFrame();
            if (table.Notes.Count == 0 && openedName != "r.hea")
            {
                WriteWith(table, "copy.edf", "new", new double[frame.Rows.Count]);
                Assert.Equal(frame.Rows.Count, TableFile.Open(At("copy.edf")).View.GetRowCount());
            }
        });
}
